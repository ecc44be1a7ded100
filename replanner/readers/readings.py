"""Settles a column's convention from those of its cells that can be read in one way only."""

from collections.abc import Collection, Iterable
from typing import Generic, NamedTuple, TypeVar

from replanner.words import quoted

_Convention = TypeVar("_Convention", bound=str)


class Settled(NamedTuple, Generic[_Convention]):
    convention: _Convention | None
    doubt: str = ""
    """Why there is none, where that is not plain. It can follow a clause."""


def settle(
    cells: Iterable[tuple[str, Collection[_Convention]]], stated: _Convention | None
) -> Settled[_Convention]:
    """Each cell comes with the conventions under which it can be read."""
    witnesses: dict[_Convention, str] = {}
    for cell, conventions in cells:
        if len(conventions) == 1:
            witnesses.setdefault(next(iter(conventions)), cell)
    if stated is not None and (stated in witnesses or not witnesses):
        return Settled(stated)
    if len(witnesses) != 1:
        both = " and ".join(map(quoted, witnesses.values()))
        return Settled(None, both and f", as the column has both {both}")
    [(shown, witness)] = witnesses.items()
    if stated is None:
        return Settled(shown)
    return Settled(None, f", as {stated} was stated but the column has {quoted(witness)}")
