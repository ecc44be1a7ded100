"""The methods for problems that plan voyages. Neither has a bound."""

import logging
from functools import cache

from replanner.model import Allocation, Order, Problem, Product, Route, Trip, Vessel
from replanner.solvers.budget import Budget, MethodResult
from replanner.solvers.compiling.kernels import must_compile
from replanner.solvers.voyages.cooling import is_large
from replanner.solvers.voyages.driver import Search, can_search
from replanner.solvers.voyages.kernels.annealing import advance
from replanner.solvers.voyages.partitioning import KEPT_VOYAGES, partition

SHORTEST_PARTITIONED_SECONDS = 2.5
"""The least time limit of which `auto` gives HiGHS a share."""
PARTITIONING_SHARE, RELAX_AND_FIX_SHARE = 0.1, 0.5


def search_voyages(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    """What `auto` does. With an iteration limit only the search runs."""
    is_long = budget.iterations is None and budget.seconds_left >= SHORTEST_PARTITIONED_SECONDS
    # The voyages of a large plan share too many orders for any two plans' to be combined.
    partitions = is_long and not is_large(len(problem.orders), len(problem.trips))
    return _searched(problem, start, budget, PARTITIONING_SHARE if partitions else 0.0, by_day=False)


def by_days(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    """Search for voyages, and choose among them by relax-and-fix, a day's sailings at a time."""
    return _searched(problem, start, budget, RELAX_AND_FIX_SHARE, by_day=True)


@cache
def prepare() -> None:
    """Compile the kernels, or load them, by searching the smallest problem there is."""
    if must_compile(advance):
        logging.getLogger(__name__).warning(
            "Compiling the voyage search: about half a minute, the first time only."
        )
    trips, vessels = {"": Trip("", "", 0.0, 0.0)}, {"": Vessel("", {})}
    orders, routes = {"": Order("", "A", "", 1.0, 0.0, 1.0, 1.0)}, {"": Route(("A",), (1.0, 1.0))}
    Search(Problem({"": Product(0.0, 0.0)}, routes, trips, vessels, orders), {}, Budget())


def _searched(
    problem: Problem, start: Allocation, budget: Budget, highs_share: float, *, by_day: bool
) -> MethodResult:
    if not can_search(problem):
        return MethodResult(start)
    search = Search(problem, start, budget, KEPT_VOYAGES if highs_share else 0)
    search.anneal(budget.share(1 - highs_share))
    if highs_share:
        partition(search, budget.share(0.9), by_day=by_day)
        if budget.iterations is None:
            search.polish(budget)
    return MethodResult(search.allocation())
