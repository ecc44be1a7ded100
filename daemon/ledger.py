"""The stored events, folded. The state in memory is never ahead of the store."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from daemon.clock import wall_time
from daemon.store.records import EventRecord, Message, Position, Rejection
from daemon.store.store import Store
from replanner.rolling.decoding import restore
from replanner.rolling.events import Event, encode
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
    """The count of events stored, less the daemon's own."""
    news: tuple[Arrival, ...]
    """The events that no published plan reflects yet."""

    @property
    def waited_seconds(self) -> float:
        return time.monotonic() - self.news[0].at if self.news else 0.0


@dataclass
class Entry:
    """One transaction in the making. Its `state` has the events added so far."""

    state: State
    _known: set[tuple[str, str]]
    events: list[Event] = field(default_factory=list)
    rejections: list[Rejection] = field(default_factory=list)
    messages: list[Message] = field(default_factory=list)

    def repeats(self, event: Event) -> bool:
        return (event.source, event.id) in self._known

    def add(self, event: Event) -> None:
        self._known.add((event.source, event.id))
        self.events.append(event)
        self.state.apply(event)


class Ledger:
    def __init__(self, store: Store, planned_through: int) -> None:
        """`planned_through` is the sequence number of the last event that the stored plan reflects."""
        self._store = store
        self._writer = threading.RLock()
        state, sequence, applied, news = State(), 0, 0, []
        for sequence, body in store.events():
            state.apply(event := restore(body))
            applied += not event.own
            if sequence > planned_through:
                news.append(Arrival(sequence, time.monotonic(), event))
        self.snapshot = Snapshot(state, sequence, applied, tuple(news))

    @contextmanager
    def entry(self, offered: Sequence[Event], positions: Sequence[Position] = ()) -> Iterator[Entry]:
        """What the block adds, of `offered`, commits together with `positions`, or not at all."""
        arrived = time.monotonic()
        with self._writer:
            before = self.snapshot
            entry = Entry(
                before.state.copy(), self._store.known({(event.source, event.id) for event in offered})
            )
            yield entry
            first = before.sequence + 1
            arrivals = [Arrival(number, arrived, event) for number, event in enumerate(entry.events, first)]
            self._store.add_events(_records(arrivals), entry.rejections, entry.messages, positions)
            self.snapshot = Snapshot(
                entry.state,
                before.sequence + len(arrivals),
                before.events_applied + sum(not event.own for event in entry.events),
                (*before.news, *arrivals),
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
            return self.snapshot

    def mark_planned(self, through_sequence: int) -> None:
        with self._writer:
            news = tuple(arrival for arrival in self.snapshot.news if arrival.sequence > through_sequence)
            self.snapshot = replace(self.snapshot, news=news)

    def forget_history(self, settings: Settings, now: datetime) -> None:
        """From memory only: the store keeps every event."""
        with self._writer:
            state = self.snapshot.state.copy()
            forget_history(state, settings, now)
            self.snapshot = replace(self.snapshot, state=state)


def _records(arrivals: Sequence[Arrival]) -> list[EventRecord]:
    received = format_time(wall_time())
    return [
        EventRecord(sequence, event.source, event.id, received, encode(event), _orders_named(event))
        for sequence, _, event in arrivals
    ]


def _orders_named(event: Event) -> tuple[str, ...]:
    return (event.order,) if event.order else getattr(event.data, "orders", None) or ()
