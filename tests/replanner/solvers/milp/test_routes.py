import threading

import pytest

from replanner import solve
from replanner.model.plan import evaluate
from replanner.solvers.budget import Budget
from replanner.solvers.milp.routes import polish_routes, subproblems_of
from replanner.tables.svpp.generator import generate
from tests.replanner.problems import feasible_plans, random_problem


def vessels(plan):
    return {name: trip.vessel for name, trip in plan.trips.items()}.items()


def test_polishing_finds_the_best_cargo_for_the_vessels():
    improved = 0
    for seed in range(40):
        problem = random_problem(seed, orders=6, steered=seed % 2, backload=seed % 3 == 0)
        start = solve(problem, "fifo")
        polished = evaluate(problem, polish_routes(problem, start.allocation, Budget(threads=2)))
        same_vessels = (plan for plan in feasible_plans(problem) if vessels(plan) == vessels(start))
        assert polished.objective <= min(plan.objective for plan in same_vessels) + 1e-6, seed
        assert vessels(polished) <= vessels(start), seed
        improved += polished.objective < start.objective
    assert improved > 5


def test_routes_that_share_no_installation_are_separate_parts():
    problem = generate(installations=20, routes=4, vessels=12, products=1)
    parts = subproblems_of(problem, solve(problem, "fifo").allocation)
    assert [len({problem.trips[trip].route for trip in part.trips}) for part in parts] == [1] * 4
    assert sum(len(part.orders) for part in parts) == len(problem.orders)


@pytest.mark.parametrize("paced", [True, False])
def test_nothing_changes_under_weather_or_after_a_stop(paced):
    problem, stop = random_problem(1, orders=12, paced=paced), threading.Event()
    if not paced:
        stop.set()
    start = solve(problem, "fifo").allocation
    assert polish_routes(problem, start, Budget(stop=stop)) is start
