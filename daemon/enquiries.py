"""Questions about the state that change nothing: where an order stands, and what would happen if."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from daemon.clock import Clock, wall_time
from daemon.config import Settings
from daemon.ledger import Ledger
from daemon.metrics import Metrics
from daemon.planning import jobs
from daemon.planning.sideline import Sideline
from daemon.plans import Plans
from daemon.receipt import Refusal
from daemon.shapes import OrderAnswer
from daemon.store.store import Store
from replanner.errors import InputError
from replanner.rolling.decoding import parse, read_json, restore
from replanner.rolling.events import Event, as_json
from replanner.rolling.order_status import order_status
from replanner.rolling.shapes import OrderStatus, WhatIf
from replanner.rolling.situation import Situation
from replanner.rolling.state import State
from replanner.rolling.times import format_time

# A what-if runs at low priority.
_WHAT_IF_PATIENCE = 4
_SAME_MOMENT = timedelta(seconds=1)


class BadEventsError(InputError):
    def __init__(self, refusals: list[Refusal]) -> None:
        super().__init__(f"event {refusals[0].index}: {refusals[0].reason}")
        self.refusals = refusals


@dataclass
class Enquiries:
    settings: Settings
    clock: Clock
    store: Store
    ledger: Ledger
    plans: Plans
    sideline: Sideline
    metrics: Metrics
    _latest: tuple[State, datetime, Situation] | None = field(default=None, init=False)

    def order(self, name: str) -> OrderAnswer | None:
        events = [restore(body) for body in self.store.events_about(name)]
        state, plan = self.ledger.snapshot.state, self.plans.latest
        now, document = self.clock(state) or wall_time(), plan.document if plan else None
        status = order_status(name, state, self._situation(state, now), document)
        if status is None and events:
            status = self._forgotten(name, events, now)
        if status is None:
            return None
        return {**status, "history": _history(events, self.store.changes_to(name))}

    def _situation(self, state: State, now: datetime) -> Situation:
        """Working it out takes as long as the state is large, and a client may ask after every order."""
        latest = self._latest
        if latest is None or latest[0] is not state or abs(now - latest[1]) > _SAME_MOMENT:
            self._latest = latest = state, now, Situation(state, self.settings, now)
        return latest[2]

    def _forgotten(self, name: str, events: Sequence[Event], now: datetime) -> OrderStatus | None:
        """An order leaves memory long after it was cancelled or delivered, or its voyage ended."""
        state = State(event for event in events if event.order)
        status = order_status(name, state, Situation(state, self.settings, now), None)
        if status is None or status["status"] != "unplanned":
            return status
        loading = max(
            (event for event in events if not event.order), key=lambda event: event.rank, default=None
        )
        if loading:
            status |= {"trip": loading.data.trip, "vessel": loading.data.vessel}
        return status | {"status": "delivered", "reason": None, "detail": None}

    def what_if(self, payloads: Sequence[bytes]) -> WhatIf:
        state, planning = self.ledger.snapshot.state, self.settings.planning
        now = self.clock(state)
        events = self._supposed(payloads, now)
        now = now or max((event.time for event in events), default=wall_time())
        job = partial(jobs.suppose, state, self.settings, self.plans.published, now, events)
        answer = self.sideline.ask(
            job, _WHAT_IF_PATIENCE * (planning.time_limit_seconds + planning.overrun_seconds)
        )
        self.metrics.what_ifs.inc()
        return answer

    def _supposed(self, payloads: Sequence[bytes], now: datetime | None) -> list[Event]:
        events, refusals = [], []
        for index, payload in enumerate(payloads):
            implied = {"id": f"what-if-{index:05}", "time": now and format_time(now)}
            try:
                value = read_json(payload)
                events.append(
                    parse(implied | value if isinstance(value, dict) else value, self.settings, now)
                )
            except InputError as error:
                refusals.append(Refusal.of(index, payload, str(error)))
        if refusals:
            raise BadEventsError(refusals)
        return events


def _history(events: Sequence[Event], changes: Sequence[str]) -> list[Any]:
    """Oldest first. Of an event and a change at one time, the event comes first."""
    entries = [as_json(event) for event in sorted(events, key=lambda event: event.rank)]
    entries += [{"type": f"plan.{change.pop('kind')}", **change} for change in map(json.loads, changes)]
    return sorted(entries, key=lambda entry: datetime.fromisoformat(entry["time"]))
