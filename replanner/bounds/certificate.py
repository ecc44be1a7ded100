"""The bounds of one problem, from the cheapest to the tightest."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from replanner.allocation import Allocation
from replanner.bounds.ascent import Schedule, ascend
from replanner.bounds.branching import branch
from replanner.bounds.candidates import Candidates
from replanner.bounds.dual import BudgetSpentError, first_dual
from replanner.bounds.relaxation import Floats
from replanner.bounds.rounding import relax
from replanner.budget import Budget
from replanner.plan import evaluate
from replanner.problem import Order, Problem, Product, Route, Trip, Vessel

AFRESH = Schedule(first_stride=0.08, last_stride=0.0005, rounds=24, steps=40)
QUICK_CPU_SECONDS = 2.0
BRANCHING_CPU_SECONDS = 6.0
"""Spent only on a problem whose ascent was quick: a larger one would gain little from so few branchings."""

_ROUNDING_SHARE = 1e-10
"""Of all orders' worth: more than the sums behind a bound can be out by."""


def lower_bounds(problem: Problem, incumbent: Allocation, budget: Budget) -> Iterator[float]:
    """Rising lower bounds on the `cost` of any feasible plan, surcharges aside.

    They end when the budget is spent, when they stop rising, or at the cost of `incumbent`, which
    must be feasible. The budget's iteration limit is the search's, and does not count here.
    """
    if budget.spent:
        return
    reachable = evaluate(problem, incumbent).cost
    costs = np.array([(order.refuse_cost, order.delay_cost) for order in problem.orders.values()], float)
    noise, step = _ROUNDING_SHARE * float(costs.sum()), _common_step(costs)
    best = -math.inf
    with suppress(BudgetSpentError):
        for value in _values(problem, budget):
            bound = max(0.0, value - noise)
            if step > noise:
                bound = max(bound, math.ceil(bound / step) * step - noise)
            if bound + 2 * noise >= reachable:
                yield reachable
                return
            if bound > best:
                yield (best := bound)


def prepare() -> None:
    """Compile the kernels, or load them from the cache."""
    orders = {name: Order(name, "rig", "deck", 1.0, 9.0, 1.0, 1.0) for name in ("first", "second")}
    problem = Problem(
        products={"deck": Product(1.0, 1.0)},
        routes={"route": Route(("rig",), (1.0, 1.0))},
        trips={"trip": Trip("trip", "route", 0.0, 9.0)},
        vessels={"vessel": Vessel("vessel", {"deck": 1.0})},
        orders=orders,
    )
    values = _values(problem, Budget())
    next(values)
    next(values)


def _values(problem: Problem, budget: Budget) -> Iterator[float]:
    """Bounds, in no strict order, and true but for rounding."""
    if not (problem.orders and problem.trips and problem.vessels):
        yield sum(order.refuse_cost + order.delay_cost for order in problem.orders.values())
        return
    candidates = Candidates(problem)
    cargoes, saving = [], np.zeros(len(problem.orders))
    for trip in problem.schedule:
        if budget.spent:
            return
        cargoes.append(cargo := candidates.cargo_for(trip))
        saving[cargo.orders] = np.maximum(saving[cargo.orders], cargo.worth)
    yield float(np.sum(candidates.refuse_cost + candidates.delay_cost - saving))
    if not saving.any():
        return
    dual = first_dual(candidates, relax(candidates, cargoes), budget)
    started, best = time.thread_time(), 0.0
    for value in ascend(dual, AFRESH):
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
