"""The default method: the compiled search, finished by HiGHS, with a lower bound worked out beside it."""

import math
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

from replanner import bounds
from replanner.allocation import Allocation
from replanner.budget import Budget, Found
from replanner.problem import Problem
from replanner.search import driver
from replanner.search.clusters import independent_groups

BOUND_SHARE, LONG_BOUND_SHARE = 0.2, 0.8
LONG_SECONDS = 10.0
"""In a shorter solve, the search cannot spare a core for long."""
BOUND_ORDERS_PER_SECOND = 1_000
"""With more orders than this for each second of the limit, the bound would not get past a useless one."""
SHORTEST_FINISHED_SECONDS = 2.5
"""Loading cvxpy takes up to a second."""
SMALL_ROUTE_ORDERS = 50
"""HiGHS settles a route of up to this size in a fraction of a second, and a larger one in many."""
SMALL_FINISH_SHARE, LARGE_FINISH_SHARE = 0.3, 0.1
WATCH_SECONDS = 0.02
PROVEN_WITHIN = 1e-7


def auto(problem: Problem, start: Allocation, budget: Budget) -> Found:
    """With an iteration limit only the search runs, since the clock decides what the others achieve."""
    tracker = _Tracker(problem, budget)
    own = replace(budget, stop=threading.Event(), report=tracker.note_plan)
    timed = budget.iterations is None
    with ThreadPoolExecutor(3, thread_name_prefix="auto") as pool:
        try:
            finish_share = _finish_share(problem, own.seconds_left) if timed else 0.0
            helpers: list[Future[Any]] = []
            if timed and own.seconds_left * BOUND_ORDERS_PER_SECOND >= len(problem.orders):
                share = LONG_BOUND_SHARE if own.seconds_left >= LONG_SECONDS else BOUND_SHARE
                helpers.append(pool.submit(tracker.raise_bound, start, own.share(share)))
            if finish_share:
                helpers.append(pool.submit(import_module, "replanner.models.routes"))
            planning = pool.submit(_plan, problem, start, own, finish_share)
            while wait([planning], WATCH_SECONDS).not_done and not (budget.stop.is_set() or tracker.proven):
                pass
        finally:
            own.stop.set()
    for helper in helpers:
        helper.result()
    return Found(planning.result(), tracker.bound)


@cache
def prepare() -> None:
    driver.prepare()
    bounds.prepare()


def _plan(problem: Problem, start: Allocation, budget: Budget, finish_share: float) -> Allocation:
    if not finish_share:
        return driver.search(problem, start, budget)
    allocation = driver.search(problem, start, budget.share(1 - finish_share))
    from replanner.models.routes import polish_routes

    return polish_routes(problem, allocation, budget)


def _finish_share(problem: Problem, seconds: float) -> float:
    """The share of the time that HiGHS gets: none where the search makes better use of it."""
    if seconds < SHORTEST_FINISHED_SECONDS or not problem.steady:
        return 0.0
    sizes = [len(group.orders) for group in independent_groups(problem)]
    if sum(sizes) <= SMALL_ROUTE_ORDERS * len(sizes):
        return SMALL_FINISH_SHARE
    return LARGE_FINISH_SHARE if seconds >= LONG_SECONDS else 0.0


class _Tracker:
    """The best objective and the best bound so far, which come from different threads."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem = problem
        self._report = budget.report
        self._objective = math.inf
        self.bound: float | None = None

    @property
    def proven(self) -> bool:
        """No objective is below its cost, so one that meets the bound is the least there is."""
        return self.bound is not None and self._objective <= self.bound + PROVEN_WITHIN * (1 + self.bound)

    def note_plan(self, objective: float) -> None:
        self._objective = min(self._objective, objective)
        self._report(objective)

    def raise_bound(self, start: Allocation, budget: Budget) -> None:
        for bound in bounds.lower_bounds(self._problem, start, budget):
            self.bound = bound
