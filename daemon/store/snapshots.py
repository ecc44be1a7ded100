"""Reads and writes snapshots of the state, and reads the events that follow one."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection, delete, insert, select, update

from daemon.store import schema
from replanner.times import format_time, parse_time

_table = schema.snapshots
_ROWS_PER_FETCH = 5000


class SnapshotHeader(NamedTuple):
    """All of a snapshot but its events."""

    sequence: int = 0
    """The sequence number of the last event that it reflects."""
    events_applied: int = 0
    latest_time: datetime | None = None
    forgotten_before: datetime | None = None
    starts_history: bool = False
    """Whether retention has begun to remove what came before it."""


class StoredEvent(NamedTuple):
    sequence: int
    received_at: str
    body: str


def headers(connection: Connection) -> list[SnapshotHeader]:
    """Every snapshot's header, oldest first."""
    query = select(*(_table.c[name] for name in SnapshotHeader._fields)).order_by(_table.c.sequence)
    return [
        SnapshotHeader(sequence, applied, latest and parse_time(latest), floor and parse_time(floor), starts)
        for sequence, applied, latest, floor, starts in connection.execute(query)
    ]


def packed_events(connection: Connection, header: SnapshotHeader) -> bytes:
    query = select(_table.c.events).where(_table.c.sequence == header.sequence)
    return bytes(connection.execute(query).scalar_one())


def events_after(connection: Connection, sequence: int) -> Iterator[StoredEvent]:
    """The events after `sequence`, in order of arrival."""
    columns = schema.events.c
    query = select(columns.sequence, columns.received_at, columns.body).order_by(columns.sequence)
    while rows := connection.execute(query.where(columns.sequence > sequence).limit(_ROWS_PER_FETCH)).all():
        yield from map(StoredEvent._make, rows)
        sequence = rows[-1].sequence


def put(connection: Connection, header: SnapshotHeader, events: bytes) -> None:
    """Save a snapshot, replacing any with the same sequence number."""
    remove(connection, header)
    fields = {
        name: format_time(value) if isinstance(value, datetime) else value
        for name, value in header._asdict().items()
    }
    connection.execute(insert(_table), fields | {"events": events})


def remove(connection: Connection, header: SnapshotHeader) -> None:
    connection.execute(delete(_table).where(_table.c.sequence == header.sequence))


def start_history_at(connection: Connection, header: SnapshotHeader) -> None:
    connection.execute(delete(_table).where(_table.c.sequence < header.sequence))
    connection.execute(update(_table).where(_table.c.sequence == header.sequence), {"starts_history": True})
