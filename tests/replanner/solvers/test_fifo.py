from replanner import solve
from replanner.model import Order, Problem, Product, Route, Trip, Vessel
from replanner.model.allocation import Assignment
from tests.replanner.problems import random_problem


def test_the_longest_waiting_vessel_takes_the_next_trip_filled_by_earliest_deadline():
    orders = [
        Order(name, "A", "deck", 3, due, 2, 1) for name, due in [("last", 90), ("first", 5), ("next", 50)]
    ]
    problem = Problem(
        {"deck": Product(0.1, 0.1)},
        {"north": Route(("A",), (10, 10))},
        {name: Trip(name, "north", opens, 5) for name, opens in [("T2", 9), ("T1", 8)]},
        {name: Vessel(name, {"deck": 6}, eta) for name, eta in [("recent", 7), ("waiting", 1)]},
        {order.id: order for order in orders},
    )
    assert solve(problem, "fifo").allocation == {
        "T1": Assignment("waiting", ("first", "next")),
        "T2": Assignment("recent", ("last",)),
    }


def test_it_keeps_what_is_required_under_every_rule_of_the_quay():
    for seed in range(100):
        problem = random_problem(seed, orders=25, trips=6, vessels=3, steered=True, backload=True, paced=True)
        plan = solve(problem, "fifo")
        for trip, (vessel, orders, _) in problem.required.items():
            assert plan.trips[trip].vessel == vessel
            assert set(orders) <= set(plan.trips[trip].orders)
