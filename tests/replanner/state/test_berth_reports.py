"""Ready times, backload, own handling rates, nights and weather reach the plan."""

from datetime import UTC, datetime

import pytest

from replanner.model.pace import STEADY
from replanner.settings import InstallationSettings
from replanner.state import working_pace
from replanner.times import TimeAxis
from tests.replanner.rolling.desk import one_trip_planned, stamp


def forecast(desk, *heights):
    desk.tell("weather.forecast", wave_height_m=[[stamp(hour), metres] for hour, metres in heights])
    desk.plan()


def test_cargo_waits_until_it_is_ready():
    desk = one_trip_planned()
    desk.order("A", due=30, ready=11)
    assert (desk.plan(), desk.reasons()) == ({"T2": ["V1", "A"]}, {"A": "not_ready"})


def test_backload_takes_the_space_that_delivered_cargo_leaves():
    desk = one_trip_planned()
    desk.order("back", quantity=9, installation="P2", backload=True)
    assert desk.plan() == {"T1": ["V1", "A", "back"]}
    assert desk.entry("T1")["fill"]["deck"] == {"load": 9, "capacity": 10}


@pytest.mark.parametrize(
    ("installation", "returns"),
    [
        ({"offshore_hours_per_unit": {"deck": 1}}, 34),
        ({"open_hours": [7, 19]}, 42.5),
        ({"open_hours": [7, 19], "timezone": "America/Sao_Paulo"}, 30.5),
        ({"open_hours": [20, 4]}, 31.5),
    ],
)
def test_an_installation_works_at_its_own_rate_and_hours(installation, returns):
    assert one_trip_planned(installations={"P1": installation}).entry("T1")["returns"] == stamp(returns)


def test_opening_hours_follow_the_clock_change():
    oslo = InstallationSettings(open_hours=(7, 19), timezone="Europe/Oslo")
    pace = working_pace(oslo, TimeAxis(datetime(2027, 3, 27, tzinfo=UTC)), 168)
    assert (pace.finish(0, 1), pace.finish(24, 1)) == (7, 24 + 6)


def test_high_waves_stop_lifts_and_slow_the_vessel():
    desk = one_trip_planned()
    forecast(desk, (19, 5), (25, 1))
    assert desk.entry("T1")["returns"] == stamp(36.5)
    forecast(desk, (0, 4), (100, 1))
    assert desk.entry("T1")["returns"] == stamp(11 + 18 * 12 / 10 + 1.5 * 1.3)


def test_the_last_height_holds_for_a_day():
    desk = one_trip_planned()
    forecast(desk, (19, 5))
    assert desk.entry("T1")["returns"] == stamp(19 + 24 + 11.5)


def test_a_storm_that_has_passed_delays_the_voyage_that_met_it_and_nothing_else():
    desk = one_trip_planned()
    forecast(desk, (19, 5), (25, 1), (60, 5))
    desk.now = 26
    forecast(desk, (30, 1))
    assert desk.entry("T1")["returns"] == stamp(36.5)
    problem = desk.policy.prepared.problem
    assert (problem.sailing_pace, problem.installations) == (STEADY, {})


def test_a_calm_forecast_leaves_a_problem_that_every_method_can_take():
    desk = one_trip_planned()
    forecast(desk, (0, 1), (6, 2.5))
    problem = desk.policy.prepared.problem
    assert (problem.sailing_pace, problem.installations) == (STEADY, {})
