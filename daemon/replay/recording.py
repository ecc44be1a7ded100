"""A stretch of the stored history, as the daemon came to know it."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection

from daemon.config import Settings
from daemon.history.snapshots import start_of_history, state_of
from daemon.store.opening import open_for_reading
from daemon.store.snapshots import Heading, events_after, headings
from replanner.errors import InputError
from replanner.rolling.decoding import restore
from replanner.rolling.events import Event
from replanner.rolling.state import State
from replanner.rolling.times import format_time, parse_time


class Heard(NamedTuple):
    at: datetime
    """The daemon's time when the event was stored."""
    event: Event


class Recording(NamedTuple):
    start: datetime
    end: datetime
    state: State
    """What the events before `start` had left."""
    events: list[Heard]


def read_recording(settings: Settings, start: datetime | None, end: datetime | None) -> Recording:
    """By default, all that the store has. It is read in one go, so the daemon may go on cutting history."""
    with open_for_reading(settings.store) as store, store.reading() as connection:
        oldest = start_of_history(headings(connection))
        state, events, first = state_of(connection, oldest), [], None
        for heard in _heard_after(connection, oldest, settings.planning.clock == "wall"):
            first = first or heard.at
            if end and heard.at > end:
                break
            if start and heard.at < start:
                state.apply(heard.event)
            else:
                events.append(heard)
    if first is None:
        raise InputError("the store holds no events to replay")
    if start and start < first and oldest.starts_history:
        raise InputError(f"--from: retention has removed the history before {format_time(first)}")
    if end and end < first:
        raise InputError(f"--until: the stored history begins later, at {format_time(first)}")
    if start and not (end or events):
        raise InputError("--from: the stored history ends earlier; give --until to sail on without events")
    return Recording(max(start or first, first), end or events[-1].at, state, events)


def _heard_after(connection: Connection, oldest: Heading, by_wall_clock: bool) -> Iterator[Heard]:
    now = None if by_wall_clock else oldest.latest_time
    for _, received_at, body in events_after(connection, oldest.sequence):
        event = restore(body)
        if by_wall_clock or not (event.own and now):
            time = parse_time(received_at) if by_wall_clock else event.time
            now = max(now or time, time)
        yield Heard(now or event.time, event)
