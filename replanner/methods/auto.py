"""The default method."""

from replanner.methods.fifo import fifo as auto

__all__ = ["auto"]
