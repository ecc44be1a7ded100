"""Infers a column's convention, such as its decimal mark, from the cells that can be read in only one way."""

from collections.abc import Collection, Iterable
from typing import Generic, NamedTuple, TypeVar

from replanner.text.words import quoted

_Convention = TypeVar("_Convention", bound=str)


class Inferred(NamedTuple, Generic[_Convention]):
    """A column's convention, or None if its cells do not decide it."""

    convention: _Convention | None
    conflict: str = ""
    """If the cells conflict, a clause that says so, to append to an error message."""


def infer_convention(
    cells: Iterable[tuple[str, Collection[_Convention]]], stated: _Convention | None
) -> Inferred[_Convention]:
    """The convention that the cells show and that agrees with any `stated` one.

    Each cell comes with the conventions under which it can be read.
    """
    examples: dict[_Convention, str] = {}
    for cell, conventions in cells:
        if len(conventions) == 1:
            examples.setdefault(next(iter(conventions)), cell)
    if stated is not None and (stated in examples or not examples):
        return Inferred(stated)
    if len(examples) != 1:
        both = " and ".join(map(quoted, examples.values()))
        return Inferred(None, both and f", as the column has both {both}")
    [(shown, example)] = examples.items()
    if stated is None:
        return Inferred(shown)
    return Inferred(None, f", as {stated} was stated but the column has {quoted(example)}")
