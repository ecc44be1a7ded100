"""A window that repeats every week."""

from collections.abc import Iterator
from datetime import UTC, date, datetime, time, timedelta
from typing import NamedTuple, get_args
from zoneinfo import ZoneInfo

from replanner.events import Event, Weekday
from replanner.state.timetable.window import Window
from replanner.times import after

_WEEKDAYS = get_args(Weekday)


class Series(NamedTuple):
    """The windows of a `berth.repeated` that open from its time until a later event about its name."""

    stated: Event
    ended_by: Event | None

    def has_weekday_of(self, day: date) -> bool:
        return _WEEKDAYS[day.weekday()] in self.stated.data.weekdays

    def on(self, day: date) -> Window | None:
        """A local time that the clocks skip comes an hour later, and one that they repeat the first time."""
        data = self.stated.data
        is_in_season = (data.from_ or day) <= day <= (data.until or day) and date.min < day < date.max
        if not self.has_weekday_of(day) or day in (data.except_ or ()) or not is_in_season:
            return None
        opens = datetime.combine(day, time.fromisoformat(data.at), ZoneInfo(data.timezone)).astimezone(UTC)
        if opens < self.stated.time or (self.ended_by and opens >= self.ended_by.time):
            return None
        return Window.of(f"{data.trip}@{day}", opens, self.stated)

    def between(self, start: datetime, end: datetime) -> Iterator[Window]:
        """Those that may start in the period, and perhaps one on either side."""
        start = after(start, -(self.stated.data.may_wait_hours or 0.0))
        first = max(start, self.stated.time).date() - timedelta(days=1)
        last = min(end, self.ended_by.time if self.ended_by else end).date()
        days = (first + timedelta(days=number) for number in range((last - first).days + 2))
        return filter(None, map(self.on, days))
