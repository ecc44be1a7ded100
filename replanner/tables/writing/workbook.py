"""Writes an Excel workbook. Its cells have types, so it opens alike in every language."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import count
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from replanner.tables.writing.output_table import CellValue, OutputTable

_LONGEST_TITLE = 31
_NOT_IN_A_TITLE = re.compile(r"[\[\]:*?/\\'\x00-\x1f\ufffe\uffff\U00010000-\U0010ffff]")
_RESERVED_TITLES = ("history", "histórico", "logg")
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_WIDEST_COLUMN = 60


def workbook_bytes(tables: Sequence[OutputTable]) -> bytes:
    workbook = Workbook(write_only=True)
    for title, table in zip(_titles(tables), tables, strict=True):
        sheet = workbook.create_sheet(title)
        sheet.freeze_panes = "A2"
        for number, values in enumerate(zip(table.header, *table.rows, strict=True), 1):
            width = max(len(str(value)) for value in values) + 2
            sheet.column_dimensions[get_column_letter(number)].width = min(width, _WIDEST_COLUMN)
        sheet.append([_cell(sheet, heading, bold=True) for heading in table.header])
        for row in table.rows:
            sheet.append([_cell(sheet, value) for value in row])
    content = io.BytesIO()
    workbook.save(content)
    return content.getvalue()


def _titles(tables: Sequence[OutputTable]) -> Iterator[str]:
    """Valid sheet titles. Excel rejects one that is long, has certain signs, or differs only in case."""
    taken = set(_RESERVED_TITLES)
    for table in tables:
        stem = _NOT_IN_A_TITLE.sub("_", table.title)
        endings = (f" ({number})" if number > 1 else "" for number in count(1))
        titles = (stem[: _LONGEST_TITLE - len(ending)] + ending for ending in endings)
        title = next(title for title in titles if title.casefold() not in taken)
        taken.add(title.casefold())
        yield title


def _cell(sheet: Any, value: CellValue, *, bold: bool = False) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
        # openpyxl would take =... for a formula, and a spreadsheet, once the cell is edited, 007 for 7.
        cell.data_type, cell.number_format = "s", "@"
    else:
        cell = WriteOnlyCell(sheet, value)
    if isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm"
    if bold:
        cell.font = Font(bold=True)
    return cell
