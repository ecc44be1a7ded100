"""Relax-and-fix (Seimetz Chagas 2022, section 5.2), on the tight model."""

import math
from collections.abc import Container
from itertools import compress

import numpy as np

from replanner.model import Allocation, Assignment, Problem
from replanner.solvers.budget import Budget, MethodResult
from replanner.solvers.milp.highs import Flags, HighsResult
from replanner.solvers.milp.incumbent import Incumbent
from replanner.solvers.milp.routes import polishing
from replanner.solvers.milp.running import solve_program
from replanner.solvers.milp.size import placings_within
from replanner.solvers.milp.tight_model import TightModel
from replanner.solvers.thesis.warm_start import completed, made_feasible, warm_start

VESSEL_STAGE_SHARE = 0.5
"""The most of the time that choosing vessels may take. What it does not use goes to the orders."""
ROUTE_STAGES_SHARE = 0.85
STAGE_OPTIONS = {"mip_rel_gap": 1e-4}


def two_stage(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    """Algorithm 2: all the vessels with the orders relaxed, then each route's orders."""
    best, bound = warm_start(problem, start, budget), -math.inf
    stage = budget.share(VESSEL_STAGE_SHARE)
    if (placings := placings_within(problem, stage)) and placings.pairs:
        model = TightModel(placings)
        values, bound, _ = _choose_vessels(model, best.plan.allocation, stage)
        if values is not None:
            chosen = made_feasible(problem, model.allocation(values))
            if _choose_orders(best, _only(completed(problem, chosen, {}), chosen), budget):
                return best.found(bound)
    _choose_orders(best, best.plan.allocation, budget)
    return best.found(bound)


def by_routes(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    """Algorithm 1: each route's vessels and orders in turn, with the routes still to come relaxed."""
    best, bound = warm_start(problem, start, budget), -math.inf
    stages = budget.share(ROUTE_STAGES_SHARE)
    if (placings := placings_within(problem, stages)) and placings.pairs:
        bound = _fix_routes(TightModel(placings), best, stages)
    _choose_orders(best, best.plan.allocation, budget)
    return best.found(bound)


def _choose_vessels(model: TightModel, start: Allocation, budget: Budget) -> HighsResult:
    """Solve with only the vessels integer.

    The start's orders are relaxed too, or worse vessels would seem better merely by carrying fractions.
    """
    vessels = model.vessel_columns(np.ones(len(model.placings.trips), dtype=bool))
    program, first = model.program.integer_only(vessels), model.values(start)
    relaxed = solve_program(program.fixing(vessels, first), first, budget).values
    return solve_program(program, first if relaxed is None else relaxed, budget, STAGE_OPTIONS)


def _fix_routes(model: TightModel, best: Incumbent, budget: Budget) -> float:
    """Solve and fix one route at a time. Returns the bound of the first stage, in which nothing is fixed.

    A complete plan around the fixed routes is always at hand, so no stage is infeasible or ends with nothing.
    """
    trips = model.placings.trips
    route_of_trip = np.array([trip.route for trip in trips])
    routes = list(dict.fromkeys(route_of_trip))
    complete: Allocation = best.plan.allocation
    bound = -math.inf
    for number, route in enumerate(routes):
        if budget.spent:
            break
        fixed = np.isin(route_of_trip, routes[:number])
        decided = fixed | (route_of_trip == route)
        result = _solve_stage(model, complete, fixed, decided, budget.share(1 / (len(routes) - number)))
        bound = bound if number else result.bound
        if result.values is not None:
            settled = {trip.id for trip in compress(trips, decided)}
            solved = _only(model.allocation(result.values), settled)
            complete = _completed_around(best, solved, settled, complete)
    return bound


def _completed_around(
    best: Incumbent, solved: Allocation, settled: set[str], earlier: Allocation
) -> Allocation:
    """A complete plan whose `settled` trips are just as `solved`: any more on them would tie up vessels."""
    problem, others = best.problem, best.problem.trips.keys() - settled
    kept = made_feasible(problem, solved)
    fullest = completed(problem, kept, _only(earlier, others))
    best.offer(fullest)
    return _only(fullest, others) | kept


def _only(allocation: Allocation, trips: Container[str]) -> dict[str, Assignment]:
    return {trip: assignment for trip, assignment in allocation.items() if trip in trips}


def _solve_stage(
    model: TightModel, complete: Allocation, fixed: Flags, decided: Flags, budget: Budget
) -> HighsResult:
    integer = np.concatenate([model.vessel_columns(decided), model.order_columns(decided)])
    program = model.keeping(complete, fixed).integer_only(integer)
    return solve_program(program, model.values(complete), budget, STAGE_OPTIONS)


def _choose_orders(best: Incumbent, allocation: Allocation, budget: Budget) -> bool:
    """Offer the best cargo for the vessels of `allocation`. Returns whether that gave a new best plan."""
    offers = [best.offer(allocation), *map(best.offer, polishing(best.problem, allocation, budget))]
    return any(offers)
