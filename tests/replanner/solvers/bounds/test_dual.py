"""The dual's value must be a bound wherever it stands, not only where the ascent ends."""

import random
from dataclasses import replace

import numpy as np
import pytest

from replanner.solvers.bounds import rounding
from replanner.solvers.bounds.ascent import StepSchedule, ascend
from replanner.solvers.bounds.branching import branch
from replanner.solvers.bounds.candidates import Candidates
from replanner.solvers.bounds.certificate import ROOT_ASCENT
from replanner.solvers.bounds.dual import first_dual
from replanner.solvers.bounds.modes import divided
from replanner.solvers.budget import Budget
from tests.replanner.problems import random_problem
from tests.replanner.solvers.bounds.samples import least_cost, order, shuttle, solved

SHORT = StepSchedule(first_step_size=0.1, last_step_size=0.001, rounds=8, steps=15)
NOISE = 1e-9


def dual_of(problem):
    candidates = Candidates(problem)
    by_trip = [candidates.for_trip(trip) for trip in problem.schedule]
    if not any(len(cargo.orders) for cargo in by_trip):
        return None
    return first_dual(candidates, rounding.relax(candidates, by_trip), Budget())


def duals_and_optima():
    pairs = [(dual_of(problem), optimum) for problem, optimum in map(solved, range(40))]
    kept = [(dual, optimum) for dual, optimum in pairs if dual is not None]
    assert len(kept) > 30
    return kept


def test_any_prices_and_splits_give_a_bound():
    rng = np.random.default_rng(0)
    for dual, optimum in duals_and_optima():
        list(ascend(dual, SHORT))
        for spread in (0.01, 0.1, 1):
            price, shares = dual.pricing.price, dual.modes.capacity_share
            price[:] = np.maximum(price + rng.normal(0, spread, price.shape), dual.least_price)
            shares[:] = np.clip(shares + rng.normal(0, spread, shares.shape), 0, 1)
            dual.price_all(step_size=0.0)
            assert dual.value() <= optimum + NOISE


@pytest.mark.parametrize("steps", [3, 20])
def test_a_coarse_grid_gives_a_bound(monkeypatch, steps):
    monkeypatch.setattr(rounding, "MOST_STEPS", steps)
    for dual, optimum in duals_and_optima():
        assert max(ascend(dual, SHORT)) <= optimum + NOISE


@pytest.mark.parametrize("seed", range(12))
def test_amounts_that_lie_on_no_grid_give_a_bound(seed):
    rng, problem = random.Random(seed), random_problem(seed, trips=4, orders=5)
    orders = {
        name: replace(o, quantity=rng.uniform(0, 4), due=rng.uniform(0, 20), refuse_cost=rng.uniform(0, 5))
        for name, o in problem.orders.items()
    }
    vessels = {
        name: replace(v, capacity={"deck": 5.1, "diesel": 4.3}, eta=0) for name, v in problem.vessels.items()
    }
    problem = replace(problem, orders=orders, vessels=vessels)
    assert max(ascend(dual_of(problem), SHORT)) <= least_cost(problem) + NOISE


def test_dividing_modes_loses_no_way_to_sail():
    def ways(modes):
        return sorted(
            (mode["trip"], loading, following)
            for mode in modes.rows
            for loading in range(mode["shortest_loading"], mode["longest_loading"] + 1)
            for following in range(mode["first_next"], mode["last_next"] + 1)
        )

    dual = dual_of(shuttle([order(3.1), order(9)] * 3, opens=(0, 3, 3, 5, 8, 12), capacity=30))
    modes = dual.modes
    for _ in range(5):
        # As if half of the pricings had chosen each end of the mode's loading times.
        ends = np.array([modes.column("shortest_loading"), modes.column("longest_loading")])
        modes.column("pricings")[:] = 2
        modes.column("loading_sum")[:], modes.column("loading_squares")[:] = ends.sum(0), (ends**2).sum(0)
        modes = divided(modes, np.ones(len(modes.rows)), dual.relaxation.opens)
    assert modes.column("shortest_loading").max() > 0
    assert ways(modes) == ways(dual.modes)


def test_branching_keeps_the_bound_true_from_a_poor_start():
    for dual, optimum in duals_and_optima():
        start = max(ascend(dual, StepSchedule(first_step_size=0.1, last_step_size=0.1, rounds=3, steps=5)))
        assert next(branch(dual, start, cpu_seconds=60)) <= optimum + NOISE


def test_branching_closes_a_gap_that_half_trips_leave():
    orders = [order(3, 99, 1), order(1, 2, 1, "B"), order(2, 2, 2), order(7, 14, 3), order(3, 14, 5, "B")]
    problem = shuttle(orders, opens=(3, 16, 16), sail_hours=(1, 1, 1))
    dual = dual_of(problem)
    start = max(ascend(dual, ROOT_ASCENT))
    assert least_cost(problem) == 3
    assert start < 2.7
    assert 2.9 < max(branch(dual, start, cpu_seconds=60)) <= 3 + NOISE
