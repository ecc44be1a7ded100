"""Answers where an order stands, from the state, the current plan and the stored history."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal

from typing_extensions import TypedDict

from daemon.config import Settings
from daemon.runtime.clock import Clock, wall_time
from daemon.state.event_log import EventLog
from daemon.state.plans import PublishedPlans
from daemon.store import Store
from replanner.events import Event, as_json, restore
from replanner.reports import Timestamp
from replanner.reports.live import Move, OrderStatus, status_of_order
from replanner.state import Situation, State, settings_in_force

_SAME_MOMENT = timedelta(seconds=1)


class PastEvent(TypedDict):
    """An accepted event, or one of the planner's own."""

    specversion: str
    id: str
    source: str
    type: str
    time: Timestamp
    data: dict[str, Any]


class PastChange(Move):
    """A plan took the order `from` one trip `to` another."""

    type: Literal["plan.order_added", "plan.order_moved", "plan.order_removed"]
    time: Timestamp
    version: int
    order: str
    events: list[str]
    """The ids of those that prompted it."""


class OrderAnswer(OrderStatus):
    """Where one order stands, and how it came there."""

    history: list[PastEvent | PastChange]
    """Oldest first."""


@dataclass
class Queries:
    settings: Settings
    clock: Clock
    store: Store
    event_log: EventLog
    plans: PublishedPlans
    _latest: tuple[State, datetime, Situation] | None = field(default=None, init=False)

    def order(self, name: str) -> OrderAnswer | None:
        events = [restore(body) for body in self.store.events_about(name)]
        state, plan = self.event_log.snapshot.state, self.plans.latest
        now, document = self.clock(state) or wall_time(), plan.document if plan else None
        status = status_of_order(name, state, self._situation(state, now), document)
        if status is None and events:
            status = self._forgotten(name, [event for event in events if not state.is_retracted(event)], now)
        if status is None:
            return None
        events += [retraction for event in events for retraction in state.about("retraction", event[1:3])]
        return {**status, "history": _history(events, self.store.changes_to(name))}

    def settings_in_force(self) -> Settings:
        state = self.event_log.snapshot.state
        return settings_in_force(state, self.settings, self.clock(state) or wall_time())

    def ais_numbers(self) -> dict[str, int]:
        """The MMSI of each vessel in the fleet that has one."""
        state = self.event_log.snapshot.state
        fleet = self._situation(state, self.clock(state) or wall_time()).vessels
        return {name: number for name in fleet if (number := state.registered[name].data.mmsi)}

    def _situation(self, state: State, now: datetime) -> Situation:
        """Cached, since it is slow for a large state, and a client may ask about every order."""
        latest = self._latest
        if latest is None or latest[0] is not state or abs(now - latest[1]) > _SAME_MOMENT:
            self._latest = latest = state, now, Situation(state, self.settings, now)
        return latest[2]

    def _forgotten(self, name: str, events: Sequence[Event], now: datetime) -> OrderStatus | None:
        """The status, from its stored events, of an order that ended so long ago that it has left memory.

        Its voyage has been forgotten with it, so only a reported delivery can say when it arrived.
        """
        state = State(event for event in events if event.order)
        status = status_of_order(name, state, Situation(state, self.settings, now), None)
        if status is None or status["status"] in ("waiting", "cancelled"):
            return status
        if loading := max(
            (event for event in events if not event.order), key=lambda event: event.rank, default=None
        ):
            status |= {"trip": loading.data.trip, "vessel": loading.data.vessel}
        if status["status"] == "unplanned":
            return status | {"status": "delivered", "assumed": True, "reason": None, "detail": None}
        if status["arrival_reported"] or status["on_time"]:
            return status
        return status | {"on_time": None, "arrived": None, "hours_late": None, "arrival_reported": None}


def _history(events: Sequence[Event], changes: Sequence[str]) -> list[Any]:
    """Oldest first. Of an event and a change at one time, the event comes first."""
    entries = [as_json(event) for event in sorted(events, key=lambda event: event.rank)]
    entries += [{"type": f"plan.{change.pop('kind')}", **change} for change in map(json.loads, changes)]
    return sorted(entries, key=lambda entry: datetime.fromisoformat(entry["time"]))
