"""The lines under a header, and the conventions inferred for each column."""

from collections.abc import Iterator, Sequence
from functools import cache

from replanner.tables.cells.dates import DateStyle, date_style
from replanner.tables.cells.inference import Inferred
from replanner.tables.cells.numbers import decimal_mark, split_list, without_unit
from replanner.tables.conventions import Conventions, DecimalMark
from replanner.tables.findings import Findings
from replanner.tables.reading.columns import CLOSES, FROM, OPENS, TIMES, UNTIL, Column
from replanner.tables.reading.header import find_header
from replanner.tables.sheet import MAX_ROWS, Line, Sheet, too_many_rows
from replanner.text.words import heading_key, heading_keys, quoted

_TOTALS = heading_keys(
    "total, totals, subtotal, grand total, fleet total, sum, "
    "totais, total geral, total da frota, soma, totalt"
)
_OPENINGS = {CLOSES: OPENS, UNTIL: FROM}


class Table:
    def __init__(
        self, sheet: Sheet, columns: Sequence[Column], conventions: Conventions, findings: Findings
    ) -> None:
        self.location = sheet.location
        self.header = find_header(sheet, columns)
        self.conventions = conventions
        self.findings = findings
        self._delimiter = sheet.delimiter
        self._below_header = sheet.lines[self.header.line_index + 1 :]
        self.lines: list[Line] = []
        self.decimal_mark = cache(self._decimal_mark)
        self.date_style = cache(self._date_style)
        self.companion_column = cache(self._companion_column)

    def load_lines(self, required: Sequence[Column]) -> list[Line]:
        """Check the header and, if it has the `required` columns, fill and return `lines`."""
        faults = list(self.header.faults(required, self.location))
        if len(self._below_header) > MAX_ROWS:
            faults.append(too_many_rows(self.location))
        for fault in faults:
            self.findings.fault(fault)
        self.lines = [] if faults else list(self._body(required))
        return self.lines

    def cells_of(self, column: Column) -> Iterator[str]:
        """A column's filled cells, unchecked. It works before `load_lines`."""
        indexes = self.header.indexes.get(column.name, ())[:1]
        cells = (line.cells[at] for line in self._below_header for at in indexes if at < len(line.cells))
        return (" ".join(cell.split()) for cell in cells if cell and cell not in self.header.line.cells)

    def unread_headings(self) -> list[str]:
        companions = set(map(self.companion_column, TIMES))
        if self.header.has(OPENS):
            companions.add(self.header.weekday_column())
        return [heading for index, heading in self.header.unmatched().items() if index not in companions]

    def note_misspelt(self, optional: Sequence[Column]) -> None:
        """Warn of a heading that looks like a misspelt optional column. Other unknown ones are ignored."""
        for column in optional:
            if not self.header.has(column) and (near := self.header.misspelling_of(column)):
                self.findings.notes.append(
                    f"{self.location}: column {quoted(near)} is not read (did you mean {column.name!r}?)"
                )

    def _body(self, required: Sequence[Column]) -> Iterator[Line]:
        headings, delimiter = self.header.line.cells, self._delimiter
        needed = [self.header.indexes[column.name][0] for column in required]
        for line in self._below_header:
            if delimiter and any(line.cells[len(headings) :]):
                self.findings.fault(
                    f"{self.location}, row {line.number}: {len(line.cells)} cells under a header of "
                    f"{len(headings)}: put quotation marks around any value that has a {delimiter!r}"
                )
            elif line.cells != headings and not self._is_total(line, needed):
                yield line

    def _is_total(self, line: Line, needed: Sequence[int]) -> bool:
        if heading_key(next(filter(None, line.cells))) not in _TOTALS:
            return False
        if any(index >= len(line.cells) or not line.cells[index] for index in needed):
            return True
        # Where a row needs only a name, as a vessel's does, nothing else sets the totals apart.
        if len(needed) == 1:
            self.findings.notes.append(f"{self.location}, row {line.number}: passed over as a row of totals")
        return len(needed) == 1

    def _companion_column(self, column: Column) -> int | None:
        """The column with the rest of a time."""
        index = self.header.companion_column(column) if self.header.has(column) else None
        # A window's only column of dates belongs to its opening, since it may close on the next day.
        opening = _OPENINGS.get(column)
        return None if opening and index == self.companion_column(opening) else index

    def _cells(self, index: int) -> Iterator[str]:
        return (line.cells[index] for line in self.lines if index < len(line.cells))

    def _decimal_mark(self, index: int, lists: bool) -> Inferred[DecimalMark]:
        stated, cells = self.conventions.decimal, self._cells(index)
        if lists:
            cells = (entry for cell in cells for entry in split_list(cell, stated))
        return decimal_mark(map(without_unit, cells), stated)

    def _date_style(self, index: int, lists: bool = False) -> DateStyle:
        cells = self._cells(index)
        if lists:
            cells = (entry for cell in cells for entry in split_list(cell))
        return date_style(cells, self.conventions.dates)
