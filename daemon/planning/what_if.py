"""Answers what-if questions on the background worker. Nothing is stored."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from daemon.config import Settings
from daemon.ingest.receipt import Refusal
from daemon.planning import jobs
from daemon.planning.background_worker import BackgroundWorker
from daemon.runtime.clock import Clock, wall_time
from daemon.runtime.metrics import Metrics
from daemon.state import EventLog, PublishedPlans
from replanner.errors import InputError
from replanner.events import Event, parse, read_json
from replanner.reports.live import WhatIf
from replanner.times import format_time

_TIMEOUT_FACTOR = 4
"""A what-if is two solves at low priority, so it may take this many times a round's limit."""


class BadEventsError(InputError):
    def __init__(self, refusals: list[Refusal]) -> None:
        super().__init__(f"event {refusals[0].index}: {refusals[0].reason}")
        self.refusals = refusals


@dataclass
class WhatIfs:
    settings: Settings
    clock: Clock
    event_log: EventLog
    plans: PublishedPlans
    background: BackgroundWorker
    metrics: Metrics

    def answer(self, payloads: Sequence[bytes]) -> WhatIf:
        state, planning = self.event_log.snapshot.state, self.settings.planning
        now = self.clock(state)
        events = self._supposed(payloads, now)
        now = now or max((event.time for event in events), default=wall_time())
        job = partial(jobs.answer_what_if, state, self.settings, self.plans.published, now, events)
        round_seconds = planning.time_limit_seconds + planning.overrun_seconds
        background, timeout_seconds = self.background, _TIMEOUT_FACTOR * round_seconds
        while True:
            answer = background.ask(
                partial(job, is_warm_for_voyages=background.plans_voyages), timeout_seconds
            )
            if answer is not None:
                break
            background.plans_voyages = True
        self.metrics.what_ifs.inc()
        return answer

    def _supposed(self, payloads: Sequence[bytes], now: datetime | None) -> list[Event]:
        events, refusals = [], []
        for index, payload in enumerate(payloads):
            implied = {"id": f"what-if-{index:05}", "time": now and format_time(now)}
            try:
                value = read_json(payload)
                completed = implied | value if isinstance(value, dict) else value
                events.append(parse(completed, self.settings, now))
            except InputError as error:
                refusals.append(Refusal.of(index, payload, str(error)))
        if refusals:
            raise BadEventsError(refusals)
        return events
