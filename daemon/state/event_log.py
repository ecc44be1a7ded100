"""The stored events, and the state that they fold into. The state is never ahead of the store."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import Connection

from daemon.runtime.clock import wall_time
from daemon.state.late_events import possible_repeats, reopened_orders, retractions_of_forgotten
from daemon.state.snapshots import start_of_history, state_of
from daemon.store import EventRecord, Message, Position, Rejection, Store
from daemon.store.snapshots import SnapshotHeader, events_after, headers
from replanner.events import Event, Rank, encode, restore
from replanner.settings import Settings
from replanner.state import State, forget_history
from replanner.times import format_time


class PendingEvent(NamedTuple):
    sequence: int
    at: float
    """When it arrived, on the `time.monotonic` clock."""
    event: Event


@dataclass(frozen=True)
class Snapshot:
    """The log at one moment. It never changes, so any thread may read it without a lock."""

    state: State
    sequence: int
    """The sequence number of the last event stored."""
    events_applied: int
    """The count of events ever stored, less the daemon's own."""
    pending_events: tuple[PendingEvent, ...]
    """The events that no published plan reflects yet."""
    edits: int = 0
    """Rises with each change of state that no stored event records, and that therefore has to be saved."""

    @property
    def waited_seconds(self) -> float:
        """How long the oldest pending event has waited."""
        return time.monotonic() - self.pending_events[0].at if self.pending_events else 0.0

    @property
    def header(self) -> SnapshotHeader:
        state = self.state
        return SnapshotHeader(self.sequence, self.events_applied, state.latest_time, state.forgotten_before)


@dataclass
class Transaction:
    """What is to be committed together. Its `state` has the events added so far."""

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


class EventLog:
    def __init__(self, store: Store, planned_through: int) -> None:
        """`planned_through` is the sequence number of the last event that the stored plan reflects."""
        self.store = store
        self._writer = threading.RLock()
        with store.reading() as connection:
            saved = headers(connection) or [SnapshotHeader()]
            self.snapshot = _restored(connection, saved[-1], planned_through)
        self.restored_from = saved[-1].sequence
        self._removed_before = start_of_history(saved).forgotten_before

    @contextmanager
    def transaction(
        self, offered: Sequence[Event], positions: Sequence[Position] = ()
    ) -> Iterator[Transaction]:
        """What the block adds, of `offered`, commits together with `positions`, or not at all."""
        arrived = time.monotonic()
        with self._writer:
            before = self.snapshot
            known = self.store.stored_keys({(event.source, event.id) for event in offered})
            transaction = Transaction(before.state.copy(), known, self._too_late(offered, known))
            yield transaction
            first = before.sequence + 1
            numbered = enumerate(transaction.events, first)
            added = [PendingEvent(number, arrived, event) for number, event in numbered]
            self.store.add_events(
                _records(added, transaction.bodies), transaction.rejections, transaction.messages, positions
            )
            self.snapshot = replace(
                before,
                state=transaction.state,
                sequence=before.sequence + len(added),
                events_applied=before.events_applied + sum(not event.own for event in transaction.events),
                pending_events=before.pending_events + tuple(added),
            )

    def add_own(self, derive: Callable[[State], Sequence[Event]]) -> tuple[Sequence[Event], Snapshot]:
        """Stores the planner's own events, derived from the state with no other event coming between."""
        with self._writer:
            events = derive(self.snapshot.state)
            with self.transaction(events) as transaction:
                for event in events:
                    if transaction.repeats(event):
                        transaction.state.apply(event)
                    else:
                        transaction.add(event)
            if len(transaction.events) < len(events):
                self.snapshot = replace(self.snapshot, edits=self.snapshot.edits + 1)
            return events, self.snapshot

    def mark_planned(self, through_sequence: int) -> None:
        with self._writer:
            pending = self.snapshot.pending_events
            planned = max(0, through_sequence + 1 - pending[0].sequence) if pending else 0
            self.snapshot = replace(self.snapshot, pending_events=pending[planned:])

    def forget_history(self, settings: Settings, now: datetime) -> None:
        """Drops old history from memory. The next saved snapshot lacks it, and the store keeps it longer."""
        with self._writer:
            before = self.snapshot
            forget_history(state := before.state.copy(), settings, now)
            self.snapshot = replace(before, state=state, edits=before.edits + 1)

    def refuse_before(self, time: datetime | None) -> None:
        """Refuses events dated before `time`. Retention will remove those, so a repeat would look new."""
        with self._writer:
            self._removed_before = time

    def _too_late(self, offered: Sequence[Event], known: set[tuple[str, str]]) -> dict[Rank, str]:
        fresh = [event for event in offered if (event.source, event.id) not in known] if known else offered
        reasons = dict(reopened_orders(fresh, self.snapshot.state, self.store))
        reasons.update(retractions_of_forgotten(fresh, self.snapshot.state, self.store))
        return reasons | possible_repeats(fresh, self._removed_before)


def orders_named(event: Event) -> tuple[str, ...]:
    return (order,) if (order := event.order) else event.data.__dict__.get("orders") or ()


def _restored(connection: Connection, saved: SnapshotHeader, planned_through: int) -> Snapshot:
    state, sequence, applied, pending = state_of(connection, saved), saved.sequence, saved.events_applied, []
    wall_ahead_seconds = wall_time().timestamp() - time.monotonic()
    for sequence, received_at, body in events_after(connection, min(saved.sequence, planned_through)):
        event = restore(body)
        if sequence > saved.sequence:
            state.apply(event)
            applied += not event.own
        if sequence > planned_through:
            arrived = datetime.fromisoformat(received_at).timestamp() - wall_ahead_seconds
            pending.append(PendingEvent(sequence, min(arrived, time.monotonic()), event))
    return Snapshot(state, sequence, applied, tuple(pending))


def _records(added: Sequence[PendingEvent], bodies: Sequence[str]) -> list[EventRecord]:
    received = format_time(wall_time())
    return [
        EventRecord(sequence, event.source, event.id, received, body, orders_named(event))
        for (sequence, _, event), body in zip(added, bodies, strict=True)
    ]
