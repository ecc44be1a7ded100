"""While no event comes, searches longer for a better plan. Each published plan is searched once."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import structlog

from daemon.config import Settings
from daemon.planning import jobs
from daemon.planning.background_worker import BackgroundWorker
from daemon.planning.status import PlannerStatus
from daemon.planning.trigger import Proposal, RoundReason, Trigger
from daemon.planning.worker import OverrunError
from daemon.runtime.metrics import Metrics
from daemon.state import EventLog, PublishedPlans
from replanner.errors import InputError
from replanner.rolling import ReplanInput, SolveLimit, SolverInput, prepare_round

log = structlog.get_logger(__name__)

_POLL_SECONDS = 0.2
# Leaves a core free for the next event, and keeps to one HiGHS process in memory.
_THREADS = 1


@dataclass
class Improver:
    settings: Settings
    event_log: EventLog
    plans: PublishedPlans
    planner: PlannerStatus
    trigger: Trigger
    background: BackgroundWorker
    metrics: Metrics
    working: bool = field(default=False, init=False)
    _finished_version: int = field(default=0, init=False)

    def run(self, stopping: threading.Event) -> None:
        while (first := self.planner.last_input) is None:
            if stopping.wait(_POLL_SECONDS):
                return
        # Not sooner, or it would compete with the first plan; nor later, or a what-if would wait for it.
        self.background.expect(first.prepared.problem)
        self.background.warm_up()
        quiet_since = time.monotonic()
        while not stopping.wait(_POLL_SECONDS):
            last, snapshot, published = self.planner.last_input, self.event_log.snapshot, self.plans.published
            if last is None or snapshot.pending_events or published.version == self._finished_version:
                quiet_since = time.monotonic()
            elif time.monotonic() - quiet_since >= self.settings.planning.idle_after_seconds:
                prepared = prepare_round(snapshot.state, self.settings, published, last.prepared.now)
                self._attempt(prepared, stopping)
                quiet_since = time.monotonic()

    def _attempt(self, prepared: ReplanInput, stopping: threading.Event) -> None:
        version = prepared.previous.version

        def is_outdated() -> bool:
            has_events = bool(self.event_log.snapshot.pending_events)
            return stopping.is_set() or has_events or self.plans.version != version

        # Marked first, so that a search that fails is not tried again on the same plan.
        finished_before, self._finished_version, self.working = self._finished_version, version, True
        try:
            outcome = self._improve(prepared, is_outdated)
        finally:
            self.working = False
        self.metrics.idle_searches.labels(outcome).inc()
        log.debug("idle search ended", outcome=outcome, version=version)
        if outcome == "interrupted":
            self._finished_version = finished_before
        else:
            self.background.warm_up()

    def _improve(self, prepared: ReplanInput, is_outdated: Callable[[], bool]) -> str:
        """Each method starts from the best that those before it found."""
        planning, best = self.settings.planning, prepared.fallback
        if best.objective <= 0 or not prepared.problem.trips or not prepared.problem.vessels:
            return "no_gain"
        limit, timeout_seconds = (
            SolveLimit(planning.idle_seconds, threads=_THREADS),
            planning.idle_seconds + planning.overrun_seconds,
        )
        self.background.expect(prepared.problem)
        methods = planning.voyage_improvers if prepared.problem.plans_voyages else planning.improvers
        for method in methods:
            job = partial(SolverInput(prepared.problem, best, method, prepared.previous.version).solve, limit)
            try:
                found = self.background.run_while_idle(method, job, timeout_seconds, is_outdated)
            except (InputError, OverrunError) as error:
                log.info("idle search passed over a method", method=method, reason=str(error))
                continue
            if found is None:
                return "interrupted"
            bounds = [plan.bound for plan in (best, found) if plan.bound is not None]
            best = found.with_bound(max(bounds, default=None))
        if prepared.gains_enough(best) and self.settings.twin.replications:
            # What validation turns down is no gain, and must not start a round.
            check = partial(jobs.validate, prepared.problem, best, prepared.fallback, self.settings.twin)
            with suppress(OverrunError):
                checked = self.background.run_while_idle(methods[-1], check, timeout_seconds, is_outdated)
                if checked is None:
                    return "interrupted"
                best = checked.plan
        if not prepared.gains_enough(best):
            return "no_gain"
        self.trigger.request(RoundReason(proposal=Proposal(best, prepared)))
        return "gain"
