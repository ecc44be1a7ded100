"""Distances at sea, and how near a place a vessel must be to count as there."""

import math

Position = tuple[float, float]
"""Latitude and longitude, in decimal degrees."""

ARRIVED_MILES = 1.0
"""Wider than the 500 m safety zone, outside which a vessel waits for its turn."""
LEFT_MILES = 3.0
"""Wider than `ARRIVED_MILES`, so that a vessel that stands off for a while has not left."""
WORKING_KNOTS = 3.0
"""A vessel that goes faster is only passing by."""

EARTH_RADIUS_MILES = 3440.065


def miles_between(start: Position, end: Position) -> float:
    """Nautical miles along the great circle."""
    north, east = (math.radians(to - of) for of, to in zip(start, end, strict=True))
    narrowing = math.cos(math.radians(start[0])) * math.cos(math.radians(end[0]))
    haversine = math.sin(north / 2) ** 2 + narrowing * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_MILES * math.asin(min(1.0, math.sqrt(haversine)))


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
