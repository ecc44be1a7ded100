"""The promises that every method of the thesis keeps, on small random problems."""

import threading
from dataclasses import replace
from functools import cache

import pytest

from replanner import solve
from replanner.errors import UnsupportedProblemError
from replanner.model import Order, Problem, Product, Route, Trip, Vessel
from replanner.model.allocation import Assignment
from replanner.model.plan import evaluate
from replanner.solvers.budget import Budget
from replanner.solvers.catalogue import method_named
from replanner.tables.svpp.generator import generate
from tests.replanner.problems import optimum, random_problem

pytestmark = pytest.mark.slow

EXACT = ["milp", "milp-thesis"]
ON_HIGHS = ["single-trip", *EXACT, "rf-routes", "rf-2s"]
METHODS = [*ON_HIGHS, "alns", "alns-b"]
MULTI_TRIP = METHODS[1:]
EVERY_NODE = 100_000


@cache
def solved(seed):
    problem = random_problem(seed, orders=5, trips=3 + seed % 2, steered=seed % 3 == 1, backload=seed % 5 < 2)
    return problem, optimum(problem)


def own_plan(method, problem, start=None, iterations=20):
    """What the method itself returns, before `solve` can put the start in its place."""
    found = method_named(method)(problem, start or problem.required, Budget(iterations=iterations))
    return evaluate(problem, found.allocation), found.bound


def shuttle(*, trips, max_trips, first_opens=0.0):
    """One vessel, with room for one order and time for every trip; an order for each trip."""
    schedule = [Trip(f"T{n}", "north", first_opens + 10 * n, 5) for n in range(trips)]
    orders = [Order(f"O{n}", "A", "deck", 4, first_opens + 10 * n + 3, 2, 1) for n in range(trips)]
    return Problem(
        {"deck": Product(0.25, 0.5)},
        {"north": Route(("A", "B"), (2, -0.5, 2))},
        {trip.id: trip for trip in schedule},
        {"V": Vessel("V", {"deck": 4}, first_opens, max_trips)},
        {order.id: order for order in orders},
    )


@pytest.mark.parametrize("method", EXACT)
def test_the_milps_equal_exhaustive_search_and_prove_it(method):
    for seed in range(60):
        problem, best = solved(seed)
        plan, bound = own_plan(method, problem, iterations=EVERY_NODE)
        assert plan.objective == pytest.approx(best.objective), seed
        assert bound == (None if problem.surcharges else pytest.approx(best.cost, abs=1e-4)), seed


@pytest.mark.parametrize("max_trips", [1, 2, None])
def test_pooling_sister_vessels_loses_no_plan(max_trips):
    for seed in range(12):
        problem = random_problem(seed, orders=16, trips=7, vessels=3)
        sisters = {
            name: replace(vessel, capacity={"deck": 7, "diesel": 4.5}, max_trips=max_trips)
            for name, vessel in problem.vessels.items()
        }
        tight, unpooled = (solve(replace(problem, vessels=sisters), m, iterations=EVERY_NODE) for m in EXACT)
        assert (tight.cost, tight.bound) == pytest.approx((unpooled.cost, unpooled.cost), abs=1e-4), seed


@pytest.mark.parametrize("method", METHODS)
def test_plans_are_feasible_and_bounds_are_true(method):
    for seed in range(20):
        problem, best = solved(seed)
        plan, bound = own_plan(method, problem)
        assert plan.objective >= best.objective - 1e-9, seed
        assert bound is None or bound <= best.cost + 1e-6, seed


@pytest.mark.parametrize("method", MULTI_TRIP)
def test_an_optimal_start_is_never_made_worse(method):
    for seed in range(12):
        problem, best = solved(seed)
        assert own_plan(method, problem, best.allocation, 5)[0].objective == pytest.approx(best.objective), (
            seed
        )


@pytest.mark.parametrize("method", MULTI_TRIP)
def test_the_multi_trip_methods_beat_fifo(method):
    problem = generate(installations=12, vessels=2, products=1, seed=3)
    assert solve(problem, method, iterations=30).cost < solve(problem, "fifo").cost - 1


