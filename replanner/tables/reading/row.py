"""Parses one row's cells as names, numbers and times.

A cell that cannot be read is recorded as a fault and gives a placeholder, so that reading goes on to the end.
"""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import TypeVar

from replanner.tables.cells.dates import TimeParts, parse_time_parts
from replanner.tables.cells.numbers import parse_number, split_list, without_unit
from replanner.tables.cells.zones import NO_ZONE, parse_zone, to_utc
from replanner.tables.reading.columns import DAY_WORDS, TIMEZONE, Column
from replanner.tables.reading.table import Table
from replanner.tables.sheet import DateCell, Line, UnsavedFormula
from replanner.text.words import folded, heading_key, quoted, words_of
from replanner.times import LONG_AGO

END_OF_DAY = timedelta(hours=23, minutes=59, seconds=59)

_BLANK = ("", "-", "\u2013", "\u2014")
_YES_OR_NO = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "sim", "s", "verdadeiro", "ja", "j", "sann"), True),
    **dict.fromkeys(("no", "n", "false", "0", "nao", "falso", "nei", "usann", ""), False),
}
_TICKS = ("\u2713", "\u2714", "\u2611", "\u2705")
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
    def __init__(self, table: Table, line: Line, *, is_quiet: bool = False) -> None:
        self.table = table
        self.line = line
        self._is_quiet = is_quiet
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

    def is_stated(self, column: Column) -> bool:
        """Whether the cell holds more than a dash."""
        return self.cell(column) not in _BLANK

    def quietly(self) -> "Row":
        """The same row, for reading cells that need not be valid. Its faults are not reported."""
        return Row(self.table, self.line, is_quiet=True)

    def note(self, message: str) -> None:
        if not self._is_quiet:
            self.table.findings.notes.append(f"{self.where}: {message}")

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
        self.refuse_units(column, _OTHER_UNITS, "hours")
        entries = split_list(cell, self.table.conventions.decimal) if lists else [cell]
        return tuple(self._hours(column, entry, lists=lists) for entry in entries)

    def refuse_units(self, column: Column, other_units: Iterable[str], unit: str) -> None:
        """Record a fault if the column's heading has any of these words, since nothing is converted."""
        if not set(words_of(self._heading(self._index(column)))).isdisjoint(other_units):
            self.fault(column, f"must be in {unit}, and its heading says otherwise")

    def choice(self, column: Column, meanings: Mapping[str, _Meaning]) -> _Meaning | None:
        """The meaning of the word in the cell, or None if it is empty or not in `meanings`."""
        return meanings.get(folded(self._filled(column))) if self.cell(column) else None

    def yes_or_no(self, column: Column) -> bool | None:
        return self.cell(column).startswith(_TICKS) or self.choice(column, _YES_OR_NO)

    def parsed(self, column: Column, parse: Callable[[str], _Meaning]) -> _Meaning | None:
        """What `parse` makes of the cell, or None if it raises a ValueError."""
        try:
            return parse(self._filled(column))
        except ValueError as error:
            self.fault(column, str(error))
            return None

    def zone(self, column: Column) -> str | None:
        return self.parsed(column, parse_zone)

    def table_zone(self, column: Column) -> str:
        """The zone of the column's local times."""
        if (zone := self._zone_of(column)) is None:
            self.fault(column, NO_ZONE)
        return zone or "UTC"

    def days(self, column: Column, *, lists: bool = False) -> tuple[date, ...]:
        """One date, or with `lists` several."""
        cell, style = self._filled(column), self.table.date_style(self._index(column) or 0, lists)
        days = []
        for entry in split_list(cell) if lists else [cell]:
            try:
                if (day := parse_time_parts(entry, style).day) is None:
                    raise ValueError("has no date")
                days.append(day)
            except ValueError as error:
                self._fault_in(column, entry, error)
        return tuple(days)

    def time(
        self, column: Column, default_clock: timedelta | None = None, day: date | None = None
    ) -> datetime:
        """The time in UTC. `default_clock` and `day` fill in what the cell does not state."""
        self._filled(column)
        time_parts, conventions = self.time_parts(column), self.table.conventions
        if (zone := self._zone_of(column)) != conventions.timezone:
            conventions = replace(conventions, timezone=zone)
        day, clock = time_parts.day or day, default_clock if time_parts.clock is None else time_parts.clock
        try:
            if day is None or clock is None or time_parts.weekdays:
                raise ValueError("has no time of day" if day and clock is None else "has no date")
            return to_utc(day, clock, time_parts.utc_offset, conventions)
        except ValueError as error:
            if self.table.companion_column(column) not in self._faulty:
                self.fault(column, str(error))
            return LONG_AGO

    def time_after(
        self, column: Column, earlier: Column, begins: datetime, default_clock: timedelta | None = None
    ) -> datetime:
        """The end of what `begins` at the time in `earlier`. With no date, 22:00 to 06:00 is overnight."""
        if (day := self.time_parts(earlier).day) is None:
            return begins
        ends = self.time(column, default_clock, day)
        if self.is_valid and ends <= begins and self.time_parts(column).day is None:
            return self.time(column, default_clock, day + timedelta(days=day < day.max))
        return ends

    def weekly_parts(self, column: Column) -> TimeParts:
        """The weekdays and the time of day of what has no date, from whichever columns state them."""
        indexes = (
            self._index(column),
            self.table.companion_column(column),
            self.table.header.weekday_column(),
        )
        parts = [self._time_parts_at(index) for index in indexes]
        timed = next((each for each in parts if each.clock is not None), TimeParts())
        return timed._replace(weekdays=next((each.weekdays for each in parts if each.weekdays), frozenset()))

    def time_parts(self, column: Column) -> TimeParts:
        """The parts of a time, joined from two columns if the table splits it."""
        own, other = self._time_parts_at(self._index(column)), self.table.companion_column(column)
        if other is None or (own.day and (own.clock or heading_key(self._heading(other)) in DAY_WORDS)):
            return own
        day, clock, utc_offset, _ = self._time_parts_at(other)
        if own.day and not day and clock is not None:
            return TimeParts(own.day, clock, own.utc_offset if utc_offset is None else utc_offset)
        return own._replace(day=day, weekdays=frozenset()) if day and not own.day else own

    def _zone_of(self, column: Column) -> str | None:
        """The zone that the heading names, or else the row, or else the conventions."""
        if {"utc", "gmt"}.intersection(words_of(self._heading(self._index(column)))):
            return "UTC"
        own = self.quietly().zone(TIMEZONE) if self.cell(TIMEZONE) else None
        return own or self.table.conventions.timezone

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
            self._fault_in(column, text, error)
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

    def _fault_in(self, column: Column, entry: str, error: ValueError) -> None:
        which = f"has {quoted(entry)}, which " if entry != self.cell(column) else ""
        self.fault(column, f"{which}{error}")

    def _fault_at(self, index: int | None, fault: str) -> None:
        is_first = index not in self._faulty
        self._faulty.add(index)
        if is_first and not self._is_quiet:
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
