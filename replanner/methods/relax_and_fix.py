"""Relax-and-fix (Seimetz Chagas 2022, section 5.2), on the tight model."""

import math
from collections.abc import Container
from itertools import compress

import numpy as np

from replanner.allocation import Allocation, Assignment
from replanner.budget import Budget, Found
from replanner.methods.warm_start import completed, mended, warm_start
from replanner.models.highs import Flags, Outcome
from replanner.models.incumbent import Incumbent
from replanner.models.placings import require_linear
from replanner.models.routes import polishing
from replanner.models.size import placings_within
from replanner.models.tight import TightModel
from replanner.problem import Problem

VESSEL_STAGE_SHARE = 0.5
"""Of the time, at most. What it does not use goes to the orders."""
ROUTE_STAGES_SHARE = 0.85
STAGE_OPTIONS = {"mip_rel_gap": 1e-4}


def two_stage(problem: Problem, start: Allocation, budget: Budget) -> Found:
    """Algorithm 2: all the vessels with the orders relaxed, then each route's orders."""
    require_linear(problem, "rf-2s")
    best, bound = warm_start(problem, start, budget), -math.inf
    stage = budget.share(VESSEL_STAGE_SHARE)
    if (placings := placings_within(problem, stage)) and placings.pairs:
        model = TightModel(placings)
        values, bound, _ = _choose_vessels(model, best.plan.allocation, stage)
        if values is not None:
            chosen = mended(problem, model.allocation(values))
            if _choose_orders(best, _only(completed(problem, chosen, {}), chosen), budget):
                return best.found(bound)
    _choose_orders(best, best.plan.allocation, budget)
    return best.found(bound)


def by_routes(problem: Problem, start: Allocation, budget: Budget) -> Found:
    """Algorithm 1: each route's vessels and orders in turn, with the routes still to come relaxed."""
    require_linear(problem, "rf-routes")
    best, bound = warm_start(problem, start, budget), -math.inf
    stages = budget.share(ROUTE_STAGES_SHARE)
    if (placings := placings_within(problem, stages)) and placings.pairs:
        bound = _fix_routes(TightModel(placings), best, stages)
    _choose_orders(best, best.plan.allocation, budget)
    return best.found(bound)


def _choose_vessels(model: TightModel, start: Allocation, budget: Budget) -> Outcome:
    """The start's orders are relaxed too, or worse vessels would seem better merely by carrying fractions."""
    vessels = model.vessel_columns(np.ones(len(model.placings.trips), dtype=bool))
    program, first = model.program.integer_only(vessels), model.values(start)
    relaxed = program.fixing(vessels, first).solve(first, budget).values
    return program.solve(first if relaxed is None else relaxed, budget, STAGE_OPTIONS)


def _fix_routes(model: TightModel, best: Incumbent, budget: Budget) -> float:
    """Returns the bound of the first stage, the only one in which nothing is fixed yet.

    A whole plan around the fixed routes is always at hand, so no stage is infeasible or ends with nothing.
    """
    trips = model.placings.trips
    route_of_trip = np.array([trip.route for trip in trips])
    routes = list(dict.fromkeys(route_of_trip))
    whole: Allocation = best.plan.allocation
    bound = -math.inf
    for number, route in enumerate(routes):
        if budget.spent:
            break
        fixed = np.isin(route_of_trip, routes[:number])
        decided = fixed | (route_of_trip == route)
        outcome = _solve_stage(model, whole, fixed, decided, budget.share(1 / (len(routes) - number)))
        bound = bound if number else outcome.bound
        if outcome.values is not None:
            settled = {trip.id for trip in compress(trips, decided)}
            whole = _around(best, _only(model.allocation(outcome.values), settled), settled, whole)
    return bound


def _around(best: Incumbent, solved: Allocation, settled: set[str], earlier: Allocation) -> Allocation:
    """A whole plan whose `settled` trips are just as `solved`: any more on them would tie up vessels."""
    problem, others = best.problem, best.problem.trips.keys() - settled
    kept = mended(problem, solved)
    fullest = completed(problem, kept, _only(earlier, others))
    best.offer(fullest)
    return _only(fullest, others) | kept


def _only(allocation: Allocation, trips: Container[str]) -> dict[str, Assignment]:
    return {trip: assignment for trip, assignment in allocation.items() if trip in trips}


def _solve_stage(
    model: TightModel, whole: Allocation, fixed: Flags, decided: Flags, budget: Budget
) -> Outcome:
    integer = np.concatenate([model.vessel_columns(decided), model.order_columns(decided)])
    program = model.keeping(whole, fixed).integer_only(integer)
    return program.solve(model.values(whole), budget, STAGE_OPTIONS)


def _choose_orders(best: Incumbent, allocation: Allocation, budget: Budget) -> bool:
    """Offer the best cargo for the vessels of `allocation`. Returns whether that gave a new best plan."""
    offers = [best.offer(allocation), *map(best.offer, polishing(best.problem, allocation, budget))]
    return any(offers)
