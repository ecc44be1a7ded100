"""The compiled search, held to the plain definition of a plan."""

import random
from dataclasses import replace

import pytest

from replanner.model import Installation
from replanner.model.pace import Pace
from replanner.model.plan import evaluate
from replanner.solvers.budget import Budget
from replanner.solvers.search.driver import search
from replanner.tables.svpp.generator import generate
from tests.replanner.problems import optimum, random_problem, with_outages


def searched(problem, iterations, start=None, **budget):
    """The search's plan, and the objective that its kernels worked out for it."""
    reports = []
    limits = Budget(iterations=iterations, report=reports.append, **budget)
    return evaluate(problem, search(problem, start or problem.required, limits)), min(reports)


def varied(seed, **sizes):
    problem = random_problem(seed, steered=seed % 2, backload=seed % 3 == 0, paced=seed % 5 < 2, **sizes)
    problem = replace(problem, on_time="handled") if seed % 7 < 3 else problem
    return with_outages(problem, seed) if seed % 11 < 5 else problem


def test_it_equals_exhaustive_search_on_small_problems():
    for seed in range(90):
        problem = varied(seed, orders=5)
        assert searched(problem, 20_000)[0].objective == pytest.approx(optimum(problem).objective), seed


@pytest.mark.parametrize("iterations", [0, 50, 5_000])
def test_its_plans_are_feasible_and_its_cost_is_the_plain_one(iterations):
    for seed in range(150):
        problem = varied(seed, orders=40, trips=9, vessels=4)
        plan, compiled = searched(problem, iterations, threads=1 + seed % 2)
        # A short search may leave a vessel on an empty trip, whose price falls away with the trip.
        spared = sum(
            price for term in problem.surcharges.values() for _, price in term.vessel_changed.values()
        )
        assert compiled - spared - 1e-6 <= plan.objective <= compiled + 1e-6, seed


def test_its_cost_is_the_plain_one_at_full_size_with_nights_weather_and_backload():
    rng = random.Random(1)
    problem = generate(installations=30, vessels=8, products=3, weeks=2, seed=1)
    nights = Pace(tuple(range(0, 480, 12)), (0, 1) * 20)
    problem = replace(
        problem,
        orders={name: replace(order, backload=rng.random() < 0.3) for name, order in problem.orders.items()},
        installations={
            route.stops[1]: Installation(handling_pace=nights) for route in problem.routes.values()
        },
        sailing_pace=Pace((40, 90), (0.75, 1)),
    )
    plan, compiled = searched(problem, 100_000)
    assert plan.objective == pytest.approx(compiled)
    assert any(problem.orders[order].backload for trip in plan.trips.values() for order in trip.orders)


def test_it_never_loses_its_start():
    problem = generate(installations=20, vessels=5, products=2, seed=2)
    good, _ = searched(problem, 300_000)
    for iterations in (0, 10, 3_000):
        assert searched(problem, iterations, good.allocation, seed=9)[0].cost <= good.cost + 1e-9


def test_a_seed_and_an_iteration_limit_fix_the_plan():
    problem = generate(installations=40, vessels=10, products=3, seed=3)
    first, again, other = (searched(problem, 60_000, seed=seed, threads=2)[0] for seed in (7, 7, 8))
    assert first == again
    assert first != other
