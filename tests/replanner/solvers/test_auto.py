import threading
from dataclasses import replace

import pytest

from replanner import read, solve
from replanner.solvers.bounds import certificate
from replanner.solvers.milp import routes
from replanner.solvers.search import driver
from replanner.solvers.solve import prepare
from replanner.tables.svpp.generator import generate
from tests.replanner.problems import optimum, random_problem

HOUR = 3600


def test_it_stops_long_before_its_limit_once_the_bound_proves_the_plan():
    problem = generate(installations=5, vessels=2, products=1, seed=1)
    plan = solve(problem, time_limit=HOUR)
    assert plan.cost == pytest.approx(solve(problem, "milp", iterations=100_000).cost)
    assert plan.gap == pytest.approx(0, abs=1e-6)


def test_its_bound_is_never_above_the_optimum():
    problems = [random_problem(seed, orders=5, backload=True, paced=seed % 2) for seed in range(10)]
    bounds = [(solve(problem, time_limit=0.3).bound, optimum(problem).cost) for problem in problems]
    assert all(bound <= least + 1e-9 for bound, least in bounds if bound is not None)
    assert any(bound for bound, _ in bounds)


def test_a_false_bound_neither_stops_the_search_nor_reaches_the_plan(monkeypatch, false_bounds):
    problem = generate(installations=30, vessels=6, products=1, seed=6)
    prepare("auto")
    monkeypatch.setattr(certificate, "_values", lambda *_: iter([2 * problem.idle_objective()]))
    stopped = []

    def search(_problem, start, budget):
        budget.report(problem.idle_objective())
        stopped.append(budget.stop.wait(1))
        return start

    monkeypatch.setattr(driver, "search", search)
    plan = solve(problem, time_limit=2)
    assert stopped == [False]
    assert (plan.bound, plan.gap) == (None, None)
    assert len(false_bounds.take()) == 1


def test_with_no_time_at_all_it_still_beats_fifo():
    problem = generate(installations=60, vessels=14, products=4, seed=4)
    assert solve(problem, time_limit=0).cost < solve(problem, "fifo").cost


def test_stop_gives_the_best_plan_so_far():
    problem = generate(installations=60, vessels=14, products=4, seed=5)
    stop, reports = threading.Event(), []

    def stop_at_the_third(objective):
        reports.append(objective)
        if len(reports) >= 3:
            stop.set()

    plan = solve(problem, time_limit=HOUR, stop=stop, on_progress=stop_at_the_third)
    assert plan.cost == pytest.approx(min(reports))


def test_highs_finishes_the_searchs_plan_when_routes_are_small(monkeypatch):
    given, polish = [], routes.polish_routes

    def watched(problem, allocation, budget):
        given.append(allocation)
        return polish(problem, allocation, budget)

    monkeypatch.setattr(routes, "polish_routes", watched)
    problem = generate(installations=30, vessels=6, products=1, seed=6)
    plan = solve(problem, time_limit=3)
    assert len(given) == 1
    assert plan.cost <= solve(problem, "fifo", start=given[0]).cost < solve(problem, "fifo").cost


@pytest.mark.parametrize("method", ["auto", "fifo"])
@pytest.mark.parametrize("missing", ["vessels", "trips", "orders"])
def test_a_problem_with_nothing_to_plan_gives_an_empty_plan(method, missing):
    problem = replace(random_problem(1), **{missing: {}})
    plan = solve(problem, method, time_limit=0.05)
    assert (plan.trips, plan.unplanned) == ({}, tuple(problem.orders))


def test_it_beats_the_thesis_on_the_largest_public_instance(svpp_dir):
    assert solve(read(svpp_dir / "instances" / "K23-C120-V36-P4"), iterations=1_000_000).cost < 7_500
