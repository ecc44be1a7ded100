from collections import Counter
from dataclasses import replace

from replanner import solve
from replanner.model import Order, Problem, Product, Route, Trip, Vessel
from tests.replanner.problems import feasible_plans, random_problem


def sails_once(plan):
    return max(Counter(trip.vessel for trip in plan.trips.values()).values(), default=1) == 1


def aims(plan):
    return len(plan.unplanned), len(plan.late)


def test_fewest_refusals_come_first_and_then_fewest_late():
    for seed in range(30):
        problem = random_problem(seed, orders=5, backload=seed % 2)
        # A refusal must cost something, or `solve` may prefer its empty start.
        problem = replace(problem, orders={n: replace(o, refuse_cost=1) for n, o in problem.orders.items()})
        plan = solve(problem, "single-trip", iterations=10_000)
        assert sails_once(plan), seed
        assert aims(plan) == min(map(aims, filter(sails_once, feasible_plans(problem)))), seed


def test_the_early_trip_is_filled_to_leave_room_on_the_later_one():
    orders = [Order(f"O{n}", "A", "deck", size, 500, 1, 1) for n, size in enumerate([3, 3, 4, 6])]
    problem = Problem(
        {"deck": Product(0.2, 0.3)},
        {"north": Route(("A",), (8, 8))},
        {"early": Trip("early", "north", 0, 14), "later": Trip("later", "north", 84, 14)},
        {name: Vessel(name, {"deck": 9}) for name in ("V1", "V2")},
        {order.id: order for order in orders},
    )
    plan = solve(problem, "single-trip", iterations=100)
    assert not plan.unplanned
    assert sum(problem.orders[order].quantity for order in plan.trips["early"].orders) == 9
