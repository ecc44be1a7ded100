"""Finds a table's header row, below any title, and the columns in it."""

import re
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from replanner.tables.reading.columns import (
    CLOCK_WORDS,
    DAY_WORDS,
    HOURS,
    VESSEL_TERMS,
    WEEKDAY_WORDS,
    Column,
)
from replanner.tables.sheet import HEADER_SEARCH_ROWS, Line, Sheet
from replanner.text.words import heading_key, listed, nearest, quoted

_TIME_WORD = re.compile(
    "^(?:{0})|(?:{0})$".format("|".join(sorted(CLOCK_WORDS + DAY_WORDS, key=len, reverse=True)))
)


class Header(NamedTuple):
    line_index: int
    """Its index among the sheet's lines."""
    line: Line
    indexes: dict[str, list[int]]
    """The indexes of the cells that head each column. More than one is a fault."""

    def has(self, *columns: Column) -> bool:
        return all(column.name in self.indexes for column in columns)

    def key_of(self, column: Column) -> str:
        """The heading by which the column was found, as a key. Empty if there is no such column."""
        return heading_key(self.line.cells[self.indexes[column.name][0]]) if self.has(column) else ""

    def unmatched(self) -> dict[int, str]:
        """The headings that match no column, by index."""
        claimed = {index for indexes in self.indexes.values() for index in indexes}
        return {index: cell for index, cell in enumerate(self.line.cells) if cell and index not in claimed}

    def misspelling_of(self, column: Column) -> str | None:
        others = self.unmatched().values()
        return next((cell for cell in others if nearest(heading_key(cell), column.headings)), None)

    def companion_column(self, column: Column) -> int | None:
        """The index of the column that completes a date or a time: `Due time`, or `Time` next to `Due`."""
        index = self.indexes[column.name][0]
        keys = {at: heading_key(cell) for at, cell in self.unmatched().items()}
        stem = _TIME_WORD.sub("", heading_key(self.line.cells[index]))
        stems = {stem, *column.headings, *column.fallback_headings} - {""}
        timed = {at: _TIME_WORD.sub("", key) for at, key in keys.items() if _TIME_WORD.search(key)}
        named = [at for at, other_stem in timed.items() if other_stem in stems]
        is_weekday = heading_key(self.line.cells[index]) in WEEKDAY_WORDS
        clock_words = (*CLOCK_WORDS, "at") if is_weekday else CLOCK_WORDS
        beside = [index + 1] if keys.get(index + 1) in clock_words else []
        days = sorted((at for at, key in keys.items() if key in DAY_WORDS), key=lambda at: abs(at - index))
        return next(iter(named + beside + days), None)

    def weekday_column(self) -> int | None:
        return next((at for at, cell in self.unmatched().items() if heading_key(cell) in WEEKDAY_WORDS), None)

    def faults(self, required: Sequence[Column], location: str) -> Iterator[str]:
        where = f"{location}, row {self.line.number}"
        for column in required:
            if not self.has(column):
                wanted = repr(column.name) + (" or 'closes'" if column is HOURS else "")
                yield f"{where}: the header lacks {wanted}{self._hint(column)}"
        for name, indexes in self.indexes.items():
            if len(indexes) > 1:
                both = " and ".join(quoted(self.line.cells[at]) for at in indexes)
                yield f"{where}: the header has {name!r} twice, as {both}: rename one"

    def _hint(self, lacking: Column) -> str:
        if near := self.misspelling_of(lacking):
            return f" (did you mean it by {quoted(near)}?)"
        others = self.unmatched().values()
        return f" (if it is among {listed(others)}, rename that)" if others else ""


def find_header(sheet: Sheet, columns: Sequence[Column]) -> Header:
    """The row near the top that names most of `columns`; the first, if several tie."""
    top = sheet.lines[:HEADER_SEARCH_ROWS]
    known = {key for column in columns for key in column.headings + column.fallback_headings}
    headers = (Header(at, line, _indexes(line, columns, known)) for at, line in enumerate(top))
    return max(headers, key=lambda header: len(header.indexes), default=Header(0, Line(1, ()), {}))


@lru_cache(maxsize=4096)
def _key(heading: str) -> str:
    """What is in brackets is mostly a unit, but in `Speed (max)` and `Fuel (sailing)` it names the column."""
    if "(" in heading:
        with_aside = heading_key(re.sub(r"\(([^(),]*)[^()]*\)", r" \1 ", heading[:200], count=1))
        if any(with_aside in column.headings for column in VESSEL_TERMS):
            return with_aside
    return heading_key(heading)


def _indexes(line: Line, columns: Sequence[Column], known: Container[str]) -> dict[str, list[int]]:
    if not (keys := {at: key for at, cell in enumerate(line.cells) if (key := _key(cell)) in known}):
        return {}
    indexes = {column.name: [at for at, key in keys.items() if key in column.headings] for column in columns}
    for column in columns:
        taken = {at for found in indexes.values() for at in found}
        free = {at: key for at, key in keys.items() if at not in taken and key in column.fallback_headings}
        if free and not indexes[column.name]:
            best = min(free.values(), key=column.fallback_headings.index)
            indexes[column.name] = [at for at, key in free.items() if key == best]
    return {name: found for name, found in indexes.items() if found}
