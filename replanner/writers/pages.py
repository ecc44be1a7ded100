"""A table to be written, in whichever format."""

from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

Value = str | float | datetime | None
"""A time has no zone, as a spreadsheet knows none."""


class Page(NamedTuple):
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Value]]
