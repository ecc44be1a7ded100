"""Distances at sea, and how near a place a vessel must be to count as there."""

import math
from collections.abc import Mapping

Position = tuple[float, float]
"""Latitude and longitude, in decimal degrees."""

ARRIVED_MILES = 1.0
"""Wider than the 500 m safety zone, outside which a vessel waits for its turn."""
LEFT_MILES = 3.0
"""Wider than `ARRIVED_MILES`, so that a vessel that stands off for a while has not left."""
WORKING_KNOTS = 3.0
"""A vessel that goes faster is only passing by."""

EARTH_RADIUS_MILES = 3440.065
_FAR_MILES = 300.0
"""Few installations are further than this from their supply base."""


def miles_between(start: Position, end: Position) -> float:
    """Nautical miles along the great circle."""
    north, east = (math.radians(to - of) for of, to in zip(start, end, strict=True))
    narrowing = math.cos(math.radians(start[0])) * math.cos(math.radians(end[0]))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_MILES * math.asin(min(1.0, math.sqrt(haversine)))


def swap_fault(position: Position, port: Position) -> str | None:
    """Why an installation's latitude and longitude look swapped, in words that can follow its name."""
    swapped = position[1], position[0]
    if abs(swapped[0]) > 90:
        return None
    miles, if_swapped = miles_between(port, position), miles_between(port, swapped)
    if miles <= _FAR_MILES or if_swapped > min(miles / 4, 2 * _FAR_MILES):
        return None
    return (
        f"latitude and longitude look swapped: {_written(position)} is {miles:,.0f} nautical miles from the "
        f"port at {_written(port)}, and {_written(swapped)} would be {if_swapped:,.0f}"
    )


def port_swap_fault(port: Position, installations: Mapping[str, Position]) -> str | None:
    """Why it is the port's that look swapped: several installations all do. Ask this before `swap_fault`."""
    if len(installations) < 2 or not all(swap_fault(own, port) for own in installations.values()):
        return None
    miles = min(miles_between(port, own) for own in installations.values())
    return (
        f"latitude and longitude look swapped, here or at every installation: {_written(port)} is "
        f"{miles:,.0f} nautical miles from the nearest of them. Latitude comes first"
    )


def _written(position: Position) -> str:
    return f"[{position[0]:g}, {position[1]:g}]"


def position_from(start: Position, miles: float, bearing_degrees: float) -> Position:
    """Where the great circle that leaves `start` on that bearing is after so many nautical miles."""
    latitude, bearing = math.radians(start[0]), math.radians(bearing_degrees)
    arc = miles / EARTH_RADIUS_MILES
    sine = math.sin(latitude) * math.cos(arc) + math.cos(latitude) * math.sin(arc) * math.cos(bearing)
    east = math.atan2(
        math.sin(bearing) * math.sin(arc) * math.cos(latitude), math.cos(arc) - math.sin(latitude) * sine
    )
    return math.degrees(math.asin(max(-1.0, min(1.0, sine)))), (
        start[1] + math.degrees(east) + 180
    ) % 360 - 180
