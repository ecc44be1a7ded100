"""The stored events, folded. The state in memory is never ahead of the store."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection

from daemon.clock import wall_time
from daemon.history.lateness import possible_repeats, resurrections
from daemon.history.snapshots import start_of_history, state_of
from daemon.store.records import EventRecord, Message, Position, Rejection
from daemon.store.snapshots import Heading, events_after, headings
from daemon.store.store import Store
from replanner.rolling.decoding import restore
from replanner.rolling.events import Event, Rank, encode
from replanner.rolling.history import forget_history
from replanner.rolling.settings import Settings
from replanner.rolling.state import State
from replanner.rolling.times import format_time


class Arrival(NamedTuple):
    sequence: int
    at: float
    """On the `time.monotonic` clock."""
    event: Event


@dataclass(frozen=True)
class Snapshot:
    """Never changes once made, so any thread may read it without a lock."""

    state: State
    sequence: int
    """That of the last event stored."""
    events_applied: int
    """The count of events ever stored, less the daemon's own."""
    news: tuple[Arrival, ...]
    """The events that no published plan reflects yet."""
    forgotten_before: datetime | None = None
    edits: int = 0
    """Rises with each change of state that no stored event records, and that therefore has to be saved."""

    @property
    def waited_seconds(self) -> float:
        return time.monotonic() - self.news[0].at if self.news else 0.0

    @property
    def heading(self) -> Heading:
        return Heading(self.sequence, self.events_applied, self.state.latest_time, self.forgotten_before)


@dataclass
class Entry:
    """One transaction in the making. Its `state` has the events added so far."""

    state: State
    _known: set[tuple[str, str]]
    _too_late: dict[Rank, str]
    events: list[Event] = field(default_factory=list)
    bodies: list[str] = field(default_factory=list)
    """The JSON of each event."""
    rejections: list[Rejection] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)

    def repeats(self, event: Event) -> bool:
        return (event.source, event.id) in self._known

    def too_late(self, event: Event) -> str | None:
        """Why what has been forgotten rules the event out, if it does."""
        return self._too_late.get(event.rank) if self._too_late else None

    def add(self, event: Event, body: str | None = None) -> None:
        """`body` is what the event was decoded from. Writing it anew would be a fifth of the work."""
        self.bodies.append(body or encode(event))
        self._known.add((event.source, event.id))
        self.events.append(event)
        self.state.apply(event)


class Ledger:
    def __init__(self, store: Store, planned_through: int) -> None:
        """`planned_through` is the sequence number of the last event that the stored plan reflects."""
        self.store = store
        self._writer = threading.RLock()
        with store.reading() as connection:
            saved = headings(connection) or [Heading()]
            self.snapshot = _resumed(connection, saved[-1], planned_through)
        self.restored_from = saved[-1].sequence
        self._removed_before = start_of_history(saved).forgotten_before

    @contextmanager
    def entry(self, offered: Sequence[Event], positions: Sequence[Position] = ()) -> Iterator[Entry]:
        """What the block adds, of `offered`, commits together with `positions`, or not at all."""
        arrived = time.monotonic()
        with self._writer:
            before = self.snapshot
            known = self.store.known({(event.source, event.id) for event in offered})
            entry = Entry(before.state.copy(), known, self._too_late(offered, known))
            yield entry
            first = before.sequence + 1
            arrivals = [Arrival(number, arrived, event) for number, event in enumerate(entry.events, first)]
            self.store.add_events(
                _records(arrivals, entry.bodies), entry.rejections, entry.messages, positions
            )
            self.snapshot = replace(
                before,
                state=entry.state,
                sequence=before.sequence + len(arrivals),
                events_applied=before.events_applied + sum(not event.own for event in entry.events),
                news=before.news + tuple(arrivals),
            )

    def add_own(self, derive: Callable[[State], Sequence[Event]]) -> Snapshot:
        """Store the events that follow from the state, with no other event coming between."""
        with self._writer:
            events = derive(self.snapshot.state)
            with self.entry(events) as entry:
                for event in events:
                    if entry.repeats(event):
                        entry.state.apply(event)
                    else:
                        entry.add(event)
            if len(entry.events) < len(events):
                self.snapshot = replace(self.snapshot, edits=self.snapshot.edits + 1)
            return self.snapshot

    def mark_planned(self, through_sequence: int) -> None:
        with self._writer:
            news = self.snapshot.news
            planned = max(0, through_sequence + 1 - news[0].sequence) if news else 0
            self.snapshot = replace(self.snapshot, news=news[planned:])

    def forget_history(self, settings: Settings, now: datetime) -> None:
        """From memory. The next snapshot makes it last, and retention follows much later."""
        with self._writer:
            before = self.snapshot
            floor = forget_history(state := before.state.copy(), settings, now)
            floor = max(floor, before.forgotten_before or floor)
            self.snapshot = replace(before, state=state, forgotten_before=floor, edits=before.edits + 1)

    def refuse_before(self, time: datetime | None) -> None:
        """Retention is about to remove events dated before `time`, whose repeats could then not be told."""
        with self._writer:
            self._removed_before = time

    def _too_late(self, offered: Sequence[Event], known: set[tuple[str, str]]) -> dict[Rank, str]:
        fresh = [event for event in offered if (event.source, event.id) not in known] if known else offered
        state, forgotten_before = self.snapshot.state, self.snapshot.forgotten_before
        reasons = dict(resurrections(fresh, forgotten_before, state, self.store))
        return reasons | possible_repeats(fresh, self._removed_before)


def orders_named(event: Event) -> tuple[str, ...]:
    return (order,) if (order := event.order) else event.data.__dict__.get("orders") or ()


def _resumed(connection: Connection, saved: Heading, planned_through: int) -> Snapshot:
    state, sequence, applied, news = state_of(connection, saved), saved.sequence, saved.events_applied, []
    wall_ahead_seconds = wall_time().timestamp() - time.monotonic()
    for sequence, received_at, body in events_after(connection, min(saved.sequence, planned_through)):
        event = restore(body)
        if sequence > saved.sequence:
            state.apply(event)
            applied += not event.own
        if sequence > planned_through:
            arrived = datetime.fromisoformat(received_at).timestamp() - wall_ahead_seconds
            news.append(Arrival(sequence, min(arrived, time.monotonic()), event))
    return Snapshot(state, sequence, applied, tuple(news), saved.forgotten_before)


def _records(arrivals: Sequence[Arrival], bodies: Sequence[str]) -> list[EventRecord]:
    received = format_time(wall_time())
    return [
        EventRecord(sequence, event.source, event.id, received, body, orders_named(event))
        for (sequence, _, event), body in zip(arrivals, bodies, strict=True)
    ]
