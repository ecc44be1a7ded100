"""Rows of cells, whether from delimited text or from a workbook. A cell is its text, and may know more."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

LARGEST_FILE_BYTES = 32 << 20
MOST_ROWS = 100_000
MOST_COLUMNS = 256
HEADER_ROWS = 50
"""The header is among so many rows from the top, not counting empty ones."""

_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2060\ufeff]")


class Numeric(str):
    """A workbook's number, which no convention affects."""

    value: float
    day_zero: datetime
    """Of the workbook's date system, should the number be a date."""


class Dated(str):
    """A workbook's date or time, written as in ISO 8601."""


class Broken(str):
    """A cell that has no value to read."""

    fault: str


class Line(NamedTuple):
    number: int
    """As a spreadsheet shows it."""
    cells: Sequence[str]


class Sheet(NamedTuple):
    place: str
    """For messages."""
    title: str
    """The sheet's name, or the text file's without its suffix."""
    lines: Sequence[Line]
    """Those that are not empty."""
    delimiter: str | None = None


def tidied(text: str) -> str:
    """Text that looks the same is the same: an accent has one form, and what cannot be seen is dropped."""
    return text.strip() if text.isascii() else unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def too_many_rows(place: str) -> str:
    return f"{place} is over the limit of {MOST_ROWS:,} rows: split it, or leave out what is finished"
