"""State as a fold over events, which gives the same result in any order and with any repeats."""

from bisect import bisect_left
from collections.abc import Iterable
from copy import copy
from datetime import datetime
from typing import Any

from replanner.events import Event, EventOf, types
from replanner.state.orders import order_record
from replanner.state.subjects import KINDS, Kind, subject_of

Key = tuple[str, str]
"""An event's source and id."""

MOST_VERSIONS = 16
"""An order or a tank can be restated without end, so only its first and its latest events are kept."""

SCHEDULINGS = ("berth.scheduled", "berth.repeated")
LOADINGS = ("berth.loading", "berth.departed")
_RESTATED = ("order.placed", "stock.reported")


class State:
    """The events that count, by what they are about. `Situation` says what they imply.

    Superseded events stay: a voyage takes things as they were when it began, and a retraction brings back
    what the retracted event had replaced. An event about something not yet seen is kept like any other.
    """

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self.subjects: dict[Kind, dict[Any, tuple[Event, ...]]] = {kind: {} for kind in KINDS}
        """By kind and name, the events that are not retracted, by rank."""
        self.known: dict[Key, Event] = {}
        """Every event, retracted or not."""
        self.retracted: dict[Key, Event] = {}
        self.latest_time: datetime | None = None
        """The time of the latest event that is not the planner's own."""
        self.forgotten_before: datetime | None = None
        self.revision = 0
        """Rises with every event applied."""

        # The rest follow from `subjects`, and spare each reader a search.
        self.placed: dict[str, EventOf[types.OrderPlaced]] = {}
        self.first_placed: dict[str, EventOf[types.OrderPlaced]] = {}
        """Each order's first placing, from which its wait is counted even after an amendment."""
        self.ended: dict[str, Event] = {}
        self.delivered_parts: dict[str, float] = {}
        self.reopened: dict[str, Event] = {}
        """These three are by order, as in `OrderRecord`."""
        self.registered: dict[str, EventOf[types.VesselRegistered]] = {}
        self.scheduled: dict[str, Event] = {}
        """The latest window, or repeating window, under each name that an event has stated."""
        for event in events:
            self.apply(event)

    def apply(self, event: Event) -> None:
        self.revision += 1
        if (self.latest_time is None or event.time > self.latest_time) and not event.own:
            self.latest_time = event.time
        key = event.source, event.id
        if earlier := self.known.get(key):
            if earlier.time >= event.time:
                return
            self.drop([earlier])
        self.known[key] = event
        if self.subjects["retraction"] and self.is_retracted(event):
            self.retracted[key] = event
            self._set_clock_back(event)
        else:
            self._insert(event)
            if event.type == "event.retracted":
                self._settle_retraction(event)

    def drop(self, events: Iterable[Event]) -> None:
        """Forgets events. One that a forgotten retraction names stays retracted."""
        touched: dict[tuple[Kind, Any], None] = {}
        for event in events:
            self.known.pop((event.source, event.id), None)
            if not self.retracted.pop((event.source, event.id), None):
                touched[subject_of(event)] = None
        for kind, name in touched:
            self._replace(kind, name, [each for each in self.about(kind, name) if each[1:3] in self.known])

    def copy(self) -> "State":
        state = copy(self)
        vars(state).update(
            {name: dict(table) for name, table in vars(self).items() if isinstance(table, dict)}
        )
        state.subjects = {kind: dict(names) for kind, names in self.subjects.items()}
        return state

    def with_events(self, events: Iterable[Event]) -> "State":
        state = self.copy()
        for event in events:
            state.apply(event)
        return state

    def events(self) -> list[Event]:
        """All that it holds, by rank. They fold into this state again, so snapshots store them."""
        return sorted(self.known.values(), key=lambda event: event.rank)

    def about(self, kind: Kind, name: Any = "") -> tuple[Event, ...]:
        return self.subjects[kind].get(name, ())

    def ending(self, order: str) -> Event | None:
        """The order's cancellation or delivery, unless it has been placed again since."""
        return self.ended.get(order)

    def is_order_cancelled(self, order: str) -> bool:
        return order in self.ended and self.ended[order].type == "order.cancelled"

    def is_retracted(self, event: Event) -> bool:
        """A retraction is itself undone only by a later one, so that two cannot undo each other."""
        retractions = self.about("retraction", (event.source, event.id))
        return bool(retractions) and (event.type != "event.retracted" or retractions[-1].rank > event.rank)

    def _settle_retraction(self, retraction: Event) -> None:
        """Brings the event that it names into line, and so on if that is a retraction too."""
        while target := self.known.get(key := (retraction.data.source, retraction.data.id)):
            if self.is_retracted(target) == (key in self.retracted):
                return
            if self.retracted.pop(key, None):
                self._insert(target)
                if not target.own:
                    self.latest_time = max(target.time, self.latest_time or target.time)
            else:
                self.retracted[key], (kind, name) = target, subject_of(target)
                self._replace(kind, name, [each for each in self.about(kind, name) if each is not target])
                self._set_clock_back(target)
            if target.type != "event.retracted":
                return
            retraction = target

    def _set_clock_back(self, retracted: Event) -> None:
        if retracted.time == self.latest_time:
            counting = (event for key, event in self.known.items() if key not in self.retracted)
            self.latest_time = max((event.time for event in counting if not event.own), default=None)

    def _insert(self, event: Event) -> None:
        kind, name = subject_of(event)
        events = self.subjects[kind].get(name, ())
        is_last = not events or events[-1][:3] < event[:3]
        at = len(events) if is_last else bisect_left(events, event.rank, key=lambda each: each.rank)
        events = (*events[:at], event, *events[at:])
        if len(events) > MOST_VERSIONS and event.type in _RESTATED:
            events = self._less_one_version(events)
        self.subjects[kind][name] = events
        if kind == "order":
            is_plain = is_last and event.type == "order.placed" and name not in self.ended
            if is_plain and name not in self.reopened:
                self.placed[name] = event
                self.first_placed.setdefault(name, event)
            else:
                self._index_order(name)
        else:
            self._index(event)

    def _less_one_version(self, events: tuple[Event, ...]) -> tuple[Event, ...]:
        for at in range(1, len(events) - MOST_VERSIONS + 1):
            if events[at - 1].type == events[at].type == events[at + 1].type in _RESTATED:
                del self.known[events[at][1:3]]
                return events[:at] + events[at + 1 :]
        return events

    def _replace(self, kind: Kind, name: Any, events: list[Event]) -> None:
        for event in self.subjects[kind].pop(name, ()):
            if event.type == "vessel.registered":
                self.registered.pop(name, None)
            elif event.type in SCHEDULINGS:
                self.scheduled.pop(event.data.trip, None)
        if events:
            self.subjects[kind][name] = tuple(events)
        if kind == "order":
            self._index_order(name)
        for event in events:
            self._index(event)

    def _index(self, event: Event) -> None:
        latest: dict[str, Any]
        if event.type == "vessel.registered":
            latest, name = self.registered, event.data.vessel
        elif event.type in SCHEDULINGS:
            latest, name = self.scheduled, event.data.trip
        else:
            return
        if name not in latest or latest[name].rank < event.rank:
            latest[name] = event

    def _index_order(self, name: str) -> None:
        tables: list[dict[str, Any]]
        tables = [self.placed, self.first_placed, self.ended, self.delivered_parts, self.reopened]
        for table, value in zip(tables, order_record(self.about("order", name)), strict=True):
            if value:
                table[name] = value
            else:
                table.pop(name, None)
