"""Rows of cells, from delimited text or a workbook. A cell is a string; a workbook's may also have a type."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

LARGEST_FILE_BYTES = 32 << 20
MAX_ROWS = 100_000
MAX_COLUMNS = 256
HEADER_SEARCH_ROWS = 50
"""The header is looked for in this many rows from the top, not counting empty ones."""


class NumberCell(str):
    """A workbook's number. Its `value` does not depend on a decimal mark."""

    value: float
    day_zero: datetime
    """The start of the workbook's date system, in case the number is a date."""


class DateCell(str):
    """A workbook's date or time, written as in ISO 8601."""


class UnsavedFormula(str):
    """A workbook's formula that has no stored result, and so no value to read."""


class Line(NamedTuple):
    number: int
    """The row's number as a spreadsheet shows it."""
    cells: Sequence[str]


class Sheet(NamedTuple):
    location: str
    """The file and the sheet, for messages."""
    title: str
    """The sheet's name, or the text file's without its suffix."""
    lines: Sequence[Line]
    """The rows that are not empty."""
    delimiter: str | None = None


def too_many_rows(location: str) -> str:
    return f"{location} is over the limit of {MAX_ROWS:,} rows: split it, or leave out what is finished"
