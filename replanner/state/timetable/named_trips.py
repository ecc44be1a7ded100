"""The sailings that share one name. Most names have one; a repeating or reused name has one a week."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date, datetime, timedelta
from itertools import zip_longest

from replanner.events import Event
from replanner.state.fold import LOADINGS
from replanner.state.timetable.series import Series
from replanner.state.timetable.window import Window
from replanner.times import HOUR, after

_WEEK_HOURS = 168
_WEEK = timedelta(days=7)
QUICKEST_SHARE = 0.5
"""No vessel sails a leg in less than this share of its usual hours."""


class NamedTrips:
    """The first sailing has the name as its id, and each later one the name with its date."""

    def __init__(
        self,
        name: str,
        events: Sequence[Event],
        sail_hours: Callable[[Window], float],
        was_sent: Callable[[Window], bool],
    ) -> None:
        """`was_sent` tells of an assignment that will be assumed to have sailed, and has yet to be."""
        self.name, self._sail_hours, self._was_sent = name, sail_hours, was_sent
        self.windows: dict[str, Window] = {}
        self.events: dict[str, list[Event]] = defaultdict(list)
        """By id, the events about that sailing alone."""
        self.series = _series(name, events)
        self.latest: str | None = None
        """The id of the last sailing that was scheduled under the bare name."""
        self._assumed = {(e.data.trip, e.data.opens) for e in events if e.type == "berth.assumed"}
        self._first_is_forgotten = any(event.type == "berth.forgotten" for event in events)
        for event in events:
            self._take(event)

    def expand(self, start: datetime, end: datetime) -> None:
        for series in self.series:
            for window in series.between(start, end):
                self.windows.setdefault(window.id, window)

    def find(self, trip: str) -> Window | None:
        """By id, even beyond what has been expanded."""
        day = self._day_of(trip) if self.series and trip not in self.windows else None
        if day and (window := next(filter(None, (series.on(day) for series in self.series)), None)):
            self.windows.setdefault(window.id, window)
        return self.windows.get(trip)

    def knows(self, trip: str) -> bool:
        """Whether an id is of a sailing, or of one that a series would have if it ran on that date."""
        day = self._day_of(trip)
        return trip in self.windows or (
            day is not None and any(each.has_weekday_of(day) for each in self.series)
        )

    def next_after(self, time: datetime) -> str:
        """The sailing that the bare name means in a pin of that time."""
        self.expand(time, time + 2 * _WEEK)
        ahead = [window for window in self.windows.values() if window.closes >= time and not window.cancelled]
        return min(ahead, key=lambda window: window.opens).id if ahead else self.latest or self.name

    def _day_of(self, trip: str) -> date | None:
        try:
            return date.fromisoformat(trip.removeprefix(self.name).removeprefix("@"))
        except ValueError:
            return None

    def _take(self, event: Event) -> None:
        trip, is_bare = event.data.trip, event.data.trip == self.name
        if is_bare and (event.type == "berth.repeated" or any(s.ended_by is event for s in self.series)):
            self._cancel_those_replaced(event)
            if event.type != "berth.scheduled":
                return
        if event.type == "berth.scheduled":
            self._schedule(trip := self._id_for(event) if is_bare else trip, event)
        elif event.type == "berth.cancelled":
            if window := self.find(trip := self.latest or trip if is_bare else trip):
                self.windows[trip] = window._replace(cancelled=True)
        elif event.type in LOADINGS and is_bare:
            trip = self._nearest(event.time)
        elif event.type == "berth.assumed" and is_bare and self._is_bare_for_latest(event):
            trip = self.latest or trip
        if event.type != "berth.forgotten":
            self.find(trip)
            self.events[trip].append(event)

    def _is_bare_for_latest(self, assumed: Event) -> bool:
        """A store of format 0001 has every sailing under the bare name, since it had no dated ids."""
        return self.latest in self.windows and self.windows[self.latest].opens == assumed.data.opens

    def _cancel_those_replaced(self, event: Event) -> None:
        """A series replaces the one-off window still to come. Its end takes its moved windows with it."""
        replaced = self.windows if event.type == "berth.cancelled" else filter(None, [self.latest])
        for window in [self.windows[trip] for trip in replaced]:
            if window.opens >= event.time and window.stated.type == "berth.scheduled":
                self.windows[window.id] = window._replace(cancelled=True)
        self.latest = None

    def _schedule(self, trip: str, event: Event) -> None:
        old = self.find(trip)
        # A window that is over is not restated, as a table does whose route has been renamed.
        if not (old and old.opens == event.data.opens and event.time > old.closes and not old.cancelled):
            self.windows[trip] = Window.of(trip, event.data.opens, event)

    def _id_for(self, event: Event) -> str:
        opens, last = event.data.opens, self.windows.get(self.latest or "")
        if last and last.opens != opens and last.opens >= event.time:
            # The dates of a table have been put back, so the sailing that they had added is off.
            for earlier in self.windows.values():
                if earlier.opens == opens and opens < event.time and earlier.stated.data.trip == self.name:
                    self.windows[last.id], self.latest = last._replace(cancelled=True), earlier.id
                    return earlier.id
        if last and not self._is_next_sailing(event, last):
            return last.id
        is_first = not (self.name in self.windows or self._first_is_forgotten or self._repeated_before(event))
        ids = (
            [self.name]
            if is_first
            else [f"{self.name}@{opens.date()}", f"{self.name}@{opens:%Y-%m-%dT%H:%M}"]
        )
        self.latest = next((trip for trip in ids if not self._is_taken(trip)), ids[-1])
        return self.latest

    def _repeated_before(self, event: Event) -> bool:
        return any(series.stated.rank < event.rank for series in self.series)

    def _is_taken(self, trip: str) -> bool:
        window = self.find(trip)
        return window is not None and (not window.cancelled or bool(self._loadings(trip)))

    def _is_next_sailing(self, event: Event, last: Window) -> bool:
        """Whether a window is a further sailing under the name, and not `last` moved."""
        opens, sail_hours = event.data.opens, self._sail_hours(last)
        loadings = self._loadings(last.id)
        begun = max([last.opens, *(report.time for report in loadings)])
        if opens <= after(begun, QUICKEST_SHARE * sail_hours):
            return False
        if loadings:
            return True
        is_assumed = any(
            trip in (last.id, self.name) and last.opens <= at <= last.closes for trip, at in self._assumed
        )
        if last.cancelled or event.time <= last.opens or not (is_assumed or self._was_sent(last)):
            return False
        # An hour either way, for a change of the clocks.
        is_weeks_later = ((opens - last.opens) / HOUR + 1) % _WEEK_HOURS <= 2 < (opens - last.opens) / HOUR
        return is_weeks_later or event.time >= after(last.last_start, max(last.hours, sail_hours))

    def _loadings(self, trip: str) -> list[Event]:
        return [event for event in self.events.get(trip, ()) if event.type in LOADINGS]

    def _nearest(self, time: datetime) -> str:
        """The sailing that the bare name means in a report of that time."""
        self.expand(time - _WEEK, time + _WEEK)
        windows = self.windows.values()
        near = min(windows, key=lambda own: (abs(own.nearest_start(time) - time), own.id), default=None)
        return near.id if near else self.name


def _series(name: str, events: Sequence[Event]) -> list[Series]:
    if not any(event.type == "berth.repeated" for event in events):
        return []
    kinds = ("berth.repeated", "berth.scheduled", "berth.cancelled")
    statements = [event for event in events if event.type in kinds and event.data.trip == name]
    pairs = zip_longest(statements, statements[1:])
    return [Series(event, following) for event, following in pairs if event.type == "berth.repeated"]
