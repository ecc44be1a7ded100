"""Facts, then pins, then priority, then the freeze, then cost and the price of change."""

import pytest

from replanner.reports.live.assignments import assignments_of
from tests.replanner.rolling.desk import Desk, exhaustive, fifo, no_search, one_trip_planned, stamp

DEAR = {"quantity": 8, "due": 30, "refuse_cost": 500, "delay_cost": 500}


def test_a_dear_order_displaces_another_until_the_trip_is_frozen():
    early, late = one_trip_planned(), one_trip_planned()
    for desk in (early, late):
        desk.order("B", **DEAR)
    assert early.plan(3) == {"T1": ["V1", "B"], "T2": ["V1", "A"]}
    assert late.plan(5) == {"T1": ["V1", "A"], "T2": ["V1", "B"]}
    assert (early.entry("T1")["frozen"], late.entry("T1")["frozen"]) == (False, True)


def test_a_frozen_trip_gains_orders_and_keeps_its_vessel():
    desk = one_trip_planned()
    desk.vessel("V2", deck=99)
    desk.order("B", **DEAR)
    desk.order("C", quantity=2)
    assert desk.plan(5)["T1"] == ["V1", "A", "C"]


def test_a_frozen_trip_sheds_only_what_no_longer_fits():
    desk = one_trip_planned()
    desk.order("B", refuse_cost=1)
    desk.plan(5)
    desk.vessel("V1", deck=6)
    assert desk.plan(solver=no_search) == {"T1": ["V1", "A"]}


def test_a_frozen_trip_that_loses_its_vessel_takes_one_that_no_other_trip_needs():
    desk = one_trip_planned()
    desk.vessel("V2", eta=1)
    desk.trip("S1", 15, "south")
    desk.order("B", installation="P3")
    desk.plan(5)
    desk.vessel("V3")
    desk.tell("vessel.unavailable", vessel="V1")
    assert desk.plan(solver=no_search) == {"T1": ["V3", "A"], "S1": ["V2", "B"]}


@pytest.mark.parametrize(("now", "eta", "vessel"), [(5, 15, "V1"), (5, 15.1, "V2"), (3, 11, "V2")])
def test_only_a_frozen_trip_waits_for_a_vessel_and_only_while_it_can_load(now, eta, vessel):
    desk = one_trip_planned()
    desk.vessel("V2")
    desk.tell("vessel.eta", now, vessel="V1", eta=eta)
    assert desk.plan(now) == {"T1": [vessel, "A"]}


def test_waiting_for_a_vessel_moves_the_times_and_not_the_assignment():
    desk = one_trip_planned()
    sent = assignments_of(desk.document)
    desk.tell("vessel.eta", 5, vessel="V1", eta=14)
    for hour in (5, 11, 16):
        desk.plan(hour)
        assert (desk.entry("T1")["departs"], assignments_of(desk.document)) == (stamp(15), sent)


@pytest.mark.parametrize("solver", [exhaustive, fifo, no_search])
def test_priority_outranks_the_freeze_whatever_the_method(solver):
    desk = one_trip_planned()
    desk.order("B", quantity=2, refuse_cost=900)
    desk.plan(5)
    desk.order("SOS", quantity=8, due=25, priority=1, refuse_cost=0, delay_cost=0)
    assert desk.plan(solver=solver)["T1"] == ["V1", "B", "SOS"]
    assert desk.plan(solver=solver)["T1"] == ["V1", "B", "SOS"]


def test_priority_leaves_the_freeze_alone_if_a_later_trip_is_in_time():
    desk = one_trip_planned()
    desk.order("SOS", quantity=8, priority=1)
    assert desk.plan(5) == {"T1": ["V1", "A"], "T2": ["V1", "SOS"]}


def test_priority_sheds_frozen_cargo_that_would_make_it_late():
    desk = one_trip_planned()
    desk.order("SOS", quantity=1, due=21, installation="P2", priority=1)
    assert desk.plan(5) == {"T1": ["V1", "SOS"], "T2": ["V1", "A"]}


def test_priority_takes_the_vessel_of_a_frozen_trip():
    desk = one_trip_planned()
    desk.trip("S1", 20, "south")
    desk.order("SOS", installation="P3", priority=1)
    assert desk.plan(5) == {"S1": ["V1", "SOS"], "T2": ["V1", "A"]}


def test_an_overdue_order_with_priority_takes_the_first_trip():
    desk = one_trip_planned()
    desk.order("B", **DEAR)
    desk.order("SOS", quantity=8, due=-1, priority=1)
    assert desk.plan()["T1"] == ["V1", "SOS"]


@pytest.mark.parametrize(("second", "winner"), [(1, "first"), (2, "second")])
def test_only_a_higher_priority_displaces_a_frozen_one(second, winner):
    desk = one_trip_planned()
    desk.order("first", quantity=8, due=30, priority=1)
    desk.plan(5)
    desk.order("second", quantity=8, due=25, priority=second, delay_cost=999)
    assert desk.plan()["T1"] == ["V1", winner]


def test_a_pin_outranks_priority_until_it_is_lifted():
    desk = one_trip_planned()
    desk.tell("plan.pinned", trip="T1", order="A")
    desk.order("SOS", quantity=8, due=25, priority=5)
    assert desk.plan() == {"T1": ["V1", "A"], "T2": ["V1", "SOS"]}
    desk.tell("plan.unpinned", trip="T2", order="A")
    assert desk.plan()["T1"] == ["V1", "A"]
    desk.tell("plan.unpinned", trip="T1", order="A")
    assert desk.plan()["T1"] == ["V1", "SOS"]


