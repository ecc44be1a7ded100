"""One trip's berth window."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from replanner.events import Event
from replanner.model import Trip
from replanner.state.closures import closed_periods
from replanner.times import HOUR, TimeAxis, after


class Window(NamedTuple):
    id: str
    route: str
    """Empty if it has none."""
    opens: datetime
    hours: float
    berth: str | None
    stated: Event
    """The event that gives it these times."""
    cancelled: bool = False
    closed: bool = False
    """Whether its berth is closed for the whole of it."""
    may_wait_hours: float = 0.0

    @classmethod
    def of(cls, trip: str, opens: datetime, stated: Event) -> "Window":
        data = stated.data
        wait_hours = data.may_wait_hours or 0.0
        return cls(trip, data.route or "", opens, data.hours, data.berth, stated, may_wait_hours=wait_hours)

    @property
    def stops(self) -> tuple[str, ...] | None:
        """Its own, in place of its route's."""
        stops: tuple[str, ...] | None = self.stated.data.stops
        return stops

    @property
    def last_start(self) -> datetime:
        return after(self.opens, self.may_wait_hours) if self.may_wait_hours else self.opens

    @property
    def closes(self) -> datetime:
        return after(self.last_start, self.hours)

    @property
    def is_off(self) -> bool:
        return self.cancelled or self.closed

    def as_trip(self, axis: TimeAxis) -> Trip:
        times = axis.hour(self.opens), self.hours
        return Trip(
            self.id, self.route, *times, self.berth, stops=self.stops, may_wait_hours=self.may_wait_hours
        )

    def as_planned(self, axis: TimeAxis) -> Trip:
        """One that has opened and is waiting cannot start in the past."""
        trip = self.as_trip(axis)
        return replace(trip, not_before=0.0) if trip.opens < 0 else trip

    def nearest_start(self, time: datetime) -> datetime:
        """Of the times at which loading may start."""
        return min(max(time, self.opens), self.last_start)

    def starting_at(self, time: datetime) -> "Window":
        return self._replace(opens=time, may_wait_hours=0.0)

    def less_closures(self, closures: Sequence[Event], starts: datetime | None = None) -> "Window":
        """The first part of it for which its berth is open for all its `hours`, or else the longest.

        Loading that may have begun, at `starts` if that is known, is not moved by a closure that is announced
        later, nor undone by one that is announced after the window.
        """
        starts = self.nearest_start(starts or self.last_start)
        before, in_all = (
            self._open_parts(closed_periods(e for e in closures if e.time <= until))
            for until in (starts, self.closes)
        )
        if not (before and in_all):
            return self._replace(closed=True)
        window = self._best_of(before)
        starts = window.nearest_start(starts)
        for opens, closes in in_all if starts > window.opens else ():
            if opens <= starts < closes:
                hours = min(window.hours, (closes - starts) / HOUR)
                last_start = max(starts, min(window.last_start, after(closes, -hours)))
                return window._replace(hours=hours, may_wait_hours=(last_start - window.opens) / HOUR)
        return self._best_of([part for part in in_all if part[0] == starts] or in_all)

    def _best_of(self, parts: Sequence[tuple[datetime, datetime]]) -> "Window":
        return max((self._within(*part) for part in parts), key=lambda window: window.hours)

    def _within(self, opens: datetime, closes: datetime) -> "Window":
        if (opens, closes) == (self.opens, self.closes):
            return self
        hours = min(self.hours, open_hours := (closes - opens) / HOUR)
        return self._replace(opens=opens, hours=hours, may_wait_hours=open_hours - hours)

    def _open_parts(self, closed: Sequence[tuple[datetime, datetime]]) -> list[tuple[datetime, datetime]]:
        parts, opens = [], self.opens
        for begins, ends in closed:
            if ends > opens and (begins < self.closes or begins <= opens):
                parts += [(opens, begins)] if begins > opens else []
                if (opens := ends) >= self.closes:
                    return parts
        return [*parts, (opens, self.closes)]
