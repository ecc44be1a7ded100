"""Parses the hours of the day between which an installation works, such as `07:00-19:00`."""

import re
from contextlib import suppress

from replanner.tables.cells.dates import parse_clock
from replanner.tables.cells.numbers import split_list
from replanner.tables.sheet import DateCell
from replanner.text.words import folded, heading_keys
from replanner.times import HOUR

_ALWAYS = heading_keys("always, 24, 24h, 24/7, 24 hours, sempre, 24 horas, alltid, døgnåpent, hele døgnet")
_THROUGH = re.compile(r"\s*[-\u2013\u2014]\s*|\s+(?:to|às|as|a|até|til)\s+", re.IGNORECASE)
_PLAIN_HOUR = re.compile(r"\d\d?(?:[.,]\d)?")
_COMPACT_CLOCK = re.compile(r"^(\d\d)(\d\d)$")


def parse_open_hours(cell: str) -> tuple[float, float]:
    """Parse a cell. A ValueError's message is worded to follow the cell's text."""
    if folded(cell) in _ALWAYS:
        return 0.0, 24.0
    parts = _THROUGH.split(cell) if _THROUGH.search(cell) else split_list(cell)
    if len(parts) == 2 and not isinstance(cell, DateCell) and not _PLAIN_HOUR.fullmatch(cell):
        with suppress(ValueError):
            return hour_of_day(parts[0]), hour_of_day(parts[1]) or 24.0
    raise ValueError("is not two times of day such as 07:00-19:00, or 'always'")


def hour_of_day(text: str) -> float:
    """The hours since midnight of `7`, `7.5`, `0730` or `07:30`."""
    if _PLAIN_HOUR.fullmatch(text):
        return float(text.replace(",", "."))
    _, clock, utc_offset, _ = parse_clock(_COMPACT_CLOCK.sub(r"\1:\2", text))
    if clock is None or utc_offset is not None:
        raise ValueError("is not a local time of day such as 07:00")
    return clock / HOUR
