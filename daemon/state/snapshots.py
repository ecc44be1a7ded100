"""A snapshot is the events that still count, as gzipped JSON Lines. They fold into the same state again."""

import gzip
from collections.abc import Iterable, Sequence
from datetime import timedelta

from sqlalchemy import Connection

from daemon.store import Store
from daemon.store import snapshots as stored
from daemon.store.snapshots import SnapshotHeader
from replanner.events import Event, encode, restore
from replanner.state import State

_QUICK_COMPRESSION = 3


def save(store: Store, header: SnapshotHeader, state: State, spacing: timedelta) -> None:
    """Saves a snapshot. One earlier snapshot stays for each `spacing`, where history can later be cut."""
    packed = _packed(state.events())
    with store.writing() as connection:
        earlier = stored.headers(connection)
        if earlier and not _should_stay(earlier, spacing):
            stored.remove(connection, earlier[-1])
        starts = any(each.starts_history and each.sequence == header.sequence for each in earlier)
        stored.put(connection, header._replace(starts_history=starts), packed)


def events_of(connection: Connection, header: SnapshotHeader) -> list[Event]:
    """The empty `SnapshotHeader()` stands for the time before any event."""
    if not header.sequence:
        return []
    lines = gzip.decompress(stored.packed_events(connection, header)).splitlines()
    return [restore(line.decode()) for line in lines]


def state_of(connection: Connection, header: SnapshotHeader) -> State:
    state = State(events_of(connection, header))
    # The event that set the clock may no longer count.
    state.latest_time, state.forgotten_before = header.latest_time, header.forgotten_before
    return state


def start_of_history(headers: Sequence[SnapshotHeader]) -> SnapshotHeader:
    """The snapshot after which the store has every event."""
    return headers[0] if headers and headers[0].starts_history else SnapshotHeader()


def _packed(events: Iterable[Event]) -> bytes:
    return gzip.compress("".join(f"{encode(event)}\n" for event in events).encode(), _QUICK_COMPRESSION)


def _should_stay(headers: Sequence[SnapshotHeader], spacing: timedelta) -> bool:
    """Whether the last of them should stay once there is a newer."""
    *earlier, last = headers
    if last.forgotten_before is None:
        return False
    previous = earlier[-1].forgotten_before if earlier else None
    return previous is None or last.forgotten_before - previous >= spacing
