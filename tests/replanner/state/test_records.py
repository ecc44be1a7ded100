"""A voyage that has begun is a record, which only a report about it changes."""

import pytest

from replanner.events import OWN_SOURCE, BerthAssumed, Event
from replanner.model import Assignment
from replanner.rolling import Published
from tests.replanner.rolling.desk import SETTINGS, Desk, moment, one_trip_planned, stamp

SOUTH = SETTINGS["routes"]["south"]
EDITS = {
    "renamed": {"routes": {"norte": SETTINGS["routes"]["north"], "south": SOUTH}},
    "removed": {"routes": {"south": SOUTH}},
    "stop moved": {
        "routes": {
            "north": {"stops": ["P2"], "sail_hours": [9, 8]},
            "south": {"stops": ["P3", "P1"], "sail_hours": [5, 1, 5]},
        }
    },
    "shortened": {"routes": {"north": {"stops": ["P1", "P2"], "sail_hours": [1, 2, 1]}, "south": SOUTH}},
    "slower handling": {
        "products": SETTINGS["products"] | {"deck": {"port_hours_per_unit": 3, "offshore_hours_per_unit": 9}}
    },
    "closed by day": {"installations": {"P1": {"open_hours": [1, 2]}}},
}


def at_sea(reported, now=12, **planning):
    desk = one_trip_planned(**planning)
    if reported:
        desk.tell("berth.departed", 11, trip="T1", vessel="V1", orders=["A"])
    desk.plan(now)
    return desk


@pytest.mark.parametrize("reported", [False, True])
@pytest.mark.parametrize("edit", EDITS)
def test_a_new_configuration_leaves_a_voyage_as_it_was(edit, reported):
    desk = at_sea(reported, now=11 if reported else 12)
    desk.restart(**EDITS[edit])
    assert desk.plan() == {"T1": ["V1", "A"]}
    assert desk.arrivals("T1") == {"P1": 19, "P2": 22.5, "port": 30.5}
    assert desk.plan(40) == {}
    assert (desk.status("A")["status"], desk.status("A")["arrived"]) == ("delivered", stamp(19))


def test_a_new_configuration_holds_for_the_next_voyage():
    desk = at_sea(False)
    desk.restart(**EDITS["shortened"])
    desk.order("B")
    desk.plan()
    desk.plan(51)
    assert desk.arrivals("T2") == {"P1": 52, "P2": 55.5, "port": 56.5}


def test_a_window_that_opened_while_the_daemon_was_down_sails_by_the_old_configuration():
    desk = one_trip_planned()
    desk.restart(**EDITS["removed"])
    assert desk.plan(12) == {"T1": ["V1", "A"]}
    assert desk.document["warnings"] == ["route north is withdrawn, so these trips are not planned: 'T2'"]


def test_an_assumed_voyage_keeps_its_route_even_if_a_change_is_dated_before_it():
    desk = at_sea(False)
    desk.tell("route.defined", 5, route="north", stops=["P2"], sail_hours=[1, 1])
    assert (desk.plan(), desk.arrivals("T1")["port"]) == ({"T1": ["V1", "A"]}, 30.5)


@pytest.mark.parametrize("reported", [False, True])
@pytest.mark.parametrize("now", [12, 40])
def test_a_name_used_again_a_week_later_is_a_new_sailing(reported, now):
    desk = at_sea(reported, now)
    desk.tell("berth.cancelled", trip="T2")
    desk.trip("T1", 178)
    desk.order("B", due=300)
    last_week = {"T1": ["V1", "A"]} if now == 12 else {}
    assert desk.plan() == last_week | {"T1@2027-01-11": ["V1", "B"]}
    desk.now = 180
    desk.tell("berth.departed", trip="T1", vessel="V1")
    assert (desk.plan(), desk.entry("T1@2027-01-11")["departs"]) == (
        {"T1@2027-01-11": ["V1", "B"]},
        stamp(180),
    )
    assert (desk.status("A")["status"], desk.status("A")["trip"]) == ("delivered", "T1")


