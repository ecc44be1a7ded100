"""The default method: the compiled search, finished by HiGHS, with a lower bound worked out beside it."""

import math
import threading
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from functools import cache
from importlib import import_module
from typing import Any

from replanner.model import Allocation, Problem, disproves
from replanner.solvers import honoured
from replanner.solvers.bounds import certificate
from replanner.solvers.budget import Budget, MethodResult
from replanner.solvers.search import driver
from replanner.solvers.search.setup.clusters import independent_clusters

BOUND_SHARE, LONG_BOUND_SHARE = 0.2, 0.8
"""The share of the time limit in which the bound is worked out, in a short solve and in a long one."""
LONG_SECONDS = 10.0
"""The time limit from which a solve is long. In a shorter one, the search cannot spare a core for long."""
BOUND_ORDERS_PER_SECOND = 1_000
"""The most orders, for each second of the limit, for which the bound gets far enough to be of use."""
SHORTEST_FINISHED_SECONDS = 2.5
"""The least time limit with which HiGHS finishes the plan. Loading cvxpy takes up to a second."""
SMALL_ROUTE_ORDERS = 50
"""The most orders in a small route. HiGHS solves one in a fraction of a second, and a larger one in many."""
SMALL_FINISH_SHARE, LARGE_FINISH_SHARE = 0.3, 0.1
WATCH_SECONDS = 0.02
PROVEN_WITHIN = 1e-7


def auto(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    """Search, bound and finish. With an iteration limit only the search runs: the rest is timed."""
    best = _BestSoFar(problem, budget)
    own = replace(budget, stop=threading.Event(), report=best.note_plan)
    timed = budget.iterations is None
    with ThreadPoolExecutor(3, thread_name_prefix="auto") as pool:
        try:
            finish_share = _finish_share(problem, own.seconds_left) if timed else 0.0
            helpers: list[Future[Any]] = []
            if timed and (bound_share := _bound_share(problem, own.seconds_left)):
                helpers.append(pool.submit(best.raise_bound, start, own.share(bound_share)))
            if finish_share:
                helpers.append(pool.submit(import_module, "replanner.solvers.milp.routes"))
            planning = pool.submit(_plan, problem, start, own, finish_share)
            while wait([planning], WATCH_SECONDS).not_done and not (budget.stop.is_set() or best.proven):
                pass
        finally:
            own.stop.set()
    for helper in helpers:
        helper.result()
    return MethodResult(planning.result(), best.bound)


@cache
def prepare() -> None:
    driver.prepare()
    certificate.prepare()


def _plan(problem: Problem, start: Allocation, budget: Budget, finish_share: float) -> Allocation:
    if not finish_share:
        return driver.search(problem, start, budget)
    allocation = driver.search(problem, start, budget.share(1 - finish_share))
    from replanner.solvers.milp.routes import polish_routes

    return polish_routes(problem, allocation, budget)


def _bound_share(problem: Problem, seconds: float) -> float:
    """The share of the time in which the bound is worked out: none where it would be false or useless."""
    if not problem.rules <= honoured.BY_LAGRANGIAN_BOUND:
        return 0.0
    if len(problem.orders) > seconds * BOUND_ORDERS_PER_SECOND:
        return 0.0
    return LONG_BOUND_SHARE if seconds >= LONG_SECONDS else BOUND_SHARE


def _finish_share(problem: Problem, seconds: float) -> float:
    """The share of the time that HiGHS gets: none where the search makes better use of it."""
    if seconds < SHORTEST_FINISHED_SECONDS or not problem.rules <= honoured.BY_MILP:
        return 0.0
    sizes = [len(cluster.orders) for cluster in independent_clusters(problem)]
    if sum(sizes) <= SMALL_ROUTE_ORDERS * len(sizes):
        return SMALL_FINISH_SHARE
    return LARGE_FINISH_SHARE if seconds >= LONG_SECONDS else 0.0


class _BestSoFar:
    """The best objective and the best bound so far, which come from different threads."""

    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._problem = problem
        self._report = budget.report
        self._objective = math.inf
        self.bound: float | None = None

    @property
    def proven(self) -> bool:
        """Whether the objective has met the bound. An objective below the bound shows it to be false."""
        objective, bound = max(0.0, self._objective), self.bound
        if bound is None or disproves(objective, bound):
            return False
        return objective <= bound + PROVEN_WITHIN * (1 + bound)

    def note_plan(self, objective: float) -> None:
        self._objective = min(self._objective, objective)
        self._report(objective)

    def raise_bound(self, start: Allocation, budget: Budget) -> None:
        for bound in certificate.lower_bounds(self._problem, start, budget):
            self.bound = bound
