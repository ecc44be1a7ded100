"""The single-trip model (Seimetz Chagas 2022, section 3.2.2).

Each vessel sails at most once. The aims, in strict order: fewest refusals, most orders on time, and
the fullest early trips, which leaves room on the later ones for orders yet to come.
"""

from collections import Counter
from dataclasses import replace
from functools import partial
from statistics import fmean

import numpy as np

from replanner.allocation import Allocation
from replanner.budget import Budget, Found
from replanner.methods.warm_start import warm_start
from replanner.models.cargo import Cargo
from replanner.models.fleet import Fleet
from replanner.models.placings import require_linear
from replanner.models.program import Expression
from replanner.models.size import placings_within
from replanner.models.tight import TightModel
from replanner.plan import evaluate
from replanner.problem import Problem
from replanner.repair import repair
from replanner.surcharge import Surcharge

IDLE_ROOM_WEIGHT = 0.5
"""The most that all idle room can weigh, as a share of one late order."""
IDLE_ROOM_GAP = 0.01
"""The search ends with the first two aims proven and the third this near, as a share of its weight."""


def single_trip(problem: Problem, start: Allocation, budget: Budget) -> Found:
    require_linear(problem, "single-trip")
    counted = single_trip_problem(problem)
    best = warm_start(counted, repair(counted, start), budget.silenced())
    allocation = best.plan.allocation
    if (placings := placings_within(counted, budget)) and placings.pairs:
        model = TightModel(placings, tie_break=_idle_room)
        first = model.values(allocation)
        values = model.program.solve(first, budget, {"mip_abs_gap": IDLE_ROOM_GAP * IDLE_ROOM_WEIGHT}).values
        if values is not None:
            solved = repair(counted, model.allocation(values))
            allocation = min(solved, allocation, key=partial(_rounded_objective, counted))
    budget.report(evaluate(problem, allocation).objective)
    return Found(allocation)


def single_trip_problem(problem: Problem) -> Problem:
    """The problem whose optimum meets the first two aims."""
    return _counting_orders(_one_trip_each(problem))


def _rounded_objective(problem: Problem, allocation: Allocation) -> float:
    return round(evaluate(problem, allocation).objective, 6)


def _one_trip_each(problem: Problem) -> Problem:
    """A vessel that is required to sail several trips sails those, and no other."""
    required = Counter(assignment.vessel for assignment in problem.required.values())
    vessels = {
        name: vessel if vessel.max_trips == 0 else replace(vessel, max_trips=max(1, required[name]))
        for name, vessel in problem.vessels.items()
    }
    return replace(problem, vessels=vessels)


def _counting_orders(problem: Problem) -> Problem:
    """Every late order costs 1, and one refusal more than all of those together.

    Surcharges are scaled alike, so they weigh against a refusal as they did against the average one.
    """
    refusal = len(problem.orders) + 1.0
    usual = fmean([order.refuse_cost + order.delay_cost for order in problem.orders.values()] or [0]) or 1.0
    return replace(
        problem,
        orders={
            name: replace(order, refuse_cost=refusal, delay_cost=1.0)
            for name, order in problem.orders.items()
        },
        surcharges={name: _scaled(term, refusal / usual) for name, term in problem.surcharges.items()},
    )


def _scaled(term: Surcharge, factor: float) -> Surcharge:
    return Surcharge(
        unplanned={key: amount * factor for key, amount in term.unplanned.items()},
        late={key: amount * factor for key, amount in term.late.items()},
        carried={key: amount * factor for key, amount in term.carried.items()},
        order_moved={key: (trip, price * factor) for key, (trip, price) in term.order_moved.items()},
        vessel_changed={
            key: (vessel, price * factor) for key, (vessel, price) in term.vessel_changed.items()
        },
    )


def _idle_room(cargo: Cargo, fleet: Fleet) -> Expression:
    """The share of each hold that leaves port empty, weighed by how long before the last its trip opens."""
    placings = cargo.placings
    opens = np.array([trip.opens for trip in placings.trips])
    earliness = (opens.max() - opens)[placings.trip_of_hold]
    largest = placings.largest_capacity.reshape(len(opens), -1).max(axis=0).clip(1e-6)
    weights = IDLE_ROOM_WEIGHT * earliness / (earliness.sum() or 1) / np.tile(largest, len(opens))
    loaded = weights[placings.hold] * placings.outbound
    return weights @ fleet.capacity() - loaded @ cargo.carried
