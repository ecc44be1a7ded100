"""The products, installations or routes that a row may name."""

from collections.abc import Iterable
from functools import cache

from replanner.tables.reading.columns import Column
from replanner.tables.reading.row import Row
from replanner.text.words import listed, normalised, quoted, suggestion

_MAX_NAMES_LISTED = 8


class KnownNames:
    """Matches a cell to a `known` name, ignoring case. If none is known, any name is accepted.

    Unless the names are `complete`, another one gets a note, once, in place of a fault.
    """

    def __init__(self, known: Iterable[str], complaint: str = "", *, complete: bool = True) -> None:
        self.known = dict.fromkeys(known)
        self._complaint = complaint
        self._complete = complete
        self._spellings = {_key(name): name for name in self.known}
        self._hint = cache(self._hint_for)
        self._noted: set[str] = set()

    def spelling(self, name: str) -> str:
        """The name as it is known, or else as it is given."""
        return name if name in self.known else self._spellings.get(_key(name), name)

    def read(self, row: Row, column: Column) -> str:
        return self.checked(row.name(column), row, column)

    def checked(self, name: str, row: Row, column: Column) -> str:
        """The known spelling of a name that is the cell, or one of a list in it."""
        is_listed, name = name != row.name(column), self.spelling(name)
        if name in self.known or not self.known:
            return name
        if self._complete:
            which = f"has {quoted(name)}, which " if is_listed else ""
            row.fault(column, which + self._complaint + self._hint(name))
        elif name not in self._noted:
            self._noted.add(name)
            row.note(f"{quoted(name)} is not known here, and is taken as it is{self._hint(name)}")
        return name

    def _hint_for(self, name: str) -> str:
        choices = f" ({listed(self.known)})" if len(self.known) <= _MAX_NAMES_LISTED else ""
        return suggestion(name, self.known) or choices


def _key(name: str) -> str:
    return " ".join(normalised(name).casefold().split())
