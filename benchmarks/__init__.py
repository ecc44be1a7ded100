"""Measurements of speed, memory and plan quality. Each module runs with `python -m`."""