def test_pins_outrank_the_freeze_and_reach_beyond_the_horizon():
    desk = one_trip_planned()
    desk.order("B")
    desk.plan(5)
    desk.vessel("V2")
    desk.trip("T9", 300)
    desk.tell("plan.pinned", trip="T1", vessel="V2")
    desk.tell("plan.pinned", trip="T9", order="B")
    plan = desk.plan(solver=no_search)
    assert (plan["T1"], plan["T9"][1:]) == (["V2", "A"], ["B"])


def test_a_pinned_order_gets_a_vessel_that_can_hold_it():
    desk = one_trip_planned()
    desk.vessel("V2", deck=30)
    desk.order("B", quantity=20)
    desk.tell("plan.pinned", trip="T1", order="B")
    assert desk.plan(solver=no_search) == {"T1": ["V2", "A", "B"]}


@pytest.mark.parametrize(
    ("pin", "reason"),
    [
        ({"trip": "S1", "order": "A"}, "does not call at installation P1"),
        ({"trip": "T1", "order": "huge"}, "exceeds vessel V1's capacity of 10"),
        ({"trip": "T1", "order": "unready"}, "not ready until 10 h after"),
        ({"trip": "T1", "order": "gone"}, "already been cancelled"),
        ({"trip": "T2", "order": "B"}, "13 of product deck exceeds"),
        ({"trip": "T1", "vessel": "away"}, "not available when trip T1 opens"),
        ({"trip": "S1", "vessel": "V1"}, "would break the pin of order A to trip T2"),
        ({"trip": "past", "order": "B"}, "has already opened"),
        ({"trip": "off", "vessel": "V1"}, "trip off is cancelled"),
    ],
)
def test_an_impossible_pin_is_refused_with_the_reason(pin, reason):
    desk = one_trip_planned()
    desk.vessel("away", eta=999)
    for trip, opens, route in [("S1", 49, "south"), ("past", -1, "north"), ("off", 90, "north")]:
        desk.trip(trip, opens, route)
    for order, more in {
        "huge": {"quantity": 11},
        "unready": {"ready": 20},
        "gone": {},
        "B": {"quantity": 8},
    }.items():
        desk.order(order, **more)
    desk.tell("order.cancelled", order="gone")
    desk.tell("berth.cancelled", trip="off")
    assert desk.refusal(trip="T2", order="A") is None
    desk.tell("plan.pinned", trip="T2", order="A")
    assert reason in desk.refusal(**pin)


def test_a_pin_waits_for_its_order():
    desk = one_trip_planned()
    assert desk.refusal(trip="T2", order="B") is None
    desk.tell("plan.pinned", trip="T2", order="B")
    desk.plan()
    assert (desk.document["pins"], desk.document["waiting_events"]) == ([], 1)
    desk.order("B")
    assert desk.plan()["T2"] == ["V1", "B"]


def test_a_pin_that_becomes_impossible_is_reported_and_its_order_planned():
    desk = one_trip_planned()
    desk.tell("plan.pinned", trip="T1", order="A")
    desk.tell("vessel.unavailable", vessel="V1", until=20)
    assert desk.plan() == {"T2": ["V1", "A"]}
    assert desk.document["pins"] == [
        {
            "trip": "T1",
            "order": "A",
            "vessel": None,
            "stops": None,
            "holds": False,
            "detail": "no vessel is free for trip T1",
        }
    ]


@pytest.mark.parametrize(("price", "first"), [(0, "B"), (0.2, "A")])
def test_a_small_gain_is_not_worth_a_move(price, first):
    desk = one_trip_planned(order_change_price=price)
    desk.order("B", quantity=8, due=30, delay_cost=1)
    assert desk.plan()["T1"] == ["V1", first]


def test_change_costs_more_as_the_window_nears():
    desk = one_trip_planned()
    prices = []
    for hour in (0, 3):
        desk.plan(hour)
        change = desk.policy.prepared.problem.surcharges["change"]
        prices.append((change.order_moved["A"][1], change.vessel_changed["T1"][1]))
    assert all(0 < far < near for far, near in zip(*prices, strict=True))


@pytest.mark.parametrize(("ageing", "served"), [(0, False), (0.1, True)])
def test_a_large_cheap_overdue_order_does_not_starve(ageing, served):
    desk = Desk(ageing_per_day=ageing, horizon_hours=80)
    desk.vessel("V1")
    desk.order("old", quantity=10, due=0, refuse_cost=0.1)
    for number in range(25):
        desk.trip(f"T{number}", 10 + 48 * number)
    for number in range(20):
        desk.now = 48 * number
        desk.order(f"new{number}", quantity=10, due=desk.now + 30)
        desk.order("old", quantity=10, due=0, refuse_cost=0.1)
        desk.plan()
    assert (desk.status("old")["status"] == "delivered") == served


def test_a_trip_whose_vessel_a_frozen_trip_takes_gets_another_rather_than_going_idle():
    desk = Desk()
    desk.vessel("V1", deck=20)
    desk.vessel("V2", deck=20)
    desk.trip("T1", 2)
    desk.trip("T2", 20)
    desk.order("A", 12, due=20)
    desk.order("B", 8, due=20)
    desk.order("C", 5)
    before = desk.plan()
    late, other = before["T1"][0], before["T2"][0]
    desk.tell("vessel.eta", at=0.5, vessel=late, eta=15)
    assert desk.plan(0.5) == {"T1": [other, "A", "B"], "T2": [late, "C"]}


def test_an_overdue_order_pinned_to_a_later_trip_is_said_to_wait_for_its_pin():
    desk = one_trip_planned()
    desk.order("B", 6, due=-5)
    desk.tell("plan.pinned", trip="T2", order="B")
    desk.plan()
    assert desk.document["late"][0]["detail"].endswith(
        "it goes no sooner because it is pinned or frozen there"
    )
