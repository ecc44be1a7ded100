"""With the vessels chosen, routes are independent: this solves each one's orders exactly."""

import random
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Lock

from replanner.allocation import Allocation
from replanner.budget import Budget
from replanner.models.highs import Options
from replanner.models.incumbent import Incumbent
from replanner.models.orders import OrdersModel
from replanner.models.parts import Part, parts_of
from replanner.models.placings import Placings
from replanner.problem import Problem

SHORTEST_TURN_SECONDS = 0.3
"""In less, HiGHS seldom gets past a route's first node: better to reach only some routes."""
ROUTE_OPTIONS: Options = {"mip_allow_restart": False}

_building = Lock()
"""cvxpy numbers its variables with a counter that is not safe for threads."""


def polish_routes(problem: Problem, allocation: Allocation, budget: Budget) -> Allocation:
    """Keep the vessels of a feasible allocation and choose the orders anew. The result is never worse.

    Routes that share an installation are solved together. Where weather or night slows work, nothing changes.
    """
    polished = allocation
    for polished in polishing(problem, allocation, budget):  # noqa: B007
        pass
    return polished


def polishing(problem: Problem, allocation: Allocation, budget: Budget) -> Iterator[Allocation]:
    """Ever better allocations, a route at a time. The time that the easy routes leave goes to the rest."""
    if budget.spent or not problem.steady:
        return
    parts = parts_of(problem, allocation)
    random.Random(budget.seed).shuffle(parts)
    with ThreadPoolExecutor(budget.threads) as threads:
        while parts and not budget.spent:
            unfinished, told = [], allocation
            turns = threads.map(partial(_solve, problem, allocation, budget), parts, range(len(parts), 0, -1))
            for part, (better, finished) in zip(parts, turns, strict=True):
                unfinished += [] if finished else [part]
                if better is not None:
                    others = {trip: own for trip, own in allocation.items() if trip not in part.trips}
                    allocation = others | {trip: better[trip] for trip in part.trips if trip in better}
                    if not budget.spent:
                        yield (told := allocation)
            if told is not allocation:
                yield allocation
            if len(unfinished) == len(parts) or budget.iterations is not None:
                return
            parts = [part for part in parts_of(problem, allocation) if _is_among(part, unfinished)]


def _is_among(part: Part, earlier: list[Part]) -> bool:
    """A part that was made before some of its trips stopped sailing has all the trips that it has now."""
    return any(part.trips[0] in other.trips for other in earlier)


def _solve(
    problem: Problem, allocation: Allocation, budget: Budget, part: Part, parts_left: int
) -> tuple[Allocation | None, bool]:
    """A better allocation for the part, if one is found, and whether none can be better still."""
    with _building:
        if budget.spent:
            return None, False
        own, start = part.alone(problem, allocation)
        placings = Placings(own, {trip: [own.vessels[vessel]] for trip, (vessel, _) in start.items()})
        if not placings.pairs:
            return None, True
        model = OrdersModel(placings)
    turn = budget.share(budget.threads / parts_left, at_least_seconds=SHORTEST_TURN_SECONDS)
    outcome = model.program.solve(model.values(start), turn, ROUTE_OPTIONS)
    best = Incumbent(own, start, budget.silenced())
    improved = outcome.values is not None and best.offer(model.allocation(outcome.values))
    return best.plan.allocation if improved else None, outcome.optimal
