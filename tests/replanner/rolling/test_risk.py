import pytest

from tests.replanner.rolling.desk import Desk


def planned(risk_price, orders, windows, horizon_hours=24):
    """One vessel, which holds ten units."""
    desk = Desk(risk_price=risk_price, horizon_hours=horizon_hours)
    desk.vessel("V1")
    for trip, (opens, route) in windows.items():
        desk.trip(trip, opens, route)
    for name, fields in orders.items():
        desk.order(name, **fields)
    return desk.plan()


@pytest.mark.parametrize(("risk_price", "aboard"), [(0, ["B", "C"]), (30, ["A"])])
def test_an_order_that_cannot_wait_for_a_trip_beyond_the_horizon_goes_first(risk_price, aboard):
    orders = {"A": {"quantity": 10, "due": 40}, "B": {"due": 200}, "C": {"due": 200}}
    windows = {"T1": (1, "north"), "T2": (85, "north")}
    assert planned(risk_price, orders, windows) == {"T1": ["V1", *aboard]}


@pytest.mark.parametrize(("risk_price", "trip"), [(0, "T2"), (30, "T1")])
def test_a_vessel_is_not_kept_back_for_a_slightly_better_window(risk_price, trip):
    south = {"installation": "P3", "due": 60}
    orders = {"A": {"due": 60}, "B": south, "C": south}
    windows = {"T1": (1, "north"), "T2": (12, "south"), "T3": (85, "north")}
    assert list(planned(risk_price, orders, windows)) == [trip]


def test_a_timetable_that_ends_within_the_horizon_is_planned_by_cost_alone():
    orders = {"A": {"quantity": 10, "due": 40}, "B": {"due": 200}, "C": {"due": 200}}
    assert planned(30, orders, {"T1": (1, "north")}) == {"T1": ["V1", "B", "C"]}


def test_a_second_trip_in_the_horizon_takes_what_is_safe_to_put_off():
    orders = {"A": {"quantity": 10, "due": 62}, "B": {"quantity": 10, "due": 200}}
    windows = {"T1": (1, "north"), "T2": (51, "north"), "T3": (200, "north")}
    assert planned(30, orders, windows, horizon_hours=168) == {"T1": ["V1", "A"], "T2": ["V1", "B"]}
