"""Reads text with commas, semicolons, tabs or bars between its cells."""

import csv
import io
import re
from collections.abc import Container, Iterator
from contextlib import suppress
from itertools import islice

from replanner.errors import InputError
from replanner.tables.sheet import HEADER_SEARCH_ROWS, MAX_COLUMNS, MAX_ROWS, Line, Sheet, too_many_rows
from replanner.text.words import heading_key, normalised

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
"""A cell such as ="007", by which some systems keep Excel from dropping leading zeros."""
_SAMPLE_CHARACTERS = 1 << 16
_END = "\x1a"


def delimited_sheet(text: str, location: str, title: str, headings: Container[str]) -> Sheet:
    """The text as a sheet, split at the delimiter that Excel's `sep=` names, or that finds most headings."""
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        delimiter = max(_DELIMITERS, key=lambda mark: _count_known_headings(sample, mark, headings))
    if text.count("\n") > MAX_ROWS + HEADER_SEARCH_ROWS and _surely_too_long(text):
        raise InputError(too_many_rows(location))
    return Sheet(location, title, list(_lines(text, delimiter, location)), delimiter)


def _count_known_headings(sample: str, delimiter: str, headings: Container[str]) -> int:
    most = 0
    with suppress(InputError):
        for line in islice(_lines(sample, delimiter, ""), HEADER_SEARCH_ROWS):
            most = max(most, sum(heading_key(cell) in headings for cell in line.cells))
    return most


def _surely_too_long(text: str) -> bool:
    """A quick check before parsing. It counts the lines with a digit, which every data row has."""
    rows = re.finditer(r"\d[^\n]*", text)
    return next(islice(rows, 2 * MAX_ROWS, None), None) is not None


def _lines(text: str, delimiter: str, location: str) -> Iterator[Line]:
    # A quotation mark that is never closed swallows all that follows, and so the end mark too.
    records = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    number = filled = 0
    try:
        for number, record in enumerate(records, 1):
            if not any(record) or record == [_END]:
                continue
            if record[-1].endswith(_END):
                raise InputError(f"{location}, row {number}: a quotation mark is never closed")
            if any(cells := [_cell(each) for each in record[:MAX_COLUMNS]]):
                if (filled := filled + 1) > MAX_ROWS + HEADER_SEARCH_ROWS:
                    raise InputError(too_many_rows(location))
                yield Line(number, cells)
    except csv.Error:
        fault = "a cell is too long, or a quotation mark is never closed"
        raise InputError(f"{location}, row {number + 1}: {fault}") from None


def _cell(text: str) -> str:
    text = normalised(text)
    return formula[1] if text.startswith("=") and (formula := _TEXT_FORMULA.fullmatch(text)) else text
