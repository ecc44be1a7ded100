"""The solver and the twin at arm's length: whatever becomes of their process, there is a plan."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import structlog

from daemon.config import Settings
from daemon.metrics import Metrics
from daemon.planning import jobs
from daemon.planning.worker import OverrunError, Worker, WorkerError, last_line
from digital_twin.validation import Risk
from replanner import Plan
from replanner.errors import InputError
from replanner.rolling.outlook import Outlook

log = structlog.get_logger(__name__)

_USUAL_REPLICATIONS = 100


class Failure(NamedTuple):
    cause: str
    """`failed` or `overran`."""
    detail: str


class Answer(NamedTuple):
    plan: Plan
    risk: Risk | None = None
    failure: Failure | None = None
    """Why the plan is only the repaired current one."""


@dataclass
class Solver:
    settings: Settings
    worker: Worker
    metrics: Metrics

    def solve(self, outlook: Outlook, seconds: float, seed: int, should_stop: Callable[[], bool]) -> Answer:
        planning = self.settings.planning
        job = partial(
            jobs.search, outlook.problem, outlook.fallback.allocation, planning.method, seconds, seed
        )
        started = time.monotonic()
        try:
            self.worker.warmed(planning.overrun_seconds)
            limit = seconds + planning.overrun_seconds
            return Answer(self.worker.run(job, limit, should_stop, planning.overrun_seconds))
        except (WorkerError, InputError) as error:
            if self.worker.closed:
                raise
            cause = "overran" if isinstance(error, OverrunError) else "failed"
            self.metrics.fallbacks.labels(cause).inc()
            log.error("the solver gave no plan, so the repaired one stands in", cause=cause, error=str(error))
            return Answer(outlook.fallback, failure=Failure(cause, last_line(error)))
        finally:
            self.metrics.solve.observe(time.monotonic() - started)

    def validate(self, outlook: Outlook, candidate: Answer, rival: Plan) -> Answer:
        """The safer of the two, with its risk. If the twin cannot say, the candidate goes on without one."""
        twin = self.settings.twin
        if not twin.replications:
            return candidate
        job = partial(jobs.validate, outlook.problem, candidate.plan, rival, twin)
        limit = self.settings.planning.overrun_seconds * max(1, twin.replications / _USUAL_REPLICATIONS)
        try:
            with self.metrics.validation.time():
                plan, risk = self.worker.run(job, limit)
        except (WorkerError, InputError) as error:
            if self.worker.closed:
                raise
            self.metrics.validation_failures.inc()
            log.error("the twin gave no verdict, so the plan goes out without its risk", error=str(error))
            return candidate._replace(risk=None)
        return candidate._replace(plan=plan, risk=risk)
