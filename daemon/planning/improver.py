"""While nothing happens, searches longer for a better plan; having found none, it rests."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import structlog

from daemon.config import Settings
from daemon.ledger import Ledger
from daemon.metrics import Metrics
from daemon.planning import jobs
from daemon.planning.planner import Planner
from daemon.planning.sideline import Sideline
from daemon.planning.worker import OverrunError
from daemon.plans import Plans
from replanner.errors import InputError
from replanner.rolling.outlook import Outlook, look_ahead
from replanner.rolling.steps import worth_publishing

log = structlog.get_logger(__name__)

_GLANCE_SECONDS = 0.2
# Leaves a core free for the next event, and keeps to one HiGHS process in memory.
_THREADS = 1


@dataclass
class Improver:
    settings: Settings
    ledger: Ledger
    plans: Plans
    planner: Planner
    sideline: Sideline
    metrics: Metrics
    working: bool = field(default=False, init=False)
    _finished_version: int = field(default=0, init=False)

    def run(self, stopping: threading.Event) -> None:
        while self.planner.settled is None:
            if stopping.wait(_GLANCE_SECONDS):
                return
        # Not sooner, or it would compete with the first plan; nor later, or a what-if would wait for it.
        self.sideline.stand_by()
        quiet_since = time.monotonic()
        while not stopping.wait(_GLANCE_SECONDS):
            view, snapshot, published = self.planner.settled, self.ledger.snapshot, self.plans.published
            if view is None or snapshot.news or published.version == self._finished_version:
                quiet_since = time.monotonic()
            elif time.monotonic() - quiet_since >= self.settings.planning.idle_after_seconds:
                self._attempt(
                    look_ahead(snapshot.state, self.settings, published, view.outlook.now), stopping
                )
                quiet_since = time.monotonic()

    def _attempt(self, outlook: Outlook, stopping: threading.Event) -> None:
        version = self.plans.version

        def overtaken() -> bool:
            return stopping.is_set() or bool(self.ledger.snapshot.news) or self.plans.version != version

        # Marked first, so that a search that fails is not tried again on the same plan.
        finished_before, self._finished_version, self.working = self._finished_version, version, True
        try:
            outcome = self._improve(outlook, version, overtaken)
        finally:
            self.working = False
        if outcome == "interrupted":
            self._finished_version = finished_before
        self.metrics.idle_searches.labels(outcome).inc()
        log.debug("idle search ended", outcome=outcome, version=version)
        if outcome != "interrupted":
            self.sideline.stand_by()

    def _improve(self, outlook: Outlook, seed: int, overtaken: Callable[[], bool]) -> str:
        """Each method starts from the best that those before it found."""
        planning, best = self.settings.planning, outlook.fallback
        if best.objective <= 0 or not outlook.problem.trips or not outlook.problem.vessels:
            return "no_gain"
        for method in planning.improvers:
            job = partial(
                jobs.search,
                outlook.problem,
                best.allocation,
                method,
                planning.idle_seconds,
                seed,
                threads=_THREADS,
            )
            try:
                found = self.sideline.idle_work(
                    method, job, planning.idle_seconds + planning.overrun_seconds, overtaken
                )
            except (InputError, OverrunError) as error:
                log.info("idle search passed over a method", method=method, reason=str(error))
                continue
            if found is None:
                return "interrupted"
            bounds = [plan.bound for plan in (best, found) if plan.bound is not None]
            best = replace(found, bound=max(bounds, default=None))
        if not worth_publishing(outlook, best):
            return "no_gain"
        self.planner.propose(best, outlook)
        return "gain"
