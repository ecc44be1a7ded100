"""The events that wait for something not yet seen, and what a misspelt name may have meant."""

import heapq
from bisect import bisect_left
from collections.abc import Iterable
from difflib import get_close_matches
from functools import cache
from typing import cast

from typing_extensions import TypedDict

from daemon.state.queries import PastEvent
from replanner.events import as_json
from replanner.settings import Settings
from replanner.state import Names, State

_NEIGHBOURS = 20


class Awaited(TypedDict):
    """What an event names, and has not been seen."""

    kind: str
    """`order`, `vessel`, `trip`, `route`, `installation`, or the `event` that a retraction names."""
    name: str
    did_you_mean: str | None
    """A known name that is much like it."""


class WaitingEvent(TypedDict):
    event: PastEvent
    waits_for: list[Awaited]


class WaitingList(TypedDict):
    count: int
    """Of all the events that wait."""
    events: list[WaitingEvent]
    """One page of them, oldest first."""


def waiting_list(state: State, settings: Settings, limit: int, offset: int) -> WaitingList:
    """Oldest first."""
    names = Names(state, settings)

    @cache
    def spellings(field: str) -> _Spellings:
        return _Spellings(names.seen(field))

    waiting = list(names.waiting())
    page = heapq.nsmallest(offset + limit, waiting, key=lambda event: event.rank)[offset:]
    entries: list[WaitingEvent] = [
        {
            "event": cast(PastEvent, as_json(event)),
            "waits_for": [
                {"kind": field, "name": name, "did_you_mean": spellings(field).closest(name)}
                for field, name in names.awaited_by(event).items()
            ],
        }
        for event in page
    ]
    return {"count": len(waiting), "events": entries}


class _Spellings:
    """Finds the known name closest to a misspelt one. Comparing it with every order would take seconds.

    A typo leaves the start or the end intact, so the right name sorts near it, read forwards or backwards.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self._names = {name.casefold(): name for name in names}
        self._forwards = sorted(self._names)
        self._backwards = sorted(name[::-1] for name in self._names)

    def closest(self, name: str) -> str | None:
        name = name.casefold()
        near = _around(self._forwards, name) + [each[::-1] for each in _around(self._backwards, name[::-1])]
        return next((self._names[match] for match in get_close_matches(name, near, n=1, cutoff=0.7)), None)


def _around(ordered: list[str], name: str) -> list[str]:
    place = bisect_left(ordered, name)
    return ordered[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS]
