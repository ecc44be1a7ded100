"""What runs in a worker process. Each job takes, last, the event that tells it to stop."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from daemon.config import Settings
from daemon.runtime.logs import configure_logs
from digital_twin.validation.comparison import ValidatedPlan, safer_of
from digital_twin.validation.settings import TwinSettings
from replanner import Plan, Problem
from replanner.errors import UnsupportedProblemError
from replanner.events import Event
from replanner.model import VOYAGE_RULES
from replanner.reports.live import WhatIf, what_if_document
from replanner.rolling import Published, SolveLimit, SolverInput, run_what_if
from replanner.solvers.solve import prepare
from replanner.state import State


def warm_up(log_level: str, method: str, _stop: threading.Event) -> None:
    configure_logs(log_level)
    prepare(method)


@dataclass(frozen=True)
class VoyageWarmUp:
    """Compiles the search for voyages. That takes longer than a solve may, and not every base needs it."""

    method: str

    def __call__(self, _stop: threading.Event) -> None:
        # A method that cannot plan voyages says so in each round, for the rules that are in use.
        with suppress(UnsupportedProblemError):
            prepare(self.method, VOYAGE_RULES)


class _NotWarmError(Exception):
    pass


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
    *,
    is_warm_for_voyages: bool,
) -> WhatIf | None:
    """None if it must be asked again after a `VoyageWarmUp`: the events may bring the first fuel rate."""

    def solver(given: SolverInput) -> Plan:
        if given.problem.plans_voyages and not is_warm_for_voyages:
            raise _NotWarmError
        return given.solve(SolveLimit(settings.planning.time_limit_seconds), stop)

    try:
        return what_if_document(run_what_if(state, settings, published, now, events, solver))
    except _NotWarmError:
        return None
