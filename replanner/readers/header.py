"""Finds a table's header, under any title, and its columns in it."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from replanner.readers.columns import CLOCK_WORDS, DAY_WORDS, HOURS, Column
from replanner.readers.sheet import HEADER_ROWS, Line, Sheet
from replanner.words import heading_key, listed, nearest, quoted

_HALF = re.compile(
    "^(?:{0})|(?:{0})$".format("|".join(sorted(CLOCK_WORDS + DAY_WORDS, key=len, reverse=True)))
)


class Header(NamedTuple):
    at: int
    """Among the sheet's lines."""
    line: Line
    places: dict[str, list[int]]
    """By column. More than one is a fault."""

    def has(self, *columns: Column) -> bool:
        return all(column.name in self.places for column in columns)

    def unclaimed(self) -> dict[int, str]:
        claimed = {place for places in self.places.values() for place in places}
        return {place: cell for place, cell in enumerate(self.line.cells) if cell and place not in claimed}

    def misspelling_of(self, column: Column) -> str | None:
        others = self.unclaimed().values()
        return next((cell for cell in others if nearest(heading_key(cell), column.headings)), None)

    def other_half(self, column: Column) -> int | None:
        """The time of day for a column of dates, or the reverse: `Due time`, or a bare `Time` next to it."""
        place = self.places[column.name][0]
        keys = {at: heading_key(cell) for at, cell in self.unclaimed().items()}
        stem = _HALF.sub("", heading_key(self.line.cells[place]))
        stems = {stem, *column.headings, *column.vague_headings} - {""}
        named = [at for at, key in keys.items() if _HALF.search(key) and _HALF.sub("", key) in stems]
        beside = [place + 1] if keys.get(place + 1) in CLOCK_WORDS else []
        days = sorted((at for at, key in keys.items() if key in DAY_WORDS), key=lambda at: abs(at - place))
        return next(iter(named + beside + days), None)

    def faults(self, required: Sequence[Column], place: str) -> Iterator[str]:
        where = f"{place}, row {self.line.number}"
        for column in required:
            if not self.has(column):
                wanted = repr(column.name) + (" or 'closes'" if column is HOURS else "")
                yield f"{where}: the header lacks {wanted}{self._hint(column)}"
        for name, places in self.places.items():
            if len(places) > 1:
                both = " and ".join(quoted(self.line.cells[at]) for at in places)
                yield f"{where}: the header has {name!r} twice, as {both}: rename one"

    def _hint(self, lacking: Column) -> str:
        if near := self.misspelling_of(lacking):
            return f" (did you mean it by {quoted(near)}?)"
        others = self.unclaimed().values()
        return f" (if it is among {listed(others)}, rename that)" if others else ""


def find_header(sheet: Sheet, columns: Sequence[Column]) -> Header:
    """The first of the top rows that names most of `columns`."""
    headers = (Header(at, line, _places(line, columns)) for at, line in enumerate(sheet.lines[:HEADER_ROWS]))
    return max(headers, key=lambda header: len(header.places), default=Header(0, Line(1, ()), {}))


def _places(line: Line, columns: Sequence[Column]) -> dict[str, list[int]]:
    keys = {at: heading_key(cell) for at, cell in enumerate(line.cells) if cell}
    places = {column.name: [at for at, key in keys.items() if key in column.headings] for column in columns}
    for column in columns:
        taken = {at for found in places.values() for at in found}
        free = {at: key for at, key in keys.items() if at not in taken and key in column.vague_headings}
        if free and not places[column.name]:
            best = min(free.values(), key=column.vague_headings.index)
            places[column.name] = [at for at, key in free.items() if key == best]
    return {name: found for name, found in places.items() if found}
