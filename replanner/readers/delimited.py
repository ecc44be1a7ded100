"""Text with commas, semicolons or tabs between its cells."""

import csv
import io
import re
from collections.abc import Container, Iterator
from contextlib import suppress
from itertools import islice

from replanner.errors import InputError
from replanner.readers.sheet import HEADER_ROWS, MOST_COLUMNS, MOST_ROWS, Line, Sheet, tidied, too_many_rows
from replanner.words import heading_key

_DELIMITERS = ",;\t|"
_DECLARATION = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
"""How some systems keep Excel from dropping leading zeros."""
_SAMPLE_CHARACTERS = 1 << 16
_END = "\x1a"


def delimited_sheet(text: str, place: str, title: str, headings: Container[str]) -> Sheet:
    """The delimiter is the one that Excel's `sep=` line names, or that shows most of the known `headings`."""
    if declared := _DECLARATION.match(text):
        delimiter, text = declared[1], "\n" + text[declared.end() :]
    else:
        sample = text[:_SAMPLE_CHARACTERS]
        delimiter = max(_DELIMITERS, key=lambda mark: _headings_shown(sample, mark, headings))
    if text.count("\n") > MOST_ROWS + HEADER_ROWS and _surely_too_long(text):
        raise InputError(too_many_rows(place))
    return Sheet(place, title, list(_lines(text, delimiter, place)), delimiter)


def _headings_shown(sample: str, delimiter: str, headings: Container[str]) -> int:
    most = 0
    with suppress(InputError):
        for line in islice(_lines(sample, delimiter, ""), HEADER_ROWS):
            most = max(most, sum(heading_key(cell) in headings for cell in line.cells))
    return most


def _surely_too_long(text: str) -> bool:
    """Far quicker than reading it. A line counts if it has a digit, as every row of every table does."""
    rows = re.finditer(r"\d[^\n]*", text)
    return next(islice(rows, 2 * MOST_ROWS, None), None) is not None


def _lines(text: str, delimiter: str, place: str) -> Iterator[Line]:
    # A quotation mark that is never closed swallows all that follows, and so the end mark too.
    records = csv.reader(io.StringIO(f"{text}\n{_END}"), delimiter=delimiter, skipinitialspace=True)
    number = filled = 0
    try:
        for number, record in enumerate(records, 1):
            if not any(record) or record == [_END]:
                continue
            if record[-1].endswith(_END):
                raise InputError(f"{place}, row {number}: a quotation mark is never closed")
            if any(cells := [_cell(each) for each in record[:MOST_COLUMNS]]):
                if (filled := filled + 1) > MOST_ROWS + HEADER_ROWS:
                    raise InputError(too_many_rows(place))
                yield Line(number, cells)
    except csv.Error:
        raise InputError(
            f"{place}, row {number + 1}: a cell is too long, or a quotation mark is never closed"
        ) from None


def _cell(text: str) -> str:
    text = tidied(text)
    return formula[1] if text.startswith("=") and (formula := _TEXT_FORMULA.fullmatch(text)) else text
