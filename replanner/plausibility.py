"""Finds the positions that were probably written wrongly, by how far they are from the port."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from replanner.geography import Position, miles_between

_FAR_MILES = 300.0
"""Few installations are further than this from their supply base."""
_MIRROR_MILES = 1000.0
"""Near the equator or Greenwich, a true position that is nearer than this may mirror the port's."""

_SWAPPED = "latitude and longitude look swapped"
_SIGN = "a minus sign looks missing or misplaced"
_BOTH = "latitude and longitude look swapped, with a minus sign missing or misplaced"
_ADVICE = {
    _SWAPPED: "Latitude comes first",
    _SIGN: "South and west are negative",
    _BOTH: "Latitude comes first, and south and west are negative",
}


class _Slip(NamedTuple):
    cause: str
    meant: Position


def position_fault(position: Position, port: Position) -> str | None:
    """Why an installation or a vessel cannot be there, in words that can follow the field's name."""
    if (slip := _sure_slip(position, port)) is None:
        return None
    miles, if_mended = miles_between(port, position), miles_between(port, slip.meant)
    return (
        f"{slip.cause}: {_written(position)} is {miles:,.0f} nautical miles from the "
        f"port at {_written(port)}, and {_written(slip.meant)} would be {if_mended:,.0f}"
    )


def port_fault(port: Position, installations: Mapping[str, Position]) -> str | None:
    """Why it may be the port's that is wrong: several installations show one slip. Ask this first."""
    slips = (_sure_slip(own, port) for own in installations.values())
    causes = {slip.cause if slip else None for slip in slips}
    if len(installations) < 2 or len(causes) > 1 or (cause := causes.pop()) is None:
        return None
    miles = min(miles_between(port, own) for own in installations.values())
    return (
        f"{cause}, here or at every installation: {_written(port)} is "
        f"{miles:,.0f} nautical miles from the nearest of them. {_ADVICE[cause]}"
    )


def distance_doubt(position: Position, port: Position) -> str | None:
    """Why an installation's position should be checked, in words that can follow its name."""
    if (miles := miles_between(port, position)) <= _FAR_MILES:
        return None
    slip = next(_slips(position, port), None)
    hint = f" (did you mean {_written(slip.meant)}?)" if slip else ""
    return f"is {miles:,.0f} nautical miles from the port: check its position, {_written(position)}{hint}"


def _sure_slip(position: Position, port: Position) -> _Slip | None:
    is_beyond_mirror = miles_between(port, position) > _MIRROR_MILES
    return next((slip for slip in _slips(position, port) if is_beyond_mirror or slip.cause == _SWAPPED), None)


def _slips(position: Position, port: Position) -> Iterator[_Slip]:
    """Those that would explain why a position is far from the port, the simplest first."""
    if (miles := miles_between(port, position)) <= _FAR_MILES:
        return
    swapped = position[1], position[0]
    readings = {_SWAPPED: [swapped], _SIGN: _mirrored(position), _BOTH: _mirrored(swapped)}
    for cause, positions in readings.items():
        meant = min(positions, key=lambda each: miles_between(port, each))
        if abs(meant[0]) <= 90 and miles_between(port, meant) <= min(miles / 4, 2 * _FAR_MILES):
            yield _Slip(cause, meant)


def _mirrored(position: Position) -> list[Position]:
    latitude, longitude = position
    return [(-latitude, longitude), (latitude, -longitude), (-latitude, -longitude)]


def _written(position: Position) -> str:
    return f"[{position[0]:g}, {position[1]:g}]"
