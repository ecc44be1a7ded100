"""The bounds of one problem, from the cheapest to the tightest."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from replanner.model import Allocation, Order, Problem, Product, Route, Trip, Vessel, evaluate
from replanner.solvers.bounds.ascent import StepSchedule, ascend
from replanner.solvers.bounds.branching import branch
from replanner.solvers.bounds.candidates import Candidates
from replanner.solvers.bounds.dual import BudgetSpentError, first_dual
from replanner.solvers.bounds.relaxation import Floats
from replanner.solvers.bounds.rounding import relax
from replanner.solvers.budget import Budget

ROOT_ASCENT = StepSchedule(first_step_size=0.08, last_step_size=0.0005, rounds=24, steps=40)
QUICK_CPU_SECONDS = 2.0
BRANCHING_CPU_SECONDS = 6.0
"""The time for branching, if the ascent was quick. A larger problem would gain little from so few nodes."""

_ROUNDING_SHARE = 1e-10
"""A margin for floating-point error in a bound, as a share of all orders' worth."""


def lower_bounds(problem: Problem, incumbent: Allocation, budget: Budget) -> Iterator[float]:
    """Rising lower bounds on the `cost` of any feasible plan, surcharges aside.

    They end when the budget is spent, when they stop rising, or at the cost of `incumbent`, which
    must be feasible. The budget's iteration limit is the search's, and does not count here.
    """
    if budget.spent:
        return
    incumbent_cost = evaluate(problem, incumbent).cost
    costs = np.array([(order.refuse_cost, order.delay_cost) for order in problem.orders.values()], float)
    noise, step = _ROUNDING_SHARE * float(costs.sum()), _common_step(costs)
    best = -math.inf
    with suppress(BudgetSpentError):
        for value in _values(problem, budget):
            bound = max(0.0, value - noise)
            if step > noise:
                bound = max(bound, math.ceil(bound / step) * step - noise)
            if bound + 2 * noise >= incumbent_cost:
                yield max(bound, incumbent_cost)  # Never down: that would disguise a false bound as a proof.
                return
            if bound > best:
                yield (best := bound)


def prepare() -> None:
    """Compile the kernels, or load them from the cache."""
    orders = {name: Order(name, "rig", "deck", 1.0, 9.0, 1.0, 1.0) for name in ("first", "second")}
    routes, trips = {"route": Route(("rig",), (1.0, 1.0))}, {"trip": Trip("trip", "route", 0.0, 9.0)}
    vessels = {"vessel": Vessel("vessel", {"deck": 1.0})}
    values = _values(Problem({"deck": Product(1.0, 1.0)}, routes, trips, vessels, orders), Budget())
    next(values)
    next(values)


def _values(problem: Problem, budget: Budget) -> Iterator[float]:
    """Bounds, in no strict order, and true but for rounding."""
    if not (problem.orders and problem.trips and problem.vessels):
        yield sum(order.refuse_cost + order.delay_cost for order in problem.orders.values())
        return
    candidates = Candidates(problem)
    by_trip, saving = [], np.zeros(len(problem.orders))
    for trip in problem.schedule:
        if budget.spent:
            return
        by_trip.append(possible := candidates.for_trip(trip))
        saving[possible.orders] = np.maximum(saving[possible.orders], possible.worth)
    yield float(np.sum(candidates.refuse_cost + candidates.delay_cost - saving))
    if not saving.any():
        return
    dual = first_dual(candidates, relax(candidates, by_trip), budget)
    started, best = time.thread_time(), 0.0
    for value in ascend(dual, ROOT_ASCENT):
        yield (best := max(best, value))
    if time.thread_time() - started < QUICK_CPU_SECONDS:
        yield from branch(dual, best, BRANCHING_CPU_SECONDS)


def _common_step(costs: Floats) -> float:
    """What every plan's cost is a whole multiple of, or 0 if the costs are not short decimals."""
    ticks = costs.ravel() * 10_000
    whole = np.rint(ticks)
    if not np.allclose(ticks, whole, rtol=1e-13, atol=0) or whole.sum() > 2**52:
        return 0.0
    return int(np.gcd.reduce(whole.astype(np.int64), initial=0)) / 10_000
