"""Converts a local date and time to UTC."""

from datetime import UTC, date, datetime, time, timedelta, timezone
from zoneinfo import ZoneInfo

from replanner.tables.conventions import Conventions, option

_YEARS = range(1970, 10_000)


def to_utc(day: date, clock: timedelta, utc_offset: timedelta | None, conventions: Conventions) -> datetime:
    """The time in UTC. A ValueError's message is worded to follow the cell's text."""
    if day.year not in _YEARS:
        raise ValueError(f"is before {_YEARS[0]}")
    # 31/12/9999 is how some systems say "no deadline", and must not overflow.
    shown = datetime.combine(min(day, date(9999, 12, 29)), time()) + clock
    if utc_offset is not None:
        return shown.replace(tzinfo=timezone(utc_offset)).astimezone(UTC)
    if conventions.timezone is None:
        zones = "ZONE, such as America/Sao_Paulo, Europe/Oslo or UTC"
        raise ValueError(f"has no time zone: {option('timezone', zones)}")
    zone = ZoneInfo(conventions.timezone)
    first, second = (shown.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    if first > second:
        raise ValueError(f"never comes in {zone.key}, as the clocks go forward then")
    if first < second and conventions.repeated_hour is None:
        raise ValueError(
            f"comes twice in {zone.key}, as the clocks go back then: add its offset from UTC, "
            f"{option('repeated_hour', 'first or --repeated-hour second')}"
        )
    return second if conventions.repeated_hour == "second" else first
