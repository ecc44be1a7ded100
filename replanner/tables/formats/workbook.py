"""Reads the visible sheets of an Excel workbook."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date, datetime, time, timedelta
from itertools import repeat
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from replanner.errors import InputError
from replanner.tables.formats.workbook_archive import trimmed_archive
from replanner.tables.sheet import MAX_COLUMNS, DateCell, Line, NumberCell, Sheet, UnsavedFormula
from replanner.text.words import normalised, quoted

_LAST_ROW = 1 << 20
_FORMAT_PART = re.compile(r'"([^"]*)"|\\(.)|([-/ ])|(0)|(.)')
_FORMAT_TEXT = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]')


def workbook_sheets(data: bytes, location: str) -> list[Sheet]:
    try:
        with warnings.catch_warnings():
            # openpyxl warns of each feature that it would lose in saving.
            warnings.simplefilter("ignore")
            return list(_sheets(data, location))
    except InputError:
        raise
    except Exception as error:
        # A damaged file can raise nearly anything, from zip, zlib, XML or openpyxl.
        raise InputError(f"{location} is damaged, or is no .xlsx workbook ({quoted(str(error))})") from None


def _sheets(data: bytes, location: str) -> Iterator[Sheet]:
    content, has_formulas = trimmed_archive(data, location)
    # openpyxl gives either a cell's value or its formula.
    values = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    formulas = has_formulas and load_workbook(io.BytesIO(content), read_only=True, keep_links=False)
    for sheet in values.worksheets:
        if sheet.sheet_state == "visible":
            formula_rows = _rows(formulas[sheet.title]) if formulas else repeat(())
            lines = list(_lines(_rows(sheet), formula_rows, values.epoch))
            yield Sheet(f"{location}, sheet {quoted(sheet.title)}", sheet.title, lines)


def _rows(sheet: Any) -> Iterator[Any]:
    # The size that a sheet declares is often wrong.
    sheet.reset_dimensions()
    return (row[:MAX_COLUMNS] for row in sheet.iter_rows(max_row=_LAST_ROW))


def _lines(values: Iterator[Any], formulas: Iterator[Any], day_zero: datetime) -> Iterator[Line]:
    for number, (row, written) in enumerate(zip(values, formulas, strict=False), 1):
        cells = [_cell(cell, day_zero) for cell in row]
        for at, (cell, formula) in enumerate(zip(row, written, strict=False)):
            # A formula whose result is empty text has the type "str".
            if formula.data_type == "f" and cell.value is None and cell.data_type != "str":
                cells[at] = UnsavedFormula(formula.value if isinstance(formula.value, str) else "=")
        if any(cells):
            yield Line(number, cells)


def _cell(cell: Any, day_zero: datetime) -> str:
    match value := cell.value:
        case None:
            return ""
        case str():
            return normalised(unescape(value))
        case bool():
            return str(value).lower()
        case int() | float():
            number = NumberCell(_as_shown(value, cell.number_format))
            number.value, number.day_zero = float(value), day_zero
            return number
        case _:
            return DateCell(_iso(value, cell.number_format))


def _as_shown(number: float, number_format: str) -> str:
    """A number as its format displays it: 7 is 007 under `000`, and P-07 under `"P-"00`."""
    plain = f"{number:.15g}"
    parts = _FORMAT_PART.findall(number_format) if "0" in number_format and plain.isdecimal() else []
    zeros = sum(bool(zero) for *_, zero, _ in parts)
    if not zeros or any(other for *_, other in parts):
        return plain
    digits = plain.zfill(zeros)
    places = iter([digits[: len(digits) - zeros + 1], *digits[len(digits) - zeros + 1 :]])
    return "".join(next(places) if zero else "".join(literal) for *literal, zero, _ in parts)


def _iso(value: date | time | timedelta, number_format: str) -> str:
    """A date or time in ISO 8601, to the second, since a spreadsheet's fractions of a day are inexact."""
    if isinstance(value, time):
        value = datetime.combine(date.min, value.replace(tzinfo=None)) - datetime.combine(date.min, time())
    if isinstance(value, timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime):
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)
        if value.time() != time() or "h" in _FORMAT_TEXT.sub("", number_format).lower():
            return value.isoformat(" ")
        value = value.date()
    return value.isoformat()
