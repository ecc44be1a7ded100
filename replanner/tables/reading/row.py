"""Parses one row's cells as names, numbers and times.

A cell that cannot be read is recorded as a fault and gives a placeholder, so that reading goes on to the end.
"""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import TypeVar

from replanner.tables.cells.dates import TimeParts, parse_time_parts
from replanner.tables.cells.numbers import parse_number, split_list, without_unit
from replanner.tables.cells.zones import to_utc
from replanner.tables.reading.columns import DAY_WORDS, Column
from replanner.tables.reading.table import Table
from replanner.tables.sheet import DateCell, Line, UnsavedFormula
from replanner.text.words import folded, heading_key, quoted, words_of
from replanner.times import LONG_AGO

_LARGEST = 1e12
_ERROR_VALUE = re.compile(r"#(?:[A-ZÁÃÆØÅÍÚÜ/0]+[!?]|N/[AD]|I/T|#+)|Err:\d{3}")
_ROUNDED_IDENTIFIER = re.compile(r"\d[.,]\d+[Ee]\+\d\d")
_DURATION = re.compile(r"(\d{1,4})(?::|h ?)([0-5]\d)(?::([0-5]\d)|min)?")
_OTHER_UNITS = frozenset({"min", "minutes", "minutos", "minutter", "d", "days", "dias", "dager", "dogn"})
_UNSAVED = "is a formula with no stored result: open the workbook in a spreadsheet, and save it"
_RETYPE = "format the column as text, and type it again"

_Meaning = TypeVar("_Meaning")


def load_rows(table: Table, required: Sequence[Column]) -> list["Row"]:
    return [Row(table, line) for line in table.load_lines(required)]


class Row:
    def __init__(self, table: Table, line: Line) -> None:
        self.table = table
        self.line = line
        self._faulty: set[int | None] = set()

    @property
    def is_valid(self) -> bool:
        return not self._faulty

    @property
    def where(self) -> str:
        return f"{self.table.location}, row {self.line.number}"

    def cell(self, column: Column) -> str:
        """The cell's text, which is empty if the table has no such column."""
        return self._at(self._index(column))

    def fault(self, column: Column, fault: str) -> None:
        """Record a fault. Only a cell's first is kept, since the others follow from it."""
        self._fault_at(self._index(column), fault)

    def name(self, column: Column) -> str:
        cell = self._filled(column)
        if isinstance(cell, DateCell):
            self.fault(column, f"is a date, not a name: {_RETYPE}")
        elif _ROUNDED_IDENTIFIER.fullmatch(cell):
            self.fault(column, f"has lost digits in a spreadsheet: {_RETYPE}")
        return " ".join(cell.split())

    def names(self, column: Column) -> tuple[str, ...]:
        names = tuple(" ".join(entry.split()) for entry in split_list(self._filled(column)))
        if not all(names):
            self.fault(column, "is not a list such as [1, 2]")
        return names

    def number(self, column: Column, least: float = 0.0) -> float:
        return self._number(column, self._filled(column), least, lists=False)

    def numbers(self, column: Column, least: float = 0.0) -> tuple[float, ...]:
        entries = split_list(self._filled(column), self.table.conventions.decimal)
        return tuple(self._number(column, entry, least, lists=True) for entry in entries)

    def hours(self, column: Column, *, lists: bool = False) -> tuple[float, ...]:
        """One duration in hours, or with `lists` several, each written as 7.5 or as 7:30."""
        cell = self._filled(column)
        if _OTHER_UNITS.intersection(words_of(self._heading(self._index(column)))):
            self.fault(column, "must be in hours, and its heading says otherwise")
        entries = split_list(cell, self.table.conventions.decimal) if lists else [cell]
        return tuple(self._hours(column, entry, lists=lists) for entry in entries)

    def choice(self, column: Column, meanings: Mapping[str, _Meaning]) -> _Meaning | None:
        """The meaning of the word in the cell, or None if it is empty or not in `meanings`."""
        return meanings.get(folded(self._filled(column))) if self.cell(column) else None

    def time(
        self, column: Column, default_clock: timedelta | None = None, day: date | None = None
    ) -> datetime:
        """The time in UTC. `default_clock` and `day` fill in what the cell does not state."""
        self._filled(column)
        time_parts, conventions = self.time_parts(column), self.table.conventions
        if {"utc", "gmt"}.intersection(words_of(self._heading(self._index(column)))):
            conventions = replace(conventions, timezone="UTC")
        day, clock = time_parts.day or day, default_clock if time_parts.clock is None else time_parts.clock
        try:
            if day is None or clock is None:
                raise ValueError("has no time of day" if day else "has no date")
            return to_utc(day, clock, time_parts.utc_offset, conventions)
        except ValueError as error:
            if self.table.companion_column(column) not in self._faulty:
                self.fault(column, str(error))
            return LONG_AGO

    def time_parts(self, column: Column) -> TimeParts:
        """The parts of a time, joined from two columns if the table splits it."""
        own, other = self._time_parts_at(self._index(column)), self.table.companion_column(column)
        if other is None or (own.day and (own.clock or heading_key(self._heading(other)) in DAY_WORDS)):
            return own
        day, clock, utc_offset = self._time_parts_at(other)
        if own.day and not day and clock is not None:
            return TimeParts(own.day, clock, own.utc_offset if utc_offset is None else utc_offset)
        return own._replace(day=own.day or day)

    def _time_parts_at(self, index: int | None) -> TimeParts:
        try:
            if index is not None and self._at(index):
                return parse_time_parts(self._at(index), self.table.date_style(index))
        except ValueError as error:
            self._fault_at(index, str(error))
        return TimeParts()

    def _hours(self, column: Column, text: str, *, lists: bool) -> float:
        if clock := _DURATION.fullmatch(text):
            return int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600
        return self._number(column, text, 0.0, lists=lists)

    def _number(self, column: Column, text: str, least: float, *, lists: bool) -> float:
        try:
            value = parse_number(without_unit(text), self.table.decimal_mark(self._index(column) or 0, lists))
        except ValueError as error:
            entry = f"has {quoted(text)}, which " if text != self.cell(column) else ""
            self.fault(column, f"{entry}{error}")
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
        elif isinstance(cell, UnsavedFormula):
            self.fault(column, _UNSAVED)
        elif _ERROR_VALUE.fullmatch(cell):
            self.fault(column, "is a spreadsheet's error, not a value")
        return cell

    def _index(self, column: Column) -> int | None:
        indexes = self.table.header.indexes.get(column.name)
        return indexes[0] if indexes else None

    def _at(self, index: int | None) -> str:
        return self.line.cells[index] if index is not None and index < len(self.line.cells) else ""

    def _heading(self, index: int | None) -> str:
        return "" if index is None else self.table.header.line.cells[index]

    def _fault_at(self, index: int | None, fault: str) -> None:
        if index not in self._faulty:
            self._faulty.add(index)
            subject = quoted(cell) if (cell := self._at(index)) else "the cell"
            heading = quoted(self._heading(index))
            self.table.findings.fault(f"{self.where}, column {heading}: {subject} {fault}")


def rows_by_name(rows: list[Row], column: Column) -> dict[str, Row]:
    """The rows by their name in `column`. A repeated name is a fault."""
    found: dict[str, Row] = {}
    for row in rows:
        if (first := found.setdefault(row.name(column), row)) is not row:
            row.fault(column, f"is in row {first.line.number} too")
    return found
