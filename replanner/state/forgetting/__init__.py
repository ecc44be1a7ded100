"""Forgets what is long over, so that memory and replanning time stay flat."""
