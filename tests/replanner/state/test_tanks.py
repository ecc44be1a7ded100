"""A tank below its reorder point has exactly one order outstanding."""

import pytest

from tests.replanner.rolling.desk import Desk, stamp

FIRST = "stock-P1-diesel-20270104T000000Z"


def report(desk, hour, level):
    desk.tell("stock.reported", hour, installation="P1", product="diesel", level=level)
    desk.plan(hour)
    return desk.document["orders"]


@pytest.fixture
def desk():
    desk = Desk()
    desk.vessel("V1")
    desk.trip("T1", 10)
    return desk


def test_a_tank_at_its_reorder_point_raises_nothing(desk):
    assert report(desk, 0, 40) == {}


def test_a_low_tank_is_filled_before_it_runs_dry(desk):
    order = {"installation": "P1", "product": "diesel", "quantity": 70, "due": stamp(0.8 * 72)}
    assert report(desk, 0, 30) == {FIRST: order}
    assert desk.document["changes"][-1]["order"] == FIRST


def test_further_reports_raise_no_second_order_until_it_is_delivered(desk):
    for hour, level in [(0, 30), (5, 28), (11, 25), (18, 22)]:
        assert list(report(desk, hour, level)) == [FIRST]
    desk.tell("order.delivered", 19, order=FIRST)
    desk.plan(40)
    assert desk.document["orders"] == {}
    assert list(report(desk, 48, 39)) == ["stock-P1-diesel-20270106T000000Z"]


def test_a_voyage_that_ends_unreported_counts_as_delivery(desk):
    report(desk, 0, 30)
    assert list(report(desk, 48, 39)) == ["stock-P1-diesel-20270106T000000Z"]


def test_a_tank_that_drains_faster_brings_its_order_forward(desk):
    report(desk, 0, 30)
    assert report(desk, 2, 10)[FIRST]["due"] == stamp(2 + 0.8 * 24)


def test_a_tank_filled_by_other_means_cancels_its_order(desk):
    report(desk, 0, 30)
    assert report(desk, 2, 90) == {}
    assert desk.status(FIRST)["status"] == "cancelled"


def test_a_cancelled_order_is_not_raised_again_by_the_same_report(desk):
    report(desk, 0, 30)
    desk.tell("order.cancelled", 1, order=FIRST)
    assert desk.plan(1) == {}


def test_the_order_shrinks_to_the_largest_vessel_whichever_is_known_first():
    desk = Desk()
    report(desk, 0, 30)
    desk.vessel("V1", diesel=50)
    desk.trip("T1", 10)
    assert desk.plan() == {"T1": ["V1", FIRST]}
    assert desk.document["orders"][FIRST]["quantity"] == 50
