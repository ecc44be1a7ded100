"""Instants, and their place on a problem's axis of hours."""

import re
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

HOUR = timedelta(hours=1)
NEVER = datetime.max.replace(microsecond=0, tzinfo=UTC)
LONG_AGO = datetime.min.replace(tzinfo=UTC)

_RFC_3339 = re.compile(
    r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d(:\d\d(\.\d+)?)?(?P<zone>[Zz]|[+-]\d\d:?[0-5]\d)?", re.ASCII
)


def parse_time(value: object) -> datetime:
    """RFC 3339 text as UTC. Raises ValueError, with a message that can follow a field's name."""
    text = value.isoformat() if isinstance(value, datetime) else value
    if not isinstance(text, str) or not (match := _RFC_3339.fullmatch(text)):
        raise ValueError("must be a time such as 2027-01-04T08:00:00Z")
    if not match["zone"]:
        raise ValueError("has no time zone: add Z, or an offset such as -03:00")
    try:
        return datetime.fromisoformat(text.upper()).astimezone(UTC)
    except (ValueError, OverflowError) as error:
        raise ValueError(f"is not a real time ({error})") from None


def format_time(time: datetime) -> str:
    return time.astimezone(UTC).isoformat().replace("+00:00", "Z")


def after(time: datetime, hours: float) -> datetime:
    """`time` plus `hours`, limited to the ends of the calendar, where some systems put "no deadline"."""
    try:
        return time + hours * HOUR
    except OverflowError:
        return NEVER if hours > 0 else LONG_AGO


class TimeAxis(NamedTuple):
    """Hours from `origin`."""

    origin: datetime

    def hour(self, time: datetime) -> float:
        return (time - self.origin) / HOUR

    def time(self, hour: float) -> datetime:
        return after(self.origin, hour)

    def text(self, hour: float) -> str:
        """RFC 3339, to the nearest second."""
        return format_time(self.time(hour + 0.5 / 3600).replace(microsecond=0))
