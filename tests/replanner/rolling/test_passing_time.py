"""Trips load, sail and return; what was reported is fact, and what was assumed can be taken back."""

import pytest

from replanner.rolling.planner_events import own_events
from tests.replanner.rolling.desk import Desk, moment, one_trip_planned, stamp


@pytest.mark.parametrize("missing", ["vessel", "trip", "order"])
def test_a_base_that_lacks_something_has_an_empty_plan(missing):
    desk = Desk()
    for kind, arguments in {"vessel": ["V1"], "trip": ["T1", 10], "order": ["A"]}.items():
        if kind != missing:
            getattr(desk, kind)(*arguments)
    assert desk.plan() == {}
    assert desk.reasons() == {"vessel": {"A": "no_vessel"}, "trip": {"A": "no_trip"}, "order": {}}[missing]


def test_an_unreported_trip_loads_sails_and_delivers():
    desk = one_trip_planned()
    assert desk.policy.prepared.next_window == moment(10)
    seen = []
    for hour in (10, 10.5, 20):
        assert desk.plan(hour) == {"T1": ["V1", "A"]}
        seen.append((desk.entry("T1")["status"], desk.status("A")["status"], desk.document["changes"]))
    assert seen == [("planned", "planned", []), ("loading", "aboard", []), ("sailing", "aboard", [])]
    assert desk.entry("T1")["assumed"]
    assert desk.document["vessels"][0]["available"] == desk.entry("T1")["returns"] == stamp(30.5)
    assert desk.plan(31) == {}
    assert desk.document["changes"] == []
    assert desk.status("A")["status"] == "delivered"


def test_an_assumption_is_made_once_even_if_no_plan_follows_it():
    desk = one_trip_planned()
    arguments = (desk.policy.state, desk.settings, desk.policy.published, moment(11))
    (assumption,) = own_events(*arguments)
    desk.policy.apply(assumption)
    assert own_events(*arguments) == []
    assert desk.policy.state.latest_time == moment(0)


def test_an_order_waits_for_a_window_to_enter_the_horizon():
    desk = Desk(horizon_hours=48)
    desk.vessel("V1")
    desk.trip("T1", 60)
    desk.order("A")
    assert (desk.plan(), desk.reasons()) == ({}, {"A": "no_trip"})
    assert desk.plan(12) == {"T1": ["V1", "A"]}


@pytest.mark.parametrize(
    ("kind", "at", "data"),
    [
        ("vessel.eta", 9, {"vessel": "V1", "eta": 20}),
        ("vessel.eta", 10.5, {"vessel": "V1", "eta": 40}),
        ("vessel.eta", 15.5, {"vessel": "V1", "eta": 15.5}),
        ("vessel.unavailable", 9, {"vessel": "V1", "until": 40}),
        ("vessel.unavailable", 10.5, {"vessel": "V1", "until": 40}),
        ("berth.cancelled", 12, {"trip": "T1"}),
        ("berth.scheduled", 12, {"trip": "T1", "route": "north", "opens": 500, "hours": 6}),
    ],
)
def test_a_report_that_contradicts_an_assumption_returns_its_orders(kind, at, data):
    desk = one_trip_planned()
    desk.plan(16)
    report = desk.tell(kind, at, **data)
    assert desk.plan() == {"T2": ["V1", "A"]}
    move = {"kind": "order_moved", "order": "A", "from": "T1", "to": "T2", "events": [report]}
    assert move in desk.document["changes"]


def test_a_repair_does_not_revive_what_the_breakdown_took_back():
    desk = one_trip_planned()
    desk.plan(10.5)
    desk.tell("vessel.unavailable", vessel="V1")
    assert desk.plan() == {}
    desk.tell("vessel.eta", 12, vessel="V1", eta=12)
    assert desk.plan(12) == {"T2": ["V1", "A"]}


def test_a_breakdown_on_an_assumed_voyage_returns_only_what_had_not_arrived():
    desk = one_trip_planned()
    desk.order("B", installation="P2")
    desk.plan()
    desk.plan(21)
    desk.tell("vessel.unavailable", vessel="V1", until=40)
    assert desk.plan() == {"T1": ["V1", "A", "B"]}
    assert (desk.plan(45), desk.status("A")["status"]) == ({"T2": ["V1", "B"]}, "delivered")


