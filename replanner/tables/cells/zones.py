"""Names of time zones, and the conversion of a local date and time to UTC."""

import re
from datetime import UTC, date, datetime, time, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

from replanner.tables.conventions import Conventions, option
from replanner.times import HOUR

_YEARS = range(1970, 10_000)
NO_ZONE = f"has no time zone: {option('timezone', 'ZONE, such as America/Sao_Paulo, Europe/Oslo or UTC')}"


def to_utc(day: date, clock: timedelta, utc_offset: timedelta | None, conventions: Conventions) -> datetime:
    """The time in UTC. A ValueError's message is worded to follow the cell's text."""
    if day.year not in _YEARS:
        raise ValueError(f"is before {_YEARS[0]}")
    # 31/12/9999 is how some systems say "no deadline", and must not overflow.
    shown = datetime.combine(min(day, date(9999, 12, 29)), time()) + clock
    if utc_offset is not None:
        return shown.replace(tzinfo=timezone(utc_offset)).astimezone(UTC)
    if conventions.timezone is None:
        raise ValueError(NO_ZONE)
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


def parse_zone(cell: str) -> str:
    """The IANA name of a zone that is written in any case, or as whole hours from UTC."""
    if offset := re.fullmatch(r"(?:UTC|GMT)? ?([-+]\d\d?)(?::?00)?", cell, re.IGNORECASE):
        return zone_at(int(offset[1]) * HOUR)
    if (name := _zone_names().get(cell.casefold().replace(" ", "_").replace("ã", "a"))) is None:
        raise ValueError("is not a time zone such as America/Sao_Paulo")
    return name


def zone_at(utc_offset: timedelta) -> str:
    """The IANA name of a fixed offset. Its sign is the opposite of the usual one."""
    name = f"Etc/GMT{-utc_offset / HOUR:+g}" if utc_offset else "UTC"
    if name.casefold() not in _zone_names():
        raise ValueError("needs a time zone such as America/Sao_Paulo, in place of that offset")
    return name


@cache
def _zone_names() -> dict[str, str]:
    return {name.casefold(): name for name in available_timezones()}
