"""The lines under a header, and the conventions that each column shows."""

from collections.abc import Iterator, Sequence
from functools import cache

from replanner.readers.columns import CLOSES, OPENS, TIMES, Column
from replanner.readers.conventions import Conventions, DecimalMark
from replanner.readers.dates import DateStyle, date_style
from replanner.readers.findings import Findings
from replanner.readers.header import Header
from replanner.readers.numbers import decimal_mark, entries_of, without_unit
from replanner.readers.readings import Settled
from replanner.readers.sheet import MOST_ROWS, Line, Sheet, too_many_rows
from replanner.words import heading_key, heading_keys, quoted

_TOTALS = heading_keys(
    "total, totals, subtotal, grand total, fleet total, sum, "
    "totais, total geral, total da frota, soma, totalt"
)


class Table:
    def __init__(self, sheet: Sheet, header: Header, conventions: Conventions, findings: Findings) -> None:
        self.place = sheet.place
        self.header = header
        self.conventions = conventions
        self.findings = findings
        self._sheet = sheet
        self.lines: list[Line] = []
        self.decimal_mark = cache(self._decimal_mark)
        self.date_style = cache(self._date_style)
        self.other_half = cache(self._other_half)

    def open(self, required: Sequence[Column]) -> bool:
        """Whether the header will do. If it will, the lines are ready to be read."""
        faults = list(self.header.faults(required, self.place))
        if len(self._sheet.lines) - self.header.at - 1 > MOST_ROWS:
            faults.append(too_many_rows(self.place))
        for fault in faults:
            self.findings.fault(fault)
        self.lines = [] if faults else list(self._body(required))
        return not faults

    def cells_of(self, column: Column) -> Iterator[str]:
        """Those that are filled, unchecked. The table need not be open."""
        places, lines = self.header.places.get(column.name, ())[:1], self._sheet.lines[self.header.at + 1 :]
        cells = (line.cells[at] for line in lines for at in places if at < len(line.cells))
        return (" ".join(cell.split()) for cell in cells if cell and cell not in self.header.line.cells)

    def unread_headings(self) -> list[str]:
        halves = set(map(self.other_half, TIMES))
        return [heading for place, heading in self.header.unclaimed().items() if place not in halves]

    def note_misspelt(self, optional: Sequence[Column]) -> None:
        """Other columns are passed over in silence."""
        for column in optional:
            if not self.header.has(column) and (near := self.header.misspelling_of(column)):
                self.findings.notes.append(
                    f"{self.place}: column {quoted(near)} is not read (did you mean {column.name!r}?)"
                )

    def _body(self, required: Sequence[Column]) -> Iterator[Line]:
        headings, delimiter = self.header.line.cells, self._sheet.delimiter
        needed = [self.header.places[column.name][0] for column in required]
        for line in self._sheet.lines[self.header.at + 1 :]:
            if delimiter and any(line.cells[len(headings) :]):
                self.findings.fault(
                    f"{self.place}, row {line.number}: {len(line.cells)} cells under a header of "
                    f"{len(headings)}: put quotation marks around any value that has a {delimiter!r}"
                )
            elif line.cells != headings and not self._is_total(line, needed):
                yield line

    def _is_total(self, line: Line, needed: Sequence[int]) -> bool:
        if heading_key(next(filter(None, line.cells))) not in _TOTALS:
            return False
        if any(place >= len(line.cells) or not line.cells[place] for place in needed):
            return True
        # Where a row needs only a name, as a vessel's does, nothing else sets the totals apart.
        if len(needed) == 1:
            self.findings.notes.append(f"{self.place}, row {line.number}: passed over as a row of totals")
        return len(needed) == 1

    def _other_half(self, column: Column) -> int | None:
        """A window's one column of dates is its opening's, since it may close on the next day."""
        place = self.header.other_half(column) if self.header.has(column) else None
        return None if column is CLOSES and place == self.other_half(OPENS) else place

    def _cells(self, place: int) -> Iterator[str]:
        return (line.cells[place] for line in self.lines if place < len(line.cells))

    def _decimal_mark(self, place: int, lists: bool) -> Settled[DecimalMark]:
        stated, cells = self.conventions.decimal, self._cells(place)
        if lists:
            cells = (entry for cell in cells for entry in entries_of(cell, stated))
        return decimal_mark(map(without_unit, cells), stated)

    def _date_style(self, place: int) -> DateStyle:
        return date_style(self._cells(place), self.conventions.dates)
