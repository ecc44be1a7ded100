"""The products, installations or routes that a row may name."""

from collections.abc import Iterable
from functools import cache

from replanner.tables.reading.columns import Column
from replanner.tables.reading.row import Row
from replanner.text.words import listed, normalised, suggestion

_MAX_NAMES_LISTED = 8


class KnownNames:
    """Matches a cell to a `known` name, ignoring case. If none is known, any name is accepted."""

    def __init__(self, known: Iterable[str], complaint: str) -> None:
        self.known = dict.fromkeys(known)
        self._complaint = complaint
        self._spellings = {_key(name): name for name in self.known}
        self._hint = cache(self._hint_for)

    def spelling(self, name: str) -> str | None:
        return name if name in self.known else self._spellings.get(_key(name))

    def read(self, row: Row, column: Column) -> str:
        name = row.name(column)
        if (spelling := self.spelling(name)) is None and self.known:
            row.fault(column, self._complaint + self._hint(name))
        return spelling or name

    def _hint_for(self, name: str) -> str:
        choices = f" ({listed(self.known)})" if len(self.known) <= _MAX_NAMES_LISTED else ""
        return suggestion(name, self.known) or choices


def _key(name: str) -> str:
    return " ".join(normalised(name).casefold().split())
