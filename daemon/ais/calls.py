"""Infers a vessel's arrivals and departures from an unbroken run of its positions."""

from collections.abc import Mapping
from datetime import datetime
from typing import NamedTuple

from daemon.ais.fleet import Place
from replanner.geography import ARRIVED_MILES, LEFT_MILES, WORKING_KNOTS, Position, miles_between
from replanner.times import after

_STOPPED_KNOTS = 1.0
_ALONGSIDE_MILES = 0.15


class Call(NamedTuple):
    """A vessel has come to a place, or has left it."""

    time: datetime
    place: Place
    arrives: bool


class CallDetector:
    def __init__(self) -> None:
        self._at: Place | None = None
        self._last_there: datetime | None = None
        self._watched: frozenset[Place] = frozenset()
        self._maybe_at: set[Place] = set()
        """Where it may have been already when first seen. Its arrival there is at no known time."""

    def follow(
        self, time: datetime, position: Position, knots: float | None, places: frozenset[Place]
    ) -> list[Call]:
        # A degree of latitude is 60 miles, which rules out most places cheaply.
        close = (place for place in places if abs(place.position[0] - position[0]) * 59 <= LEFT_MILES)
        distances = ((place, miles_between(position, place.position)) for place in close)
        near = {place: miles for place, miles in distances if miles <= LEFT_MILES}
        is_slow = knots is None or knots <= WORKING_KNOTS
        self._maybe_at &= near.keys()
        self._maybe_at |= {p for p in near.keys() - self._watched if is_slow or near[p] <= ARRIVED_MILES}
        self._watched = places
        if self._at not in places:
            self._at = None

        calls, lies_at = [], self._lies_at(near, knots)
        if self._at and (self._at not in near or lies_at not in (None, self._at)):
            calls.append(self._departure(self._at, time, position, knots))
            self._at = None
        if lies_at and not self._at:
            if lies_at not in self._maybe_at:
                calls.append(Call(time, lies_at, arrives=True))
            self._at, self._last_there = lies_at, time
            self._maybe_at.clear()
        if self._at and is_slow and near[self._at] == min(near.values()):
            self._last_there = time
        return calls

    def _lies_at(self, near: Mapping[Place, float], knots: float | None) -> Place | None:
        if not near or knots is None or knots > WORKING_KNOTS:
            return None
        miles, nearest = min((miles, place) for place, miles in near.items())
        if miles > ARRIVED_MILES:
            return None
        # Among neighbours, a vessel may creep past one on its way to another, or wait between them.
        if len(near) > 1 and knots > _STOPPED_KNOTS and miles > _ALONGSIDE_MILES:
            return None
        if self._at and self._at in near and near[self._at] <= max(2 * miles, _ALONGSIDE_MILES):
            return self._at
        return nearest

    def _departure(self, place: Place, time: datetime, position: Position, knots: float | None) -> Call:
        """It shows only miles later, so it is dated back at the vessel's speed."""
        left = self._last_there or time
        if knots is not None and knots > WORKING_KNOTS:
            left = max(left, after(time, -miles_between(place.position, position) / knots))
        return Call(left.replace(microsecond=0), place, arrives=False)
