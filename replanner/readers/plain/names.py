"""The products, installations or routes that a row may name."""

from collections.abc import Iterable
from functools import cache

from replanner.readers.columns import Column
from replanner.readers.row import Row
from replanner.readers.sheet import tidied
from replanner.words import listed, suggestion

_FEW = 8


class Names:
    """A name may be written in any case. With none `known`, any name will do."""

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
        return suggestion(name, self.known) or (f" ({listed(self.known)})" if len(self.known) <= _FEW else "")


def _key(name: str) -> str:
    return " ".join(tidied(name).casefold().split())
