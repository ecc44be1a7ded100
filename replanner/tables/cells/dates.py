"""Parses dates and times of day, as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from replanner.tables.cells.inference import Inferred, infer_convention
from replanner.tables.cells.weekdays import split_weekdays
from replanner.tables.conventions import DateOrder, option
from replanner.tables.sheet import NumberCell
from replanner.text.words import folded

_MONTHS = (
    "january janeiro januar",
    "february fevereiro februar",
    "march marco mars",
    "april abril",
    "may maio mai",
    "june junho juni",
    "july julho juli",
    "august agosto",
    "september setembro",
    "october outubro oktober",
    "november novembro",
    "december dezembro desember",
)
_YEAR = r"(?P<year>\d{4}|\d\d(?![\d:]))"
_NAMED = r"(?P<month>[^\W\d]{3,9})\.?"
_DAYS = tuple(
    re.compile(rf"(?:[^\W\d]{{3,9}}(?:-feira)?\.?,? )??{pattern}", re.IGNORECASE)
    for pattern in (
        r"(?P<year>\d{4})(?P<mark>[-/.])(?P<month>\d\d?)(?P=mark)(?P<day>\d\d?)",
        r"(?P<year>(?:19|20)\d\d)(?P<month>\d\d)(?P<day>\d\d)(?!\d)",
        rf"(?P<first>\d\d?)(?P<mark>[-/.])(?P<second>\d\d?)(?P=mark){_YEAR}",
        rf"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?(?: de |[-/ ])?{_NAMED}(?: de |, |[-/ ])?{_YEAR}",
        rf"{_NAMED} (?P<day>\d\d?)(?:st|nd|rd|th)?,? {_YEAR}",
    )
)
_CLOCK = re.compile(
    r"(?:kl\.? ?)?(?P<hour>\d\d?)"
    r"(?:[:.h](?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?(?: ?h|min)?| ?h|(?= ?[ap]\.?m))"
    r"(?: ?(?P<half>[ap])\.?m\.?)?"
    r"(?: ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?(?P<sign>[+-])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?))?",
    re.IGNORECASE,
)
_BETWEEN = re.compile(r"T|,? (?:at |às |as |- )?", re.IGNORECASE)
_SERIAL = re.compile(r"\d{5}(?:[.,](\d+))?")
_SERIAL_YEARS = range(2000, 2100)
"""The years in which a plain number counts as a date. Outside them it is more likely a mistake."""
_DAY_ZERO = datetime.combine(date(1899, 12, 30), time())
_NO_DATE = "is not a date such as 2027-01-31 08:00 or 31/01/2027 08:00"


class TimeParts(NamedTuple):
    """The parts of a time that a cell states. Any may be missing."""

    day: date | None = None
    clock: timedelta | None = None
    """The time since midnight."""
    utc_offset: timedelta | None = None
    weekdays: frozenset[int] = frozenset()
    """In place of a day, those on which it repeats. Monday is 0."""


class DateStyle(NamedTuple):
    """How one column writes its dates."""

    order: Inferred[DateOrder]
    serials_have_times: bool
    """Whether any serial number has a fraction. If so, a whole one means midnight, not just a day."""
    remedy: str = option("dates", "day-first or --dates month-first")
    """What to advise for a date that could be read in two ways."""


def date_style(cells: Iterable[str], stated: DateOrder | None) -> DateStyle:
    """Infer the style of a column from its cells."""
    distinct = dict.fromkeys(cells)
    order = infer_convention(((cell, _days(cell)[0]) for cell in distinct), stated)
    dotted = (_is_dotted(cell) for cell in distinct if len(set(_days(cell)[0].values())) > 1)
    # Where dates have dots, as in Norway, the day comes first.
    if order == Inferred(None) and all(dotted):
        order = Inferred("day-first")
    return DateStyle(order, any((_serial(cell) or 0) % 1 for cell in distinct))


def parse_time_parts(cell: str, style: DateStyle) -> TimeParts:
    """Parse a cell. A ValueError's message is worded to follow the cell's text."""
    if (serial := _serial(cell)) is not None:
        return _from_serial(serial, cell, style)
    days, rest = _days(cell)
    if rest is None:
        weekdays, clock = split_weekdays(" ".join(cell.split()))
        return (parse_clock(clock) if clock else TimeParts())._replace(weekdays=weekdays)
    if not days:
        raise ValueError("is not a day of the calendar")
    if len(set(days.values())) > 1 and style.order.convention is None:
        either = " or ".join(f"{day.day} {day:%B}" for day in days.values())
        raise ValueError(f"could be {either}{style.order.conflict}: {style.remedy}")
    day = days.get(style.order.convention or "day-first") or next(iter(days.values()))
    between = _BETWEEN.match(rest)
    if rest and not between:
        raise ValueError(_NO_DATE)
    return parse_clock(rest[between.end() :])._replace(day=day) if between else TimeParts(day)


@lru_cache(maxsize=1 << 14)
def _days(cell: str) -> tuple[dict[DateOrder, date], str | None]:
    """The day under each order that gives one, and the text after it: None if the cell has no date."""
    text = " ".join(cell.split())
    for match in filter(None, (pattern.match(text) for pattern in _DAYS)):
        parts = match.groupdict()
        year = int(parts["year"]) + (2000 if len(parts["year"]) == 2 else 0)
        first, second = parts.get("first") or parts["day"], parts.get("second") or parts["month"]
        swapped = (second, first) if "first" in parts else (first, second)
        days: dict[DateOrder, date] = {}
        with suppress(ValueError):
            days["day-first"] = date(year, _month(second), int(first))
        with suppress(ValueError):
            days["month-first"] = date(year, _month(swapped[1]), int(swapped[0]))
        return days, text[match.end() :]
    return {}, None


def _is_dotted(cell: str) -> bool:
    return bool(re.search(r"\d\.\d\d?\.\d\d", cell)) and "/" not in cell


def _month(text: str) -> int:
    if text.isdecimal():
        return int(text)
    start = folded(text)
    named = (any(name.startswith(start) for name in names.split()) for names in _MONTHS)
    return next((number for number, is_named in enumerate(named, 1) if is_named), 0)


def parse_clock(text: str) -> TimeParts:
    if not (match := _CLOCK.fullmatch(text)):
        raise ValueError(_NO_DATE)
    hour, minute = int(match["hour"]), int(match["minute"] or 0)
    second = float((match["second"] or "0").replace(",", "."))
    if match["half"] and hour <= 12:
        hour = hour % 12 + (12 if match["half"] in "pP" else 0)
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    offset = timedelta(hours=int(match["hours"] or 0), minutes=int(match["minutes"] or 0))
    if minute >= 60 or second >= 60 or clock > timedelta(hours=24) or offset > timedelta(hours=14):
        raise ValueError("is not a time of day")
    return TimeParts(None, clock, (-offset if match["sign"] == "-" else offset) if match["zone"] else None)


def _serial(cell: str) -> float | None:
    """A spreadsheet's count of days, as it shows when a cell has lost its format."""
    if isinstance(cell, NumberCell):
        return cell.value if 0 <= cell.value < 100_000 else None
    return float(cell.replace(",", ".")) if _SERIAL.fullmatch(cell) else None


def _from_serial(serial: float, cell: str, style: DateStyle) -> TimeParts:
    seconds = serial % 1 * 86_400
    # 08:00 written to four places is 07:59:57.
    places = len(written[1] or "") if (written := _SERIAL.fullmatch(cell)) else 9
    step = 60 if abs(seconds - 60 * round(seconds / 60)) <= 86_400 / 10 ** min(places, 9) else 1
    clock = timedelta(seconds=step * round(seconds / step))
    if 0 < serial < 1:
        return TimeParts(None, clock)
    day = (cell.day_zero if isinstance(cell, NumberCell) else _DAY_ZERO) + timedelta(days=int(serial))
    if day.year not in _SERIAL_YEARS:
        raise ValueError(_NO_DATE)
    return TimeParts(day.date(), clock if clock or style.serials_have_times else None)
