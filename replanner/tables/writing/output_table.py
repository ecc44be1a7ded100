"""A table to be written, as CSV or in a workbook."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

CellValue = str | float | datetime | None
"""A datetime here is local and has no zone, since spreadsheets have none."""


class OutputTable(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[CellValue]]
