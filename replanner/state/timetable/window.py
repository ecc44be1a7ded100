"""One trip's berth window."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from replanner.events import Event
from replanner.model import Trip
from replanner.state.closures import closed_periods
from replanner.times import HOUR, TimeAxis, after


class Window(NamedTuple):
    id: str
    route: str
    opens: datetime
    hours: float
    berth: str | None
    stated: Event
    """The event that gives it these times."""
    cancelled: bool = False
    closed: bool = False
    """Whether its berth is closed for the whole of it."""

    @classmethod
    def of(cls, trip: str, opens: datetime, stated: Event) -> "Window":
        return cls(trip, stated.data.route, opens, stated.data.hours, stated.data.berth, stated)

    @property
    def closes(self) -> datetime:
        return after(self.opens, self.hours)

    @property
    def is_off(self) -> bool:
        return self.cancelled or self.closed

    def as_trip(self, axis: TimeAxis) -> Trip:
        return Trip(self.id, self.route, axis.hour(self.opens), self.hours, self.berth)

    def less_closures(self, closures: Sequence[Event]) -> "Window":
        """The longest part of it for which its berth is open.

        Loading that may have begun is not moved by a closure that is announced later, nor undone by one
        that is announced after the window.
        """
        window = self
        for known in (
            [e for e in closures if e.time <= self.opens],
            [e for e in closures if e.time <= self.closes],
        ):
            parts = self._open_parts(closed_periods(known))
            begun = [part for part in parts if part[0] == window.opens and window is not self]
            opens, closes = max(begun or parts, key=lambda part: part[1] - part[0], default=(None, None))
            if opens is None or closes is None:
                return self._replace(closed=True)
            hours = self.hours if (opens, closes) == (self.opens, self.closes) else (closes - opens) / HOUR
            window = self._replace(opens=opens, hours=hours)
        return window

    def _open_parts(self, closed: Sequence[tuple[datetime, datetime]]) -> list[tuple[datetime, datetime]]:
        parts, opens = [], self.opens
        for begins, ends in closed:
            if ends > opens and (begins < self.closes or begins <= opens):
                parts += [(opens, begins)] if begins > opens else []
                if (opens := ends) >= self.closes:
                    return parts
        return [*parts, (opens, self.closes)]
