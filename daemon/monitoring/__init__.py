"""Readiness, and the gauges of the base, the plan and the process."""
