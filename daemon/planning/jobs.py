"""What runs in a worker process. Each job takes, last, the event that tells it to stop."""

import threading
from collections.abc import Sequence
from datetime import datetime

from daemon.config import Settings
from daemon.logs import configure_logs
from digital_twin.settings import TwinSettings
from digital_twin.validation import Risk, safer_of
from replanner import Plan, Problem, solve
from replanner.allocation import Allocation
from replanner.rolling.events import Event
from replanner.rolling.published import Published
from replanner.rolling.shapes import WhatIf
from replanner.rolling.state import State
from replanner.rolling.what_if import what_if
from replanner.solving import prepare


def warm_up(log_level: str, method: str, _stop: threading.Event) -> None:
    configure_logs(log_level)
    prepare(method)


def search(
    problem: Problem,
    start: Allocation,
    method: str,
    seconds: float,
    seed: int,
    stop: threading.Event,
    *,
    threads: int = 2,
) -> Plan:
    return solve(problem, method, time_limit=seconds, seed=seed, start=start, threads=threads, stop=stop)


def validate(
    problem: Problem, candidate: Plan, fallback: Plan, settings: TwinSettings, _stop: threading.Event
) -> tuple[Plan, Risk | None]:
    return safer_of(candidate, fallback, problem, settings)


def suppose(
    state: State,
    settings: Settings,
    published: Published,
    now: datetime,
    events: Sequence[Event],
    stop: threading.Event,
) -> WhatIf:
    def solver(problem: Problem, start: Plan) -> Plan:
        planning = settings.planning
        return search(problem, start.allocation, planning.method, planning.time_limit_seconds, 0, stop)

    return what_if(state, settings, published, now, events, solver)
