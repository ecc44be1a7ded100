"""The hours between any two places, for a voyage that has to be timed however little is known."""

from itertools import accumulate

from replanner.model import Route, legs_of
from replanner.state.network.versions import NetworkVersion


class Legs:
    def __init__(self, version: NetworkVersion, route: Route, knots: float) -> None:
        """`knots` is the vessel's usual speed."""
        self._version, self.knots = version, knots
        self._stated = dict(zip(legs_of(route.stops), route.sail_hours, strict=True))
        self._out_hours = dict(zip(route.stops, accumulate(route.sail_hours), strict=False))
        self._round_hours = sum(route.sail_hours)

    def hours(self, start: str | None, end: str | None) -> float:
        """As the route states it, or else by positions, or else the shorter way round the route."""
        if (hours := self._stated.get((start, end))) is not None:
            return hours
        if (hours := self._version.hours_between(start, end, self.knots)) is not None:
            return hours
        if not self._out_hours.keys() >= {start, end} - {None}:
            # Nothing is known of a place off the route, so it is taken to be as far out as the route goes.
            return self._round_hours / 2 if None in (start, end) else 0.0
        along = abs(self._out_hours.get(start or "", 0.0) - self._out_hours.get(end or "", 0.0))
        return min(along, self._round_hours - along)
