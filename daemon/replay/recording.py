"""A period of the stored history, with the time at which the daemon received each event."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection

from daemon.config import Settings
from daemon.state import start_of_history, state_of
from daemon.store import open_for_reading
from daemon.store.snapshots import SnapshotHeader, events_after, headers
from replanner.errors import InputError
from replanner.events import Event, restore
from replanner.state import FIRST_CONFIGURED, State
from replanner.times import format_time, parse_time


class RecordedEvent(NamedTuple):
    at: datetime
    """The daemon's time when the event was stored."""
    event: Event


class Recording(NamedTuple):
    start: datetime
    end: datetime
    state: State
    """What the events before `start` had left."""
    events: list[RecordedEvent]


def read_recording(settings: Settings, start: datetime | None, end: datetime | None) -> Recording:
    """By default, all that the store has. It is read in one go, so the daemon may go on cutting history."""
    with open_for_reading(settings.store) as store, store.reading() as connection:
        oldest = start_of_history(headers(connection))
        state, events, first = state_of(connection, oldest), [], None
        for recorded in _recorded_after(connection, oldest, settings.planning.clock == "wall"):
            if recorded.event.own and recorded.event.time == FIRST_CONFIGURED:
                # It holds for all that came before it too, as in a store of format 0001.
                state.apply(recorded.event)
                continue
            first = first or recorded.at
            if end and recorded.at > end:
                if state.about("rates"):
                    break
                continue
            if start and recorded.at < start:
                state.apply(recorded.event)
            else:
                events.append(recorded)
    if first is None:
        raise InputError("the store holds no events to replay")
    if start and start < first and oldest.starts_history:
        raise InputError(f"--from: retention has removed the history before {format_time(first)}")
    if end and end < first:
        raise InputError(f"--until: the stored history begins later, at {format_time(first)}")
    if start and not (end or events):
        raise InputError("--from: the stored history ends earlier; give --until to sail on without events")
    return Recording(max(start or first, first), end or events[-1].at, state, events)


def _recorded_after(
    connection: Connection, oldest: SnapshotHeader, by_wall_clock: bool
) -> Iterator[RecordedEvent]:
    now = None if by_wall_clock else oldest.latest_time
    for _, received_at, body in events_after(connection, oldest.sequence):
        event = restore(body)
        if by_wall_clock or not (event.own and now):
            time = parse_time(received_at) if by_wall_clock else event.time
            now = max(now or time, time)
        yield RecordedEvent(now or event.time, event)
