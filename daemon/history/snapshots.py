"""A snapshot is the events that still count, as gzipped JSON Lines. They fold into the same state again."""

import gzip
from collections.abc import Iterable, Sequence
from datetime import timedelta

from sqlalchemy import Connection

from daemon.store import snapshots as stored
from daemon.store.snapshots import Heading
from daemon.store.store import Store
from replanner.rolling.decoding import restore
from replanner.rolling.events import Event, encode
from replanner.rolling.state import State

_QUICK_COMPRESSION = 3


def save(store: Store, heading: Heading, state: State, spacing: timedelta) -> None:
    """Of earlier snapshots, one for each `spacing` stays: history can later be cut at any of them."""
    packed = _packed(state.events())
    with store.writing() as connection:
        earlier = stored.headings(connection)
        if earlier and not _is_milestone(earlier, spacing):
            stored.remove(connection, earlier[-1])
        starts = any(each.starts_history and each.sequence == heading.sequence for each in earlier)
        stored.put(connection, heading._replace(starts_history=starts), packed)


def events_of(connection: Connection, heading: Heading) -> list[Event]:
    """The empty `Heading()` stands for the time before any event."""
    if not heading.sequence:
        return []
    return [
        restore(line.decode())
        for line in gzip.decompress(stored.packed_events(connection, heading)).splitlines()
    ]


def state_of(connection: Connection, heading: Heading) -> State:
    state = State(events_of(connection, heading))
    # The event that set the clock may no longer count.
    state.latest_time = heading.latest_time
    return state


def start_of_history(headings: Sequence[Heading]) -> Heading:
    """The store has every event that came after this."""
    return headings[0] if headings and headings[0].starts_history else Heading()


def _packed(events: Iterable[Event]) -> bytes:
    return gzip.compress("".join(f"{encode(event)}\n" for event in events).encode(), _QUICK_COMPRESSION)


def _is_milestone(headings: Sequence[Heading], spacing: timedelta) -> bool:
    """Whether the last of them should stay once there is a newer."""
    *earlier, last = headings
    if last.forgotten_before is None:
        return False
    previous = earlier[-1].forgotten_before if earlier else None
    return previous is None or last.forgotten_before - previous >= spacing
