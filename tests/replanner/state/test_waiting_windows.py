"""A window that may wait is plannable until its last start, and sails when its plan says."""

import pytest

from tests.replanner.rolling.desk import moment
from tests.replanner.state.base import Base, with_cargo


def starting_at_hour_15():
    """T1 opens at hour 10 and may wait until 30. Its loading takes 2 of its 6 hours."""
    base = with_cargo(may_wait_hours=20, berth="1")
    base.publish(("a", "b"), ("A", "B"), wait_hours=5)
    return base


def test_it_stays_plannable_until_its_last_start():
    base = with_cargo(may_wait_hours=20)
    trip = base.at(25).windows["T1"]
    assert (trip.opens, trip.first_start, trip.last_start) == (-15, 0, 5)
    assert (list(base.at(30).windows), list(base.at(30.1).windows)) == (["T1"], [])


def test_it_is_assumed_to_sail_at_its_published_start():
    base = starting_at_hour_15()
    assert (list(base.at(15).windows), base.at(15).sailings) == (["T1"], {})
    assert (base.at(16).windows, base.at(16).sailings["T1"].starts) == ({}, -1)
    assert base.times() == {"departs": 17, "A": 22, "B": 29.5, "returns": 42}


@pytest.mark.parametrize(("eta", "departs"), [(12, 17), (28, 30), (34, 36), (35, None)])
def test_a_later_eta_puts_the_start_off_while_the_loading_still_fits(eta, departs):
    base = starting_at_hour_15()
    base.at(16)
    base.tell("vessel.eta", 14 if eta < 15 else 16, vessel="V1", eta=eta)
    if departs:
        assert base.times()["departs"] == departs
    else:
        assert (base.at(16).sailings, list(base.at(16).windows)) == ({}, ["T1"])


def test_another_vessel_can_take_it_after_an_assumption_fell():
    base = starting_at_hour_15()
    base.at(16)
    base.tell("vessel.unavailable", vessel="V1")
    base.vessel("V2", eta=20)
    base.publish(("a",), ("A",), vessel="V2", wait_hours=10)
    sailing = base.at(21).sailings["T1"]
    assert (sailing.vessel, sailing.starts, sailing.orders) == ("V2", -1, ("a",))


def test_an_assumption_is_taken_back_if_the_clock_was_ahead():
    base = starting_at_hour_15()
    base.at(40)
    assert (base.at(12).sailings, list(base.at(12).windows)) == ({}, ["T1"])


@pytest.mark.parametrize(
    ("closed", "left"),
    [((8, 14), (14, 30, 6)), ((13, 18), (18, 30, 6)), ((20, 25), (10, 14, 6)), ((13, 32), (32, 32, 4))],
)
def test_a_closure_leaves_it_the_first_part_that_is_long_enough(closed, left):
    base = with_cargo(may_wait_hours=20, berth="1")
    base.tell("berth.closed", berth="1", from_=closed[0], until=closed[1])
    trip = base.at(0).windows["T1"]
    assert (trip.opens, trip.last_start, trip.berth_hours) == left


def test_a_closure_moves_it_while_it_waits_but_not_once_it_loads():
    waiting, loading = starting_at_hour_15(), starting_at_hour_15()
    waiting.tell("berth.closed", 12, berth="1", from_=13, until=18)
    assert waiting.at(16).windows["T1"].opens == 2
    loading.tell("berth.closed", 15.5, berth="1", from_=15.5, until=20)
    assert loading.at(16).sailings["T1"].starts == -1


def test_a_repeating_window_is_found_days_after_it_opened():
    base = Base()
    weekly = {"weekdays": ["monday"], "local_at": "08:00", "timezone": "UTC", "hours": 6}
    base.tell("berth.repeated", trip="R", stops=["A"], may_wait_hours=100, **weekly)
    assert next(iter(base.at(100).windows)) == "R@2027-01-04"
    base.vessel()
    base.tell("berth.loading", trip="R", vessel="V1")
    assert list(base.at(100).sailings) == ["R@2027-01-04"]


def test_scheduling_it_again_moves_it_while_it_waits_and_adds_a_sailing_a_week_on():
    base = starting_at_hour_15()
    base.now = 12
    base.window(opens=40, may_wait_hours=20)
    assert list(base.at(12).timetable) == ["T1"]
    base.at(100)
    base.window(opens=208, may_wait_hours=20)
    assert (list(base.at(100).sailings), list(base.at(100).windows)) == (["T1"], ["T1@2027-01-12"])
    assert base.at(100).timetable["T1"].opens == moment(40)