@pytest.mark.parametrize("method", MULTI_TRIP)
@pytest.mark.parametrize(("max_trips", "sailed"), [(0, 0), (1, 1), (2, 2), (3, 3), (None, 5)])
def test_a_vessel_sails_as_many_trips_as_it_may(method, max_trips, sailed):
    plan = solve(shuttle(trips=5, max_trips=max_trips, first_opens=-500), method, iterations=20)
    assert (len(plan.trips), plan.cost) == (sailed, 3 * (5 - sailed))


@pytest.mark.parametrize("method", ["rf-routes", "rf-2s"])
def test_a_trip_that_a_stage_left_without_a_vessel_does_not_get_one_back(method):
    """FIFO spends the vessel's one trip on the first route, where there is least to gain."""
    routes = {name: Route((name,), (2, 2)) for name in "ABC"}
    problem = replace(
        shuttle(trips=0, max_trips=1),
        routes=routes,
        trips={name: Trip(name, name, 10 * n, 5) for n, name in enumerate(routes)},
        orders={name: Order(name, name, "deck", 4, 99, 1 + n, 0) for n, name in enumerate(routes)},
    )
    assert list(solve(problem, method, iterations=20).trips) == ["C"]


@pytest.mark.parametrize("method", EXACT)
def test_an_order_of_no_size_still_needs_a_vessel(method):
    problem = shuttle(trips=2, max_trips=1)
    early, late = (replace(order, quantity=0) for order in problem.orders.values())
    problem = replace(problem, orders={"O0": early, "O1": replace(late, ready=10)})
    plan = solve(problem, method, iterations=20)
    assert (plan.cost, plan.bound) == (1, pytest.approx(1))


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("missing", ["trips", "vessels", "orders"])
def test_nothing_to_plan_gives_an_empty_plan(method, missing):
    assert not solve(replace(shuttle(trips=2, max_trips=2), **{missing: {}}), method, iterations=20).trips


@pytest.mark.parametrize("method", METHODS)
def test_required_trips_sail_even_when_empty(method):
    required = {"T0": Assignment("V"), "T2": Assignment("V", ("O0",))}
    plan = solve(replace(shuttle(trips=3, max_trips=2), required=required), method, iterations=20)
    assert list(plan.trips) == ["T0", "T2"]
    assert plan.trips["T2"].orders == ("O0",)
    assert len(plan.trips["T0"].orders) == 1


@pytest.mark.parametrize("method", METHODS)
def test_a_seed_and_an_iteration_limit_fix_the_plan(method):
    problem = generate(installations=9, vessels=2, products=1, seed=1)
    first, second = (solve(problem, method, iterations=15, seed=4, threads=threads) for threads in (1, 2))
    assert first == second


@pytest.mark.parametrize("method", METHODS)
def test_a_stop_ends_a_run_that_would_last_an_hour(method):
    problem, stop = generate(installations=60, vessels=9, products=4), threading.Event()
    start = solve(problem, "fifo")
    threading.Timer(0.5, stop.set).start()
    assert solve(problem, method, time_limit=3600, start=start, stop=stop).cost <= start.cost


@pytest.mark.parametrize("method", ON_HIGHS)
def test_a_linear_model_refuses_weather_and_night(method):
    with pytest.raises(UnsupportedProblemError, match=f"method {method} cannot plan for weather"):
        solve(random_problem(0, paced=True), method, iterations=1)


@pytest.mark.parametrize("method", ["milp", "milp-thesis", "rf-routes", "rf-2s"])
def test_a_problem_too_large_for_one_model_is_refused_before_it_fills_the_memory(method):
    problem = generate(installations=130, routes=130, vessels=360, products=1)
    with pytest.raises(UnsupportedProblemError, match=r"260 trips, 360 vessels .* use auto"):
        solve(problem, method, time_limit=3600)


@pytest.mark.parametrize("method", MULTI_TRIP)
def test_progress_only_improves_and_ends_at_the_plan(method):
    reports = []
    problem = generate(installations=9, vessels=2, products=1, seed=2)
    plan = solve(problem, method, iterations=15, on_progress=reports.append)
    assert reports == sorted(reports, reverse=True)
    assert reports[-1] == pytest.approx(plan.objective)
