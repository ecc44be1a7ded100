"""The voyage search's times and costs are the reference definition's, and its small plans the best."""

import math
import random
from itertools import product

import numpy as np
import pytest

from replanner.errors import InfeasiblePlanError
from replanner.model import evaluate
from replanner.model.repair import repair
from replanner.solvers.budget import Budget
from replanner.solvers.voyages.driver import Search
from tests.replanner.model.test_itineraries import drafted
from tests.replanner.problems import voyage_problem, with_outages
from tests.replanner.solvers.voyages.exhaustive import best_plan


def any_problem(seed, **sizes):
    options = {"steered": seed % 2 == 1, "backload": seed % 3 > 0, "paced": seed % 5 < 3}
    problem = voyage_problem(seed, **options, **sizes)
    return with_outages(problem, seed) if seed % 7 < 2 else problem


def searched(problem, steps, start=None):
    budget = Budget(iterations=steps, seed=1)
    search = Search(problem, repair(problem, start or {}), budget)
    search.anneal(budget)
    return search, evaluate(problem, search.allocation())


@pytest.mark.parametrize("seeds", [range(first, first + 30) for first in range(0, 240, 30)], ids=str)
def test_times_and_objective_are_those_of_the_reference(seeds):
    for seed in seeds:
        problem = any_problem(seed, orders=8 + seed % 20, trips=3 + seed % 5, vessels=2 + seed % 2)
        start = drafted(problem, random.Random(seed)) if seed % 4 < 2 else {}
        search, plan = searched(problem, 3_000 * (seed % 3), start)
        assert search.objective == pytest.approx(plan.objective, abs=1e-6), seed
        assert not plan.clashes, seed
        best = search.best
        for name, trip in plan.trips.items():
            calls = np.asarray(best.calls)[search.numbering.trip[name], : len(trip.arrivals) + 1]
            assert list(calls["arrives"]) == pytest.approx([*trip.arrivals.values(), trip.returns]), seed
            assert list(calls["leaves"][:-1]) == pytest.approx(list(trip.leaves.values())), seed


@pytest.mark.parametrize("seed", range(30))
def test_no_plan_is_better(seed):
    problem = any_problem(seed, orders=5, trips=3, speeds=False)
    assert searched(problem, 60_000)[1].objective <= best_plan(problem).objective + 1e-6


@pytest.mark.parametrize("seed", range(40))
def test_no_speeds_or_start_on_a_grid_are_better(seed):
    problem = any_problem(seed, orders=4, trips=1, vessels=1, itineraries="free")
    _, plan = searched(problem, 5_000)
    for name, planned in plan.allocation.items():
        speeds, itinerary = problem.speeds(problem.vessels[planned.vessel]), planned.itinerary
        levels = np.unique(np.linspace(speeds.slowest, speeds.fastest, 7 - len(itinerary.stops)))
        waits = np.unique(np.linspace(0, problem.trips[name].may_wait_hours, 5))
        for wait, *knots in product(waits, *[levels] * len(itinerary.knots)):
            other = itinerary._replace(knots=tuple(knots), wait_hours=wait)
            assert plan.objective <= objective(problem, {name: planned._replace(itinerary=other)}) * 1.002


def objective(problem, allocation):
    try:
        return evaluate(problem, allocation).objective
    except InfeasiblePlanError:
        return math.inf
