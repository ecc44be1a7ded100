"""With the vessels chosen, routes are independent: this solves each one's orders exactly."""

import random
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from threading import Lock
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from replanner.model import Allocation, Assignment, Order, Problem
from replanner.solvers import honoured
from replanner.solvers.budget import Budget
from replanner.solvers.milp.highs import Options
from replanner.solvers.milp.incumbent import Incumbent
from replanner.solvers.milp.placings import Placings
from replanner.solvers.milp.running import solve_program
from replanner.solvers.milp.tight_model import OrdersModel

LEAST_SECONDS_PER_ROUTE = 0.3
"""The shortest solve. In less, HiGHS seldom gets past its first node: better to reach only some routes."""
ROUTE_OPTIONS: Options = {"mip_allow_restart": False}

_building = Lock()
"""cvxpy numbers its variables with a counter that is not safe for threads."""


class Subproblem(NamedTuple):
    """The sailing trips of routes that share installations, and those installations' orders."""

    trips: list[str]
    orders: list[Order]
    following: list[str]
    """The trips of other subproblems that its vessels must be back for."""

    def alone(self, problem: Problem, allocation: Allocation) -> tuple[Problem, dict[str, Assignment]]:
        """This as a `Problem` of its own, with its share of `allocation`. Following trips sail empty."""
        empty = {trip: Assignment(allocation[trip].vessel) for trip in self.following}
        share = {trip: allocation[trip] for trip in self.trips} | empty
        trips = {trip.id: trip for trip in problem.schedule if trip.id in share}
        required = {trip: problem.required[trip] for trip in self.trips if trip in problem.required}
        own = replace(
            problem,
            routes={trip.route: problem.routes[trip.route] for trip in trips.values()},
            trips=trips,
            vessels={vessel: problem.vessels[vessel] for vessel, _, _ in share.values()},
            orders={order.id: order for order in self.orders},
            required=required | empty,
        )
        return own, share


def subproblems_of(problem: Problem, allocation: Allocation) -> list[Subproblem]:
    sailing = [trip for trip in problem.schedule if trip.id in allocation]
    routes = [problem.routes[trip.route] for trip in sailing]
    linked = DisjointSet(stop for route in routes for stop in route.stops)
    for route in routes:
        for stop in route.stops:
            linked.merge(route.stops[0], stop)
    parts = {linked[route.stops[0]]: Subproblem([], [], []) for route in routes}
    last_part: dict[str, Subproblem] = {}
    for trip in sailing:
        part, vessel = parts[linked[problem.routes[trip.route].stops[0]]], allocation[trip.id].vessel
        part.trips.append(trip.id)
        if last_part.get(vessel, part) is not part:
            last_part[vessel].following.append(trip.id)
        last_part[vessel] = part
    for order in problem.orders.values():
        if order.installation in linked:
            parts[linked[order.installation]].orders.append(order)
    return [part for part in parts.values() if part.orders]


def polish_routes(problem: Problem, allocation: Allocation, budget: Budget) -> Allocation:
    """Keep the vessels of a feasible allocation and choose the orders anew. The result is never worse.

    Routes that share an installation are solved together. Under a rule that no linear model honours, such
    as weather, nothing changes.
    """
    polished = allocation
    for polished in polishing(problem, allocation, budget):  # noqa: B007
        pass
    return polished


def polishing(problem: Problem, allocation: Allocation, budget: Budget) -> Iterator[Allocation]:
    """Ever better allocations, a route at a time. The time that the easy routes leave goes to the rest."""
    if budget.spent or not problem.rules <= honoured.BY_MILP:
        return
    parts = subproblems_of(problem, allocation)
    random.Random(budget.seed).shuffle(parts)
    with ThreadPoolExecutor(budget.threads) as threads:
        while parts and not budget.spent:
            unfinished, reported = [], allocation
            parts_left = range(len(parts), 0, -1)
            results = threads.map(partial(_solve, problem, allocation, budget), parts, parts_left)
            for part, (better, finished) in zip(parts, results, strict=True):
                unfinished += [] if finished else [part]
                if better is not None:
                    others = {trip: own for trip, own in allocation.items() if trip not in part.trips}
                    allocation = others | {trip: better[trip] for trip in part.trips if trip in better}
                    if not budget.spent:
                        yield (reported := allocation)
            if reported is not allocation:
                yield allocation
            if len(unfinished) == len(parts) or budget.iterations is not None:
                return
            parts = [part for part in subproblems_of(problem, allocation) if _is_among(part, unfinished)]


def _is_among(part: Subproblem, earlier: list[Subproblem]) -> bool:
    """Whether `part` is one of the `earlier` subproblems, which may since have lost some trips."""
    return any(part.trips[0] in other.trips for other in earlier)


def _solve(
    problem: Problem, allocation: Allocation, budget: Budget, part: Subproblem, parts_left: int
) -> tuple[Allocation | None, bool]:
    """A better allocation for the part, if one is found, and whether none can be better still."""
    with _building:
        if budget.spent:
            return None, False
        own, start = part.alone(problem, allocation)
        placings = Placings(own, {trip: [own.vessels[vessel]] for trip, (vessel, _, _) in start.items()})
        if not placings.pairs:
            return None, True
        model = OrdersModel(placings)
    own_budget = budget.share(budget.threads / parts_left, at_least_seconds=LEAST_SECONDS_PER_ROUTE)
    result = solve_program(model.program, model.values(start), own_budget, ROUTE_OPTIONS)
    best = Incumbent(own, start, budget.silenced())
    improved = result.values is not None and best.offer(model.allocation(result.values))
    return best.plan.allocation if improved else None, result.optimal
