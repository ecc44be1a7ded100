"""Runs the solver and the twin in the worker process. There is a plan even if that fails or hangs."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import structlog

from daemon.config import Settings
from daemon.planning import jobs
from daemon.planning.solve_budget import SolveBudget
from daemon.planning.worker import Job, OverrunError, Worker, WorkerError, last_line
from daemon.runtime.metrics import Metrics
from digital_twin.validation.comparison import ValidatedPlan
from digital_twin.validation.outcome import Risk
from replanner import Plan, Problem
from replanner.errors import InputError
from replanner.reports.live import Fallback, RiskEntry
from replanner.rolling import SolveLimit, SolverInput

log = structlog.get_logger(__name__)

_USUAL_REPLICATIONS = 100


class Answer(NamedTuple):
    plan: Plan
    risk: RiskEntry | None = None
    failure: Fallback | None = None
    """Why the plan is only the repaired current one."""


@dataclass
class WorkerSolver:
    settings: Settings
    worker: Worker
    metrics: Metrics
    search_steps: int | None = None
    """If given, it replaces the time limit, so that the same rounds give the same plans."""

    def needs_warming_up(self, problem: Problem) -> bool:
        """True for the first problem that plans voyages. The worker then compiles, and is not ready."""
        return problem.plans_voyages and self.worker.warm_up_further(
            jobs.VoyageWarmUp(self.settings.planning.method)
        )

    def solve_and_validate(self, given: SolverInput, budget: SolveBudget) -> Answer | None:
        """The solver's plan as far as it is safe, with its risk; None if superseded."""
        answer = self._solve(given, budget)
        if budget.is_superseded():
            return None
        if answer.failure:
            return self.validate(given.problem, answer, given.fallback)
        return self._validated(answer, self.worker.resume)

    def validate(self, problem: Problem, candidate: Answer, rival: Plan) -> Answer:
        """The candidate as far as it is safer than its rival, with its risk."""
        job = partial(jobs.validate, problem, candidate.plan, rival, self.settings.twin)
        return self._validated(candidate, partial(self.worker.run, job))

    def _solve(self, given: SolverInput, budget: SolveBudget) -> Answer:
        steps, overrun_seconds = self.search_steps, self.settings.planning.overrun_seconds
        limit = SolveLimit.repeatable(steps) if steps else SolveLimit(budget.seconds)
        job: Job[Plan] = partial(jobs.solve_and_validate, given, limit, self.settings.twin)
        try:
            with self.metrics.solve.time():
                self.worker.wait_until_ready(overrun_seconds)
                timeout_seconds = budget.seconds + overrun_seconds
                return Answer(self.worker.run(job, timeout_seconds, budget.should_stop, overrun_seconds))
        except (WorkerError, InputError) as error:
            if self.worker.closed:
                raise
            cause = "overran" if isinstance(error, OverrunError) else "failed"
            self.metrics.fallbacks.labels(cause).inc()
            log.error("the solver gave no plan, so the repaired one stands in", cause=cause, error=str(error))
            return Answer(given.fallback, failure={"cause": cause, "detail": last_line(error)})

    def _validated(self, candidate: Answer, ask_twin: Callable[[float], ValidatedPlan]) -> Answer:
        """If the twin gives no answer within its timeout, the candidate goes on without a risk."""
        if not (replications := self.settings.twin.replications):
            return candidate
        timeout_seconds = self.settings.planning.overrun_seconds * max(1, replications / _USUAL_REPLICATIONS)
        try:
            with self.metrics.validation.time():
                plan, risk = ask_twin(timeout_seconds)
        except (WorkerError, InputError) as error:
            if self.worker.closed:
                raise
            self.metrics.validation_failures.inc()
            log.error("the twin gave no verdict, so the plan goes out without its risk", error=str(error))
            return candidate._replace(risk=None)
        return candidate._replace(plan=plan, risk=_entry(risk) if risk else None)


def _entry(risk: Risk) -> RiskEntry:
    return {
        "expected_service_level": risk.expected_service_level,
        "on_time_chance": risk.on_time_chance,
        "missed_window_chance": risk.missed_window_chance,
    }
