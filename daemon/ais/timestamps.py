"""The times that receivers and loggers put with sentences. AIS itself gives only the second."""

import re
from datetime import UTC, datetime
from typing import NamedTuple

_FIRST_YEAR, _LAST_YEAR = 2000, 2200
"""These keep out a receiver's unset clock."""

_CALENDAR = re.compile(
    r"(?<![\d.])(\d{4})(?:[-/.](\d\d)[-/.](\d\d)[T_ \t,;\"]+(\d\d?):(\d\d)(?::(\d\d))?"
    r"|(\d\d)(\d\d)[T_ -]?(\d\d):?(\d\d):?(\d\d))(?:\.\d+|,\d{3}(?![\d.]))?(?![\d:])"
    r"(?: ?(?:UTC|GMT)?(?P<offset>[+-]\d\d(?::?\d\d)?)(?![\d.])| ?(?P<zone>Z|[A-Z]{1,3}T|UTC|[AP]M)\b)?",
    re.ASCII,
)
_UNIX = re.compile(r"(?<![\w.])(\d{10})(?:\d{3}){0,3}(?:\.\d+)?(?![\w.])", re.ASCII)
"""In seconds, or in thousandths of them and so on."""
_LIKE_A_TIME = re.compile(r"\d:\d\d|\d[-/.]\d\d?[-/.]\d{4}|\d{4}-\d\d-\d\d|\d[.,]\d+E\+\d|\d{12}", re.ASCII)


class Stamp(NamedTuple):
    time: datetime
    """In whole seconds."""
    has_zone: bool = True


def stamp_in(text: str) -> Stamp | None:
    """The time in the text around a sentence. Raises ValueError for one that is ambiguous or unreal."""
    if found := _CALENDAR.search(text):
        year, month, day, hour, minute, *second = filter(None, found.groups()[:11])
        if found["zone"] not in (None, "Z", "UTC", "GMT"):
            raise ValueError(text)
        written = f"{year}-{month}-{day}T{hour:0>2}:{minute}:{second[0] if second else '00'}"
        time = datetime.fromisoformat(written + (found["offset"] or "Z"))
        return Stamp(_plausible(time), bool(found["offset"] or found["zone"]))
    if found := _UNIX.search(text):
        return Stamp(_plausible(datetime.fromtimestamp(int(found[1]), UTC)))
    if _LIKE_A_TIME.search(text):
        raise ValueError(text)
    return None


def stamp_of_tag(fields: list[str]) -> Stamp | None:
    """The `c:` of a tag block. Raises ValueError if it is no time."""
    for field in fields:
        if field.startswith("c:"):
            if stamp := stamp_in(field[2:]):
                return stamp
            raise ValueError(field)
    return None


def stamp_of_sentence(fields: list[str]) -> Stamp | None:
    """The time in a Gatehouse wrapper, or in a GPS receiver's ZDA or RMC. Raises ValueError if unreal."""
    match fields:
        case ["PGHP", "1", year, month, day, hour, minute, second, *_]:
            clock = f"{hour:0>2}{minute:0>2}{second:0>2}"
        case [kind, clock, day, month, year, *_] if kind.endswith("ZDA") and clock:
            pass
        case [kind, clock, "A", _, _, _, _, _, _, date, *_] if kind.endswith("RMC"):
            year, month, day = f"20{date[4:]}", date[2:4], date[:2]
        case _:
            return None
    return Stamp(_plausible(datetime.fromisoformat(f"{year}{month:0>2}{day:0>2}T{clock[:6]}Z")))


def _plausible(time: datetime) -> datetime:
    if not _FIRST_YEAR <= time.year <= _LAST_YEAR:
        raise ValueError(time)
    return time.astimezone(UTC)
