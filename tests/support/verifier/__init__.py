"""Checks a daemon from outside, by its topics and HTTP routes. It imports nothing of psvplan."""
