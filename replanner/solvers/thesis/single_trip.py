"""The single-trip model (Seimetz Chagas 2022, section 3.2.2).

Each vessel sails at most once. The aims, in strict order: fewest refusals, most orders on time, and
the fullest early trips, which leaves room on the later ones for orders yet to come.
"""

from collections import Counter
from dataclasses import replace
from statistics import fmean

import numpy as np

from replanner.model import Allocation, Problem, Surcharge, evaluate
from replanner.model.repair import repair
from replanner.solvers.budget import Budget, MethodResult
from replanner.solvers.milp.cargo_submodel import CargoSubmodel
from replanner.solvers.milp.program import Expression
from replanner.solvers.milp.running import solve_program
from replanner.solvers.milp.size import placings_within
from replanner.solvers.milp.tight_model import TightModel
from replanner.solvers.milp.vessel_submodel import VesselSubmodel
from replanner.solvers.thesis.warm_start import warm_start

IDLE_ROOM_WEIGHT = 0.5
"""The most that all idle room can weigh, as a share of one late order."""
IDLE_ROOM_GAP = 0.01
"""How near its optimum the third aim must be, as a share of its weight. The first two are proven."""


def single_trip(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    counted = _counting_orders(_one_trip_each(problem))  # Its optimum meets the first two aims.
    best = warm_start(counted, repair(counted, start), budget.silenced())
    allocation = best.plan.allocation
    if (placings := placings_within(counted, budget)) and placings.pairs:
        model = TightModel(placings, tie_break=_idle_room)
        options = {"mip_abs_gap": IDLE_ROOM_GAP * IDLE_ROOM_WEIGHT}
        values = solve_program(model.program, model.values(allocation), budget, options).values
        if values is not None:
            solved = repair(counted, model.allocation(values))
            allocation = min(solved, allocation, key=lambda own: round(evaluate(counted, own).objective, 6))
    budget.report(evaluate(problem, allocation).objective)
    return MethodResult(allocation)


def _one_trip_each(problem: Problem) -> Problem:
    """Limit each vessel to one trip, or to its required trips if it has several."""
    required = Counter(assignment.vessel for assignment in problem.required.values())
    vessels = {
        name: vessel if vessel.max_trips == 0 else replace(vessel, max_trips=max(1, required[name]))
        for name, vessel in problem.vessels.items()
    }
    return replace(problem, vessels=vessels)


def _counting_orders(problem: Problem) -> Problem:
    """Change the costs so that a late order costs 1, and one refusal more than all of those together.

    Surcharges are scaled alike, so they weigh against a refusal as they did against the average one.
    """
    refusal = len(problem.orders) + 1.0
    usual = fmean([order.refuse_cost + order.delay_cost for order in problem.orders.values()] or [0]) or 1.0
    orders = {name: replace(own, refuse_cost=refusal, delay_cost=1.0) for name, own in problem.orders.items()}
    surcharges = {name: _scaled(term, refusal / usual) for name, term in problem.surcharges.items()}
    return replace(problem, orders=orders, surcharges=surcharges)


def _scaled(term: Surcharge, factor: float) -> Surcharge:
    return Surcharge(
        unplanned={key: amount * factor for key, amount in term.unplanned.items()},
        late={key: amount * factor for key, amount in term.late.items()},
        carried={key: amount * factor for key, amount in term.carried.items()},
        order_moved={key: (trip, price * factor) for key, (trip, price) in term.order_moved.items()},
        vessel_changed={key: (usual, price * factor) for key, (usual, price) in term.vessel_changed.items()},
    )


def _idle_room(cargo: CargoSubmodel, fleet: VesselSubmodel) -> Expression:
    """The share of each hold that leaves port empty, weighed by how long before the last its trip opens."""
    placings = cargo.placings
    opens = np.array([trip.opens for trip in placings.trips])
    earliness = (opens.max() - opens)[placings.trip_of_hold]
    largest = placings.largest_capacity.reshape(len(opens), -1).max(axis=0).clip(1e-6)
    weights = IDLE_ROOM_WEIGHT * earliness / (earliness.sum() or 1) / np.tile(largest, len(opens))
    loaded = weights[placings.hold] * placings.outbound
    return weights @ fleet.capacity() - loaded @ cargo.carried
