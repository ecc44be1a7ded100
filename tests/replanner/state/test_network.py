"""Routes, installations, closures and the timetable change by events."""

import pytest

from replanner.rolling import run_what_if
from replanner.state import Names, configuration_events
from tests.replanner.rolling.desk import SETTINGS, TANK, Desk, exhaustive, moment, one_trip_planned, stamp


def waiting(desk):
    names = Names(desk.policy.state, desk.settings)
    return [names.awaited_by(event) for event in names.waiting()]


def test_a_window_and_an_order_wait_for_their_route_and_installation():
    desk = one_trip_planned()
    desk.tell("installation.registered", installation="P8")
    desk.trip("W1", 40, "west")
    desk.order("B", installation="P9", due=60)
    assert (desk.plan(), desk.status("B")["status"]) == ({"T1": ["V1", "A"]}, "waiting")
    assert waiting(desk) == [{"route": "west"}, {"installation": "P9"}]
    assert desk.document["warnings"] == [
        "route west is not known, so these trips are not planned: 'W1'",
        "installation P9 is not known, so these orders wait: 'B'",
    ]
    desk.tell("route.defined", route="west", stops=["P9"], sail_hours=[3, 3])
    assert (desk.plan()["W1"], waiting(desk), desk.document["warnings"]) == (["V1", "B"], [], [])


def test_a_route_without_hours_takes_them_from_positions():
    desk = one_trip_planned()
    desk.tell("route.defined", route="north", stops=["P1"])
    assert desk.plan() == {}
    assert "has no sail_hours" in desk.document["warnings"][0]
    desk.tell("installation.registered", installation="P1", latitude=61, longitude=5)
    desk.plan(1)
    assert desk.arrivals("T1") == {"P1": 16, "port": 22.51}


def test_an_event_amends_an_installation_and_keeps_what_it_does_not_state():
    desk = one_trip_planned()
    desk.tell("installation.registered", installation="P1", offshore_hours_per_unit={"deck": 1})
    desk.tell("stock.reported", installation="P1", product="diesel", level=10)
    desk.plan()
    assert desk.arrivals("T1")["port"] == 34 + 90 * 0.02


def test_a_restart_stores_only_what_the_configuration_has_changed():
    desk = one_trip_planned()
    desk.tell("route.defined", route="north", stops=["P1"], sail_hours=[1, 1])
    desk.tell("installation.registered", installation="P1", offshore_hours_per_unit={"deck": 1})
    desk.restart()
    assert configuration_events(desk.policy.state, desk.settings, moment(1)) == []
    desk.restart(installations={"P1": {"tanks": {"diesel": TANK}, "timezone": "Europe/Oslo"}})
    desk.plan(1)
    assert [event.data.stated_settings() for event in desk.policy.prepared.own_events] == [
        {"timezone": "Europe/Oslo"}
    ]
    assert desk.arrivals("T1") == {"P1": 12, "port": 18}
    desk.restart(routes=SETTINGS["routes"] | {"north": {"stops": ["P1"], "sail_hours": [2, 2]}})
    desk.plan(2)
    assert desk.arrivals("T1") == {"P1": 13, "port": 20}


def test_a_withdrawn_route_is_planned_again_once_it_is_defined():
    desk = one_trip_planned()
    desk.tell("route.withdrawn", route="north")
    assert (desk.plan(), desk.reasons()) == ({}, {"A": "no_trip"})
    desk.now = 20
    desk.tell("route.defined", route="north", **SETTINGS["routes"]["north"])
    assert desk.plan() == {"T2": ["V1", "A"]}


@pytest.mark.parametrize("now", [0, 8])
def test_a_withdrawn_vessel_leaves_the_plan_frozen_or_not(now):
    desk = one_trip_planned()
    desk.vessel("V2")
    desk.plan(now)
    desk.tell("vessel.withdrawn", vessel="V1")
    assert desk.plan() == {"T1": ["V2", "A"]}
    assert [vessel["vessel"] for vessel in desk.document["vessels"]] == ["V2"]
    assert desk.refusal(trip="T2", vessel="V1").endswith("vessel V1 has been withdrawn")


def test_a_vessel_that_is_withdrawn_at_sea_ends_its_voyage_first():
    desk = one_trip_planned()
    desk.plan(12)
    desk.tell("vessel.withdrawn", vessel="V1")
    desk.order("B")
    assert (desk.plan(), desk.arrivals("T1")["port"]) == ({"T1": ["V1", "A"]}, 30.5)
    assert (desk.plan(31), desk.document["vessels"], desk.status("A")["status"]) == ({}, [], "delivered")
    desk.vessel("V1", eta=31)
    assert desk.plan() == {"T2": ["V1", "B"]}


def test_a_closed_installation_holds_up_the_voyage_and_closures_add_up():
    desk = one_trip_planned()
    desk.tell("installation.closed", installation="P1", from_=18, until=24)
    desk.tell("installation.closed", installation="P1", from_=20, until=21)
    desk.plan()
    assert desk.arrivals("T1") == {"P1": 19, "P2": 27.5, "port": 35.5}
    desk.tell("installation.closed", installation="P1", from_=18, until=19)
    desk.plan(12)
    assert desk.arrivals("T1")["port"] == 31.5


