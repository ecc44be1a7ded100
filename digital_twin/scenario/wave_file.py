"""Reads measured wave heights: a time and a height in metres on each line, under any header."""

import csv
import re
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from replanner.errors import InputError
from replanner.files.text import read_text
from replanner.tables.cells.dates import DateStyle, date_style, parse_time_parts

LONGEST_BRIDGED_GAP_HOURS = 24
HIGHEST_WAVE_M = 30
LONGEST_RECORD_HOURS = 100 * 8766
_MISSING = re.compile(r"|mm|nan|n/?a|null|-|-?99+([.,]0*)?", re.IGNORECASE)
_HEIGHT = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_HEIGHT_HEADING = re.compile(r"height|altura|høyde|^(hs|wvht|swh)\b", re.IGNORECASE)
_DATE_AND_HOUR = re.compile(r"^(\d{4}-\d\d-\d\d)-(\d\d)$", re.ASCII)
_DATE = re.compile(r"\d+[-/. ]+\w+[-/., ]+\d\d|\d{5}\b|\d{8}\b")
_DATA_ROW = re.compile(rf"""([-+\d.,;\s"']*[,;\t])?[\s"']*({_DATE.pattern})""")
_EPOCH = date(1970, 1, 1)


def read_wave_heights(path: Path) -> tuple[float | None, ...]:
    """One height for each hour from the first reading. Short gaps are interpolated; long ones hold None."""
    readings: dict[float, float] = {}
    rows = _data_rows(path)
    style = date_style((time for _, time, _ in rows), None)._replace(remedy="write the year first")
    for line, time, height in rows:
        try:
            hour = _hour(time, style)
        except ValueError as error:
            raise InputError(f"{path}, line {line}: {time!r} {error}") from None
        if _MISSING.fullmatch(height):
            continue
        if not _HEIGHT.fullmatch(height) or (metres := float(height.replace(",", "."))) > HIGHEST_WAVE_M:
            raise InputError(f"{path}, line {line}: {height!r} is not a wave height in metres")
        if readings.setdefault(hour, metres) != metres:
            raise InputError(f"{path}, line {line}: {time} already has another height")
    if not readings:
        raise InputError(f"{path} has no line with a time and a height, such as '1998-01-31-23; 1.25'")
    if max(readings) - min(readings) > LONGEST_RECORD_HOURS:
        raise InputError(f"{path} spans more than a century: check its dates")
    return _hourly(readings)


def _data_rows(path: Path) -> list[tuple[int, str, str]]:
    """Each row's line number, time and height. Lines above the first with a time are title or header."""
    lines = read_text(path).splitlines()
    first = next((n for n, line in enumerate(lines) if _DATA_ROW.match(line)), len(lines))
    delimiter = next((mark for mark in ";\t" if mark in "".join(lines[first : first + 1])), ",")
    try:
        records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        table = [[cell.strip() for cell in cells] for cells in records]
    except csv.Error as error:
        raise InputError(f"{path}: {error}") from None
    header = next((cells for cells in reversed(table[:first]) if len(cells) > 1 and any(cells[1:])), [])
    rows = [(n, cells) for n, cells in enumerate(table[first:], first + 1) if any(cells)]
    for line, cells in rows:
        if header and any(cells[len(header) :]):
            raise InputError(f"{path}, line {line}: {len(cells)} cells under a header of {len(header)}")
    time = next((n for _, cells in rows[:1] for n, cell in enumerate(cells) if _DATE.match(cell)), 0)
    height = next((n for n, name in enumerate(header) if _HEIGHT_HEADING.search(name)), time + 1)
    return [(n, "".join(cells[time : time + 1]), "".join(cells[height : height + 1])) for n, cells in rows]


def _hour(text: str, style: DateStyle) -> float:
    """Hours since 1970. A time with no zone is UTC, as buoys keep it. Raises ValueError."""
    day, clock, utc_offset, *_ = parse_time_parts(_DATE_AND_HOUR.sub(r"\1 \2:00", text), style)
    if day is None:
        raise ValueError("has no date")
    return (day - _EPOCH + (clock or timedelta()) - (utc_offset or timedelta())) / timedelta(hours=1)


def _hourly(readings: dict[float, float]) -> tuple[float | None, ...]:
    hours, heights = np.array(sorted(readings.items())).T
    grid = np.arange(hours[0], hours[-1] + 1e-6)
    before, after = np.searchsorted(hours, grid, "right") - 1, np.searchsorted(hours, grid - 1e-6)
    known = hours[after] - hours[before] <= LONGEST_BRIDGED_GAP_HOURS + 1
    bridged = np.interp(grid, hours, heights).tolist()
    return tuple(height if is_known else None for height, is_known in zip(bridged, known, strict=True))
