"""Becoming the leader, and running the parts that only the leader has."""
