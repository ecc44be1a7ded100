"""Months of operation at a supply base, in SimPy."""

from digital_twin.world.world import World

__all__ = ["World"]
