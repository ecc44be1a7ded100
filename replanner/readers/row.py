"""One row's cells as names, numbers and times.

A cell that cannot be read becomes a fault and gives a stand-in, so that reading goes on to the end.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import TypeVar

from replanner.readers.columns import DAY_WORDS, Column
from replanner.readers.dates import Moment, moment_in
from replanner.readers.numbers import entries_of, number_in, without_unit
from replanner.readers.sheet import Broken, Dated, Line
from replanner.readers.table import Table
from replanner.readers.zones import instant
from replanner.words import folded, heading_key, quoted, words_of

_LARGEST = 1e12
_ERROR_VALUE = re.compile(r"#(?:[A-ZÁÃÆØÅÍÚÜ/0]+[!?]|N/[AD]|I/T|#+)|Err:\d{3}")
_ROUNDED_IDENTIFIER = re.compile(r"\d[.,]\d+[Ee]\+\d\d")
_DURATION = re.compile(r"(\d{1,4})(?::|h ?)([0-5]\d)(?::([0-5]\d)|min)?")
_OTHER_UNITS = frozenset({"min", "minutes", "minutos", "minutter", "d", "days", "dias", "dager", "dogn"})
_NO_TIME = datetime.min.replace(tzinfo=UTC)

_Meaning = TypeVar("_Meaning")


def rows_of(table: Table) -> list["Row"]:
    return [Row(table, line) for line in table.lines]


class Row:
    def __init__(self, table: Table, line: Line) -> None:
        self.table = table
        self.line = line
        self._faulty: set[int | None] = set()

    @property
    def sound(self) -> bool:
        return not self._faulty

    @property
    def where(self) -> str:
        return f"{self.table.place}, row {self.line.number}"

    def cell(self, column: Column) -> str:
        """Empty if the table has no such column."""
        return self._at(self._place(column))

    def fault(self, column: Column, fault: str) -> None:
        """Only a cell's first fault is told: the others follow from it."""
        self._fault_at(self._place(column), fault)

    def name(self, column: Column) -> str:
        cell = self._filled(column)
        if isinstance(cell, Dated):
            self.fault(column, "is a date, not a name: format the column as text, and type it again")
        elif _ROUNDED_IDENTIFIER.fullmatch(cell):
            self.fault(
                column, "has lost digits in a spreadsheet: format the column as text, and type it again"
            )
        return " ".join(cell.split())

    def names(self, column: Column) -> tuple[str, ...]:
        names = tuple(" ".join(entry.split()) for entry in entries_of(self._filled(column)))
        if not all(names):
            self.fault(column, "is not a list such as [1, 2]")
        return names

    def number(self, column: Column, least: float = 0.0) -> float:
        return self._number(column, self._filled(column), least, lists=False)

    def numbers(self, column: Column, least: float = 0.0) -> tuple[float, ...]:
        entries = entries_of(self._filled(column), self.table.conventions.decimal)
        return tuple(self._number(column, entry, least, lists=True) for entry in entries)

    def hours(self, column: Column, *, lists: bool = False) -> tuple[float, ...]:
        """Each as 7.5 or as 7:30."""
        cell = self._filled(column)
        if _OTHER_UNITS.intersection(words_of(self._heading(self._place(column)))):
            self.fault(column, "must be in hours, and its heading says otherwise")
        entries = entries_of(cell, self.table.conventions.decimal) if lists else [cell]
        return tuple(self._hours(column, entry, lists=lists) for entry in entries)

    def choice(self, column: Column, meanings: Mapping[str, _Meaning]) -> _Meaning | None:
        """None if the cell is empty, or is none of the words."""
        return meanings.get(folded(self._filled(column))) if self.cell(column) else None

    def time(self, column: Column, bare_day: timedelta | None = None, day: date | None = None) -> datetime:
        """`bare_day` is the time of a day that states none, and `day` the day of a time that states none."""
        self._filled(column)
        moment, conventions = self.moment(column), self.table.conventions
        if {"utc", "gmt"}.intersection(words_of(self._heading(self._place(column)))):
            conventions = replace(conventions, timezone="UTC")
        day, clock = moment.day or day, bare_day if moment.clock is None else moment.clock
        try:
            if day is None or clock is None:
                raise ValueError("has no time of day" if day else "has no date")
            return instant(day, clock, moment.utc_offset, conventions)
        except ValueError as error:
            if self.table.other_half(column) not in self._faulty:
                self.fault(column, str(error))
            return _NO_TIME

    def moment(self, column: Column) -> Moment:
        own, other = self._moment_at(self._place(column)), self.table.other_half(column)
        if other is None or (own.day and (own.clock or heading_key(self._heading(other)) in DAY_WORDS)):
            return own
        day, clock, utc_offset = self._moment_at(other)
        if own.day and not day and clock is not None:
            return Moment(own.day, clock, own.utc_offset if utc_offset is None else utc_offset)
        return own._replace(day=own.day or day)

    def _moment_at(self, place: int | None) -> Moment:
        try:
            if place is not None and self._at(place):
                return moment_in(self._at(place), self.table.date_style(place))
        except ValueError as error:
            self._fault_at(place, str(error))
        return Moment()

    def _hours(self, column: Column, text: str, *, lists: bool) -> float:
        if clock := _DURATION.fullmatch(text):
            return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
        return self._number(column, text, 0.0, lists=lists)

    def _number(self, column: Column, text: str, least: float, *, lists: bool) -> float:
        try:
            value = number_in(without_unit(text), self.table.decimal_mark(self._place(column) or 0, lists))
        except ValueError as error:
            self.fault(
                column, f"has {quoted(text)}, which {error}" if text != self.cell(column) else str(error)
            )
            return math.nan
        if value < least:
            self.fault(column, "must not be negative")
        elif abs(value) > _LARGEST:
            self.fault(column, f"must not be beyond {_LARGEST:g}")
        return value + 0.0

    def _filled(self, column: Column) -> str:
        cell = self.cell(column)
        if not cell:
            self.fault(column, "is empty")
        elif isinstance(cell, Broken):
            self.fault(column, cell.fault)
        elif _ERROR_VALUE.fullmatch(cell):
            self.fault(column, "is a spreadsheet's error, not a value")
        return cell

    def _place(self, column: Column) -> int | None:
        places = self.table.header.places.get(column.name)
        return places[0] if places else None

    def _at(self, place: int | None) -> str:
        return self.line.cells[place] if place is not None and place < len(self.line.cells) else ""

    def _heading(self, place: int | None) -> str:
        return "" if place is None else self.table.header.line.cells[place]

    def _fault_at(self, place: int | None, fault: str) -> None:
        if place not in self._faulty:
            self._faulty.add(place)
            subject = quoted(cell) if (cell := self._at(place)) else "the cell"
            self.table.findings.fault(
                f"{self.where}, column {quoted(self._heading(place))}: {subject} {fault}"
            )


def first_rows(rows: list[Row], column: Column) -> dict[str, Row]:
    """By the name in `column`, which no two may share."""
    found: dict[str, Row] = {}
    for row in rows:
        if (first := found.setdefault(row.name(column), row)) is not row:
            row.fault(column, f"is in row {first.line.number} too")
    return found
