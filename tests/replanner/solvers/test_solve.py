"""The promises that `solve` keeps for every method."""

import math

import pytest

import replanner
from replanner import solve
from replanner.errors import InputError
from replanner.model.allocation import trips_by_order
from replanner.model.plan import evaluate
from replanner.model.repair import repair
from tests.replanner.problems import optimum, random_problem


def test_the_public_api_is_small():
    assert replanner.__all__ == ["Plan", "Problem", "read", "solve"]


def test_no_plan_is_worse_than_the_start():
    for seed in range(20):
        problem = random_problem(seed, orders=4)
        best = optimum(problem)
        assert solve(problem, "fifo", start=best).cost == pytest.approx(best.cost), seed


def test_repair_leaves_a_feasible_plan_alone():
    for seed in range(50):
        problem = random_problem(seed, orders=20, trips=5, vessels=3, steered=True, backload=True, paced=True)
        allocation = solve(problem, "fifo").allocation
        assert evaluate(problem, repair(problem, allocation)).objective == pytest.approx(
            evaluate(problem, allocation).objective
        )


def test_repair_makes_another_problems_plan_feasible_and_adds_only_what_is_required():
    for seed in range(100):
        stale = solve(random_problem(seed + 1, orders=25, trips=6, vessels=4), "fifo").allocation
        problem = random_problem(seed, orders=20, trips=5, vessels=3, steered=True, backload=True, paced=True)
        placed = trips_by_order(evaluate(problem, repair(problem, stale)).allocation)
        assert placed.items() <= trips_by_order(stale).items() | trips_by_order(problem.required).items()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"method": "best"}, "unknown method 'best'"),
        ({"method": "fifo+quick"}, "has no options"),
        ({"time_limit": -1}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"iterations": -1}, "iteration limit"),
        ({"threads": 0}, "at least one thread"),
    ],
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises(InputError, match=cause):
        solve(random_problem(0), **arguments)
