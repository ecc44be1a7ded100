"""The one definition of a plan's times and cost, against figures worked out on paper."""

import math
from dataclasses import replace

import pytest

from replanner.errors import InfeasiblePlanError
from replanner.model import Installation, Order, Problem, Product, Route, Trip, Vessel
from replanner.model.allocation import Assignment
from replanner.model.pace import Pace
from replanner.model.plan import evaluate
from replanner.model.surcharge import Surcharge

ORDERS = [
    Order("pipes", "A", "deck", 10, due=14, refuse_cost=4, delay_cost=2),
    Order("fuel", "A", "diesel", 300, due=13.9, refuse_cost=6, delay_cost=3),
    Order("food", "B", "deck", 5, due=100, refuse_cost=8, delay_cost=5),
]
BASE = Problem(
    products={"deck": Product(0.2, 0.3), "diesel": Product(0.01, 0.02)},
    routes={"north": Route(("A", "B"), (10, 2, 11))},
    trips={"T1": Trip("T1", "north", 1, 3), "T2": Trip("T2", "north", 36, 3)},
    vessels={"V": Vessel("V", {"deck": 15, "diesel": 300})},
    orders={order.id: order for order in ORDERS},
)
TWO_ABOARD = {"T1": Assignment("V", ("pipes", "fuel"))}
TWO_TRIPS = {**TWO_ABOARD, "T2": Assignment("V", ("food",))}


def with_order(name, **changes):
    return replace(BASE, orders={**BASE.orders, name: replace(BASE.orders[name], **changes)})


def with_vessel(**changes):
    return replace(BASE, vessels={"V": replace(BASE.vessels["V"], **changes)})


def test_products_load_together_and_unload_in_turn():
    trip = evaluate(BASE, TWO_ABOARD).trips["T1"]
    assert (trip.departs, trip.arrivals, trip.returns) == (4, {"A": 14, "B": 25}, 36)


def test_a_late_order_costs_its_delay_and_an_unplanned_one_its_refusal_too():
    plan = evaluate(BASE, TWO_ABOARD)
    assert (plan.late, plan.unplanned, plan.cost) == (("fuel",), ("food",), 3 + 8 + 5)
    assert plan.service_level == pytest.approx(1 / 3)


def test_a_vessel_back_as_its_next_window_opens_may_take_it():
    assert evaluate(BASE, TWO_TRIPS).cost == 3


def test_surcharges_stand_beside_the_cost():
    term = Surcharge(unplanned={"food": 1}, late={"fuel": 10}, order_moved={"pipes": ("T2", 100)})
    plan = evaluate(replace(BASE, surcharges={"policy": term}), TWO_ABOARD)
    assert (plan.cost, plan.surcharges, plan.objective) == (16, {"policy": 111}, 127)


def test_work_waits_out_the_night_and_weather_slows_the_way_home():
    problem = replace(
        BASE,
        installations={"A": Installation(handling_pace=Pace((19, 31), (0, 1)))},
        sailing_pace=Pace((40,), (0.5,)),
    )
    trip = evaluate(problem, TWO_ABOARD).trips["T1"]
    assert (trip.arrivals["B"], trip.returns) == (37, 56)


def test_backload_takes_the_room_that_cargo_left_at_earlier_stops():
    both = {"T1": Assignment("V", ("pipes", "food"))}
    assert evaluate(with_order("food", backload=True, quantity=15), both).trips["T1"].departs == 3
    with pytest.raises(InfeasiblePlanError, match="16 of product deck exceeds"):
        evaluate(with_order("pipes", backload=True, quantity=11), both)


@pytest.mark.parametrize(
    ("problem", "rule"),
    [
        (with_vessel(eta=1.5), "arrives 0.50 h after the window opens"),
        (with_vessel(capacity={"deck": 15}), "300 of product diesel exceeds"),
        (with_vessel(max_trips=1), "may sail only 1 trips"),
        (with_order("food", quantity=15.01, product="deck"), "exceeds"),
        (replace(BASE, trips={**BASE.trips, "T1": Trip("T1", "north", 1, 2.9)}), "loading takes 3.00 h"),
        (with_order("pipes", quantity=10.1), "not back in time for trip T2"),
        (replace(BASE, turnaround_hours=0.1), "not back in time for trip T2"),
        (with_order("pipes", ready=2), "before order pipes is ready"),
        (with_order("pipes", installation="C"), "does not call"),
        (replace(BASE, required={"T1": Assignment("V", ("food",))}), "must carry order food"),
    ],
)
def test_a_broken_rule_is_named(problem, rule):
    with pytest.raises(InfeasiblePlanError, match=rule):
        evaluate(problem, TWO_TRIPS)


@pytest.mark.parametrize(("bound", "kept", "gap"), [(None, None, None), (12, 12, 0.25), (16 + 1e-9, 16, 0)])
def test_a_true_bound_gives_a_gap(bound, kept, gap):
    plan = evaluate(BASE, TWO_ABOARD).with_bound(bound)
    assert (plan.bound, plan.gap) == (kept, gap)


@pytest.mark.parametrize("bound", [16.001, math.inf, math.nan])
def test_a_bound_above_the_cost_is_dropped_and_logged(bound, false_bounds):
    plan = evaluate(BASE, TWO_ABOARD).with_bound(12).with_bound(bound)
    assert (plan.bound, plan.gap) == (None, None)
    assert false_bounds.take() == [f"Dropped a false lower bound of {bound}: a feasible plan costs 16.0."]


def test_an_order_sails_only_once():
    with pytest.raises(InfeasiblePlanError, match="planned twice"):
        evaluate(BASE, {**TWO_ABOARD, "T2": Assignment("V", ("pipes",))})