def test_the_dates_may_move_on_before_any_round_has_assumed_the_last_week():
    desk = one_trip_planned()
    desk.now = 100
    desk.trip("T1", 178)
    assert (desk.plan(), desk.status("A")["status"]) == ({}, "delivered")
    assert [trip["trip"] for trip in desk.document["trips"]] == ["T1@2027-01-11"]


@pytest.mark.parametrize("upgraded_at", [100, 180])
def test_a_name_that_the_first_release_used_again_keeps_its_second_sailing(upgraded_at):
    """That release took the first sailing back, and planned and assumed the second under the bare name."""
    desk = at_sea(False, 100)
    desk.trip("T1", 178)
    desk.order("B", due=300)
    sent = {"T1": Assignment("V1", ("A", "B"))}
    desk.policy.published = Published(9, sent if upgraded_at < 178 else {}, as_of=moment(upgraded_at))
    if upgraded_at > 178:
        data = BerthAssumed(trip="T1", vessel="V1", orders=("A", "B"), opens=moment(178))
        desk.policy.apply(Event(moment(179), OWN_SOURCE, "assumed-9", "berth.assumed", data))
    assert desk.plan(181) == {"T1@2027-01-11": ["V1", "A", "B"]}


def test_a_window_that_nothing_sailed_in_keeps_its_id_when_it_moves():
    desk = one_trip_planned()
    desk.plan(100)
    desk.trip("T2", 218)
    desk.order("B", due=300)
    assert desk.plan() == {"T2": ["V1", "B"]}


def test_a_name_can_be_used_every_week_while_the_first_weeks_are_forgotten():
    desk, sizes = Desk(history_days=3), []
    desk.vessel("V1")
    for week in range(8):
        desk.now = 168 * week
        desk.trip("T1", desk.now + 10)
        desk.order(f"O{week}", due=desk.now + 30)
        trip = f"T1@{moment(desk.now).date()}" if week else "T1"
        for hour in (0, 12):
            assert desk.plan(168 * week + hour) == {trip: ["V1", f"O{week}"]}
        sizes.append(len(desk.policy.state.events()))
    assert sizes[-1] <= sizes[3]


def test_a_correction_to_an_order_aboard_takes_nothing_back():
    desk = Desk()
    desk.vessel("V1", deck=60)
    desk.trip("T1", 10, hours=11)
    desk.trip("T2", 90, hours=11)
    desk.order("A", 49)
    desk.plan()
    desk.tell("vessel.eta", 9, vessel="V1", eta=11)
    desk.plan(35)
    before = desk.arrivals("T1")
    desk.order("A", 51)
    assert (desk.plan(), desk.arrivals("T1")) == ({"T1": ["V1", "A"]}, before)
    assert desk.document["orders"]["A"]["quantity"] == 51
    desk.plan(70)
    desk.order("A", 52)
    assert (desk.plan(), desk.status("A")["status"]) == ({}, "delivered")


def test_a_clock_that_was_ahead_for_a_round_has_sailed_nothing():
    desk = one_trip_planned()
    desk.vessel("V2", deck=20)
    assert desk.plan(72) == {}
    assert desk.plan(1) == {"T1": ["V1", "A"]}
    assert desk.entry("T1")["status"] == "planned"
    desk.tell("order.cancelled", order="A")
    desk.plan()
    desk.order("A", ready=40)
    assert "T1" not in desk.plan(12), "the early assumption does not come back when the window opens"


def test_a_configuration_read_while_the_clock_was_ahead_holds_when_it_is_back():
    desk = one_trip_planned()
    desk.restart(**EDITS["shortened"])
    desk.plan(72)
    desk.plan(1)
    assert desk.arrivals("T1")["P1"] == 12


def test_an_assumed_arrival_stays_what_it_was_as_the_weeks_go_by():
    desk = one_trip_planned(installations={"P1": {"open_hours": [7, 19]}}, on_time="handled")
    desk.plan(60)
    assert desk.status("A")["arrived"] == stamp(32.5)
    desk.plan(24 * 25)
    assert desk.status("A")["arrived"] == stamp(32.5)