def test_a_report_that_the_vessel_loaded_another_trip_takes_the_assumption_back():
    desk = one_trip_planned()
    desk.trip("S1", 11, "south")
    desk.plan(12)
    desk.tell("berth.loading", 11, trip="S1", vessel="V1", orders=[])
    assert desk.plan() == {"S1": ["V1"], "T2": ["V1", "A"]}


@pytest.mark.parametrize("reported", [False, True])
def test_an_eta_from_sea_ends_the_voyage_and_keeps_its_cargo(reported):
    desk = one_trip_planned()
    if reported:
        desk.tell("berth.loading", 10, trip="T1", vessel="V1", orders=["A"])
    desk.plan(20)
    desk.order("B")
    desk.tell("vessel.eta", vessel="V1", eta=70)
    assert desk.plan(40) == {"T1": ["V1", "A"]}
    assert (desk.entry("T1")["returns"], desk.reasons()) == (stamp(70), {"B": "no_vessel"})
    desk.tell("vessel.eta", vessel="V1", eta=45)
    assert desk.plan(46) == {"T2": ["V1", "B"]}


def test_a_loading_supersedes_an_earlier_eta():
    desk = one_trip_planned()
    desk.tell("berth.loading", 12, trip="T1", vessel="V1", orders=["A"])
    desk.tell("vessel.eta", 5, vessel="V1", eta=99)
    desk.plan(12)
    assert desk.document["vessels"][0]["available"] == stamp(32.5)


def test_a_reported_loading_never_changes():
    desk = one_trip_planned()
    desk.tell("berth.loading", 10, trip="T1", vessel="V1", orders=["A"])
    desk.now = 11
    desk.tell("berth.departed", trip="T1", vessel="V1")
    desk.order("A", quantity=50, installation="P3")
    desk.order("B", priority=9)
    desk.tell("berth.cancelled", trip="T1")
    desk.tell("vessel.unavailable", vessel="V1")
    assert desk.plan(400) == {"T1": ["V1", "A"]}
    assert (desk.entry("T1")["returns"], desk.status("A")["status"]) == (None, "aboard")


def test_what_a_report_leaves_ashore_is_planned_again():
    desk = one_trip_planned()
    desk.order("B")
    desk.vessel("V2", eta=10)
    desk.plan()
    desk.plan(11)
    desk.tell("berth.loading", trip="T1", vessel="V2", orders=["B"])
    plan = desk.plan()
    assert (plan["T1"], plan["T2"][1:]) == (["V2", "B"], ["A"])


def test_a_report_with_no_orders_loads_the_assignment_that_was_sent():
    desk = one_trip_planned()
    desk.tell("berth.departed", 9, trip="T1", vessel="V1")
    desk.order("B")
    assert desk.plan(9) == {"T1": ["V1", "A"], "T2": ["V1", "B"]}
    assert (desk.entry("T1")["departs"], desk.entry("T1")["assumed"]) == (stamp(9), False)


def test_an_order_cancelled_before_the_window_is_not_assumed_aboard():
    desk = one_trip_planned()
    desk.order("B")
    desk.plan()
    desk.tell("order.cancelled", 9, order="A")
    assert desk.plan(11) == {"T1": ["V1", "B"]}
    desk.order("A")
    assert desk.plan() == {"T1": ["V1", "B"], "T2": ["V1", "A"]}


def test_after_downtime_every_window_that_opened_has_sailed():
    desk = one_trip_planned()
    desk.order("B", quantity=8)
    desk.plan()
    assert desk.plan(200) == {}
    assert [desk.status(order)["status"] for order in "AB"] == ["delivered", "delivered"]


def test_a_vessel_at_sea_keeps_its_turnaround():
    desk = one_trip_planned(turnaround_hours=5)
    desk.plan(20)
    desk.order("B")
    desk.tell("vessel.eta", vessel="V1", eta=47)
    assert "T2" not in desk.plan()
    assert desk.document["vessels"][0]["available"] == stamp(47)


def test_an_order_that_was_once_cancelled_stays_aboard_when_amended():
    desk = one_trip_planned()
    desk.tell("order.cancelled", order="A")
    desk.order("A")
    desk.plan(12)
    desk.order("A", due=90)
    assert desk.plan() == {"T1": ["V1", "A"]}
