"""Reads measured wave heights: a time and a height in metres on each line, under any header."""

import csv
import re
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from replanner.errors import InputError
from replanner.readers.text import read_text

LONGEST_BRIDGED_GAP_HOURS = 24
HIGHEST_WAVE_M = 30
LONGEST_RECORD_HOURS = 100 * 8766
_MISSING = re.compile(r"|mm|nan|n/?a|null|-|-?99+([.,]0*)?", re.IGNORECASE)
_HEIGHT = re.compile(r"\+?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
_DATE_AND_HOUR = re.compile(r"(\d{4}-\d\d-\d\d)-(\d\d)", re.ASCII)


def read_wave_heights(path: Path) -> tuple[float | None, ...]:
    """One height for each hour from the first reading. Short gaps are bridged; long ones hold None."""
    readings: dict[float, float] = {}
    for line, cells in _data_rows(path):
        hour, height = _hour(cells[0]), cells[1] if len(cells) > 1 else ""
        if hour is None:
            raise InputError(
                f"{path}, line {line}: {cells[0]!r} is not a time such as 1998-01-31-23, which comes first"
            )
        if _MISSING.fullmatch(height):
            continue
        if not _HEIGHT.fullmatch(height) or (metres := float(height.replace(",", "."))) > HIGHEST_WAVE_M:
            raise InputError(f"{path}, line {line}: {height!r} is not a wave height in metres")
        if readings.setdefault(hour, metres) != metres:
            raise InputError(f"{path}, line {line}: {cells[0]} already has another height")
    if not readings:
        raise InputError(f"{path} has no line with a time and a height, such as '1998-01-31-23; 1.25'")
    if max(readings) - min(readings) > LONGEST_RECORD_HOURS:
        raise InputError(f"{path} spans more than a century: check its dates")
    return _hourly(readings)


def _data_rows(path: Path) -> list[tuple[int, list[str]]]:
    """The rows from the first that starts with a digit. Above it stand titles and the header."""
    lines = read_text(path).splitlines()
    first = next((n for n, line in enumerate(lines) if re.match(r"""[\s"']*\d+[-/.]\d""", line)), len(lines))
    delimiter = next((mark for mark in ";\t" if mark in "".join(lines[first : first + 1])), ",")
    try:
        table = [
            [cell.strip() for cell in cells]
            for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        ]
    except csv.Error as error:
        raise InputError(f"{path}: {error}") from None
    header = next((cells for cells in reversed(table[:first]) if len(cells) > 1 and any(cells[1:])), [])
    named = [n for n, name in enumerate(header) if re.search(r"height|^(hs|wvht|swh)\b", name, re.IGNORECASE)]
    column = named[0] if named else 1
    rows = [(n, cells) for n, cells in enumerate(table[first:], first + 1) if any(cells)]
    for line, cells in rows:
        if header and any(cells[len(header) :]):
            raise InputError(f"{path}, line {line}: {len(cells)} cells under a header of {len(header)}")
    return [(line, [cells[0], *cells[column : column + 1]]) for line, cells in rows]


def _hour(text: str) -> float | None:
    """Hours since 1970. A time with no zone is UTC, as buoys keep it."""
    match = _DATE_AND_HOUR.fullmatch(text)
    try:
        time = datetime.fromisoformat("T".join(match.groups()) if match else text)
    except ValueError:
        return None
    return time.replace(tzinfo=time.tzinfo or UTC).timestamp() / 3600


def _hourly(readings: dict[float, float]) -> tuple[float | None, ...]:
    hours, heights = np.array(sorted(readings.items())).T
    grid = np.arange(hours[0], hours[-1] + 1e-6)
    before, after = np.searchsorted(hours, grid, "right") - 1, np.searchsorted(hours, grid - 1e-6)
    known = hours[after] - hours[before] <= LONGEST_BRIDGED_GAP_HOURS + 1
    bridged = np.interp(grid, hours, heights).tolist()
    return tuple(height if is_known else None for height, is_known in zip(bridged, known, strict=True))