@pytest.mark.parametrize(
    ("begins", "ends", "window"),
    [(0, 10, (10, 16)), (8, 12, (12, 16)), (13, 20, (10, 13)), (11, 12, (12, 16)), (9, 17, None)],
)
def test_a_closed_berth_shortens_a_window_or_takes_it_out(begins, ends, window):
    desk = one_trip_planned()
    desk.tell("berth.scheduled", trip="T1", route="north", opens=10, hours=6, berth="2")
    desk.tell("berth.closed", berth="2", from_=begins, until=ends)
    if window is None:
        assert desk.plan() == {"T2": ["V1", "A"]}
        assert desk.document["warnings"] == ["berth 2 is closed, so these trips are not planned: 'T1'"]
        return
    for now in (0, 18):
        assert desk.plan(now) == {"T1": ["V1", "A"]}
        assert (desk.entry("T1")["opens"], desk.entry("T1")["closes"]) == tuple(map(stamp, window))


def test_windows_that_overlap_on_a_berth_are_reported():
    desk = Desk()
    for trip, opens, berth in [("T1", 10, "2"), ("T2", 14, "2"), ("T3", 20, "2"), ("T4", 14, "3")]:
        desk.tell("berth.scheduled", trip=trip, route="north", opens=opens, hours=6, berth=berth)
    desk.plan()
    assert desk.document["warnings"] == ["the windows of trips T1 and T2 overlap on berth 2 by 2 h"]


def test_a_withdrawal_or_a_closure_that_can_have_no_effect_is_reported():
    desk = one_trip_planned()
    desk.tell("installation.withdrawn", installation="P2")
    desk.tell("berth.closed", berth="Quay 9", from_=1, until=9)
    desk.plan()
    assert desk.document["warnings"] == [
        "installation P2 is withdrawn, but is still a stop of 'north'",
        "berth Quay 9 is closed, but no window names such a berth",
    ]


def test_the_withdrawal_of_a_route_can_be_supposed():
    desk = one_trip_planned()
    event, policy = desk.event("route.withdrawn", route="north"), desk.policy
    comparison = run_what_if(policy.state, desk.settings, policy.published, moment(0), [event], exhaustive)
    assert comparison.after.plan.unplanned == ("A",)


def weekly(desk, **changes):
    data = {"trip": "M", "route": "north", "weekdays": ["monday"], "timezone": "Europe/Oslo", "hours": 6}
    event = desk.event("berth.repeated", **data | changes | {"local_at": "08:00"})
    desk.policy.apply(event)


def windows(desk):
    return {trip["trip"]: trip["opens"] for trip in desk.document["trips"]}


def test_a_repeating_window_keeps_the_horizon_filled_in_local_time():
    desk = Desk(horizon_hours=24 * 22)
    weekly(desk, except_=["2027-03-22"], until="2027-04-05")
    desk.plan(24 * 69)
    assert windows(desk) == {"M@2027-03-15": "2027-03-15T07:00:00Z", "M@2027-03-29": "2027-03-29T06:00:00Z"}
    desk.plan(24 * 85)
    assert list(windows(desk)) == ["M@2027-04-05"]


def test_one_sailing_of_a_series_can_be_pinned_moved_cancelled_and_reported():
    desk = Desk(horizon_hours=400)
    desk.vessel("V1")
    weekly(desk)
    desk.order("A", due=900)
    desk.tell("plan.pinned", trip="M@2027-02-01", order="A")
    desk.tell("berth.cancelled", trip="M@2027-01-11")
    desk.trip("M@2027-01-18", 360)
    desk.order("B", due=900)
    assert desk.refusal(trip="M", order="B") is None
    assert desk.plan() == {"M@2027-01-04": ["V1", "B"], "M@2027-02-01": ["V1", "A"]}
    assert windows(desk) == {"M@2027-01-04": stamp(7), "M@2027-01-18": stamp(360), "M@2027-02-01": stamp(679)}
    desk.tell("berth.departed", 9, trip="M", vessel="V1")
    desk.tell("berth.cancelled", 10, trip="M")
    desk.tell("berth.cancelled", trip="M@2027-01-05")
    assert desk.plan(10) == {"M@2027-01-04": ["V1", "B"]}
    assert (list(windows(desk)), waiting(desk)) == (["M@2027-01-04"], [{"trip": "M@2027-01-05"}])


def test_a_change_to_a_series_leaves_the_sailings_that_have_begun():
    desk = Desk(history_days=2)
    desk.vessel("V1")
    weekly(desk)
    desk.order("A")
    desk.plan()
    desk.plan(12)
    weekly(desk, route="south", weekdays=["friday"])
    assert desk.plan() == {"M@2027-01-04": ["V1", "A"]}
    for day in range(2, 30, 3):
        desk.tell("vessel.eta", 24 * day, vessel="V1", eta=24 * day)
        assert (desk.plan(24 * day), desk.status("A")["status"]) == ({}, "delivered")
        assert [trip["route"] for trip in desk.document["trips"]] == ["south"]
