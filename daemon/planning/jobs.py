"""What runs in a worker process. Each job takes, last, the event that tells it to stop."""

import threading
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from daemon.config import Settings
from daemon.runtime.logs import configure_logs
from digital_twin.validation.comparison import ValidatedPlan, safer_of
from digital_twin.validation.settings import TwinSettings
from replanner import Plan, Problem
from replanner.events import Event
from replanner.reports.live import WhatIf, what_if_document
from replanner.rolling import Published, SolveLimit, SolverInput, run_what_if
from replanner.solvers.solve import prepare
from replanner.state import State


def warm_up(log_level: str, method: str, _stop: threading.Event) -> None:
    configure_logs(log_level)
    prepare(method)


def solve_and_validate(
    given: SolverInput, limit: SolveLimit, settings: TwinSettings, stop: threading.Event
) -> Iterator[Any]:
    """Yields the solver's plan, and then the validated one. A twin that hangs does not lose the first."""
    yield (candidate := given.solve(limit, stop))
    yield safer_of(candidate, given.fallback, given.problem, settings)


def validate(
    problem: Problem, candidate: Plan, fallback: Plan, settings: TwinSettings, _stop: threading.Event
) -> ValidatedPlan:
    return safer_of(candidate, fallback, problem, settings)


def answer_what_if(
    state: State,
    settings: Settings,
    published: Published,
    now: datetime,
    events: Sequence[Event],
    stop: threading.Event,
) -> WhatIf:
    limit = SolveLimit(settings.planning.time_limit_seconds)
    comparison = run_what_if(state, settings, published, now, events, lambda given: given.solve(limit, stop))
    return what_if_document(comparison)
