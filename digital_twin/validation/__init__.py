"""Replays a plan under random delays, to estimate its risk before it is published."""
