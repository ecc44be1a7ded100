"""Questions about the state that change nothing: where an order stands, and what would happen if."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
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
from daemon.store.store import Store
from replanner.errors import InputError
from replanner.rolling.decoding import parse, read_json, restore
from replanner.rolling.events import Event, as_json
from replanner.rolling.order_status import order_status
from replanner.rolling.state import State
from replanner.rolling.times import format_time

MOST_SUPPOSED_EVENTS = 10_000

# A what-if runs at low priority.
_WHAT_IF_PATIENCE = 4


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

    def order(self, name: str) -> dict[str, Any] | None:
        events = [restore(body) for body in self.store.events_about(name)]
        state, plan = self.ledger.snapshot.state, self.plans.latest
        now, document = self.clock(state) or wall_time(), plan.document if plan else None
        status = order_status(name, state, self.settings, document, now)
        if status is None and events:
            status = self._forgotten(name, events, now)
        return status and {**status, "history": _history(events, self.store.changes_to(name))}

    def _forgotten(self, name: str, events: Sequence[Event], now: datetime) -> dict[str, Any] | None:
        """An order leaves memory long after it was cancelled or delivered, or its voyage ended."""
        status = order_status(name, State(event for event in events if event.order), self.settings, None, now)
        if status is None or status["status"] != "unplanned":
            return status
        loading = max(
            (event for event in events if not event.order), key=lambda event: event.rank, default=None
        )
        carrier = {"trip": loading.data.trip, "vessel": loading.data.vessel} if loading else {}
        return status | {"status": "delivered", "reason": None, "detail": None} | carrier

    def what_if(self, payloads: Sequence[bytes]) -> dict[str, Any]:
        if len(payloads) > MOST_SUPPOSED_EVENTS:
            raise InputError(f"a what-if takes at most {MOST_SUPPOSED_EVENTS:,} events")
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


def _history(events: Sequence[Event], changes: Sequence[str]) -> list[dict[str, Any]]:
    """Oldest first. Of an event and a change at one time, the event comes first."""
    entries = [as_json(event) for event in sorted(events, key=lambda event: event.rank)]
    entries += [{"type": f"plan.{change.pop('kind')}", **change} for change in map(json.loads, changes)]
    return sorted(entries, key=lambda entry: datetime.fromisoformat(entry["time"]))
