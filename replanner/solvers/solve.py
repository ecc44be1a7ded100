"""`solve`, which runs any method, checks its plan, and never returns one worse than the start."""

import math
import threading
import time
from collections.abc import Callable

from replanner.errors import InputError
from replanner.model import Allocation, Plan, Problem, Rule, evaluate, plan_rank
from replanner.model.repair import repair
from replanner.solvers.budget import Budget, report_nothing
from replanner.solvers.catalogue import method_named

DEFAULT_TIME_LIMIT_SECONDS = 5.0


def solve(
    problem: Problem,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    start: Plan | Allocation | None = None,
    threads: int = 2,
    stop: threading.Event | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Plan:
    """Plan `problem`. The result is feasible, and no worse than `start` once that is repaired.

    `time_limit` is in seconds; with neither limit it is 5. With `iterations` alone, `seed` and `threads`
    fix the result. Setting `stop`, from another thread or a signal handler, returns the best plan so
    far. `on_progress` is called with the objective of each new best plan. Raises
    UnsupportedProblemError if the problem uses a rule that the method does not honour.
    """
    seconds = seconds_allowed(time_limit, iterations)
    if threads < 1:
        raise InputError(f"a solve needs at least one thread, not {threads}")
    run = method_named(method, problem.rules)
    deadline = math.inf if seconds is None else time.monotonic() + seconds
    report = on_progress or report_nothing
    budget = Budget(deadline, iterations, seed, threads, stop or threading.Event(), report)
    given = start.allocation if isinstance(start, Plan) else start or {}
    fallback = evaluate(problem, repair(problem, given))
    found = run(problem, fallback.allocation, budget)
    best = min(fallback, evaluate(problem, found.allocation), key=plan_rank)
    return best.with_bound(found.bound)


def prepare(method: str, rules: frozenset[Rule] = frozenset()) -> None:
    """Load and compile what `method` needs for a problem with these rules, so that no solve waits for it."""
    method_named(method, rules)


def seconds_allowed(time_limit: float | None, iterations: int | None) -> float | None:
    """The time limit that applies, or None if only the iterations are limited. Checks both limits."""
    if iterations is not None and iterations < 0:
        raise InputError(f"the iteration limit must not be negative, but is {iterations}")
    if time_limit is None:
        return DEFAULT_TIME_LIMIT_SECONDS if iterations is None else None
    if not 0 <= time_limit < math.inf:
        raise InputError(f"the time limit must be a finite number of seconds from 0 up, not {time_limit}")
    return time_limit
