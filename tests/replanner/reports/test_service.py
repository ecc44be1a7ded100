"""The realised service level counts every order that fell due, and nothing flatters it."""

import pytest

from replanner.reports.live.service import Tally, service_level, tally_due
from replanner.state.situation import Situation
from tests.replanner.rolling.desk import Desk, moment


def tallies(desk, now, since=0, until=None):
    state = desk.policy.state
    situation = Situation(state, desk.settings, moment(now))
    return tally_due(state, situation, moment(since), moment(now if until is None else until))


def loaded(**dues):
    """The orders are for P1, and aboard a trip that should be there at about hour 19."""
    desk = Desk()
    desk.vessel("V1")
    desk.trip("T1", 10)
    for name, due in dues.items():
        desk.order(name, quantity=2, due=due)
    desk.tell("berth.loading", at=10, trip="T1", vessel="V1", orders=list(dues))
    return desk


def test_a_reported_delivery_outranks_the_estimate():
    desk = loaded(A=15, B=25)
    desk.tell("order.delivered", at=15, order="A")
    desk.tell("order.delivered", at=26, order="B")
    assert tallies(desk, 30, until=20) == {"deck": {"on_time": 1}}
    assert tallies(desk, 30, since=20) == {"deck": {"late": 1}}


def test_an_order_never_delivered_counts_against_its_product():
    desk = loaded(A=25)
    desk.order("fuel", product="diesel", due=20)
    desk.tell("order.delivered", at=19, order="A")
    assert tallies(desk, 30) == {"deck": {"on_time": 1}, "diesel": {"undelivered": 1}}
    assert service_level(sum(tallies(desk, 30).values(), Tally())) == 0.5


def test_an_early_delivery_counts_only_once_it_is_due():
    desk = loaded(A=100)
    desk.tell("order.delivered", at=19, order="A")
    assert (tallies(desk, 99), tallies(desk, 100)) == ({}, {"deck": {"on_time": 1}})
    assert tallies(desk, 200, since=100) == {}
    assert service_level(Tally()) is None


@pytest.mark.parametrize(("cancelled", "expected"), [(20, {}), (21, {"deck": {"undelivered": 1}})])
def test_cancelling_an_overdue_order_does_not_hide_it(cancelled, expected):
    desk = Desk()
    desk.order("A", due=20)
    desk.tell("order.cancelled", at=cancelled, order="A")
    assert tallies(desk, 30) == expected


def test_with_no_reports_cargo_is_judged_by_its_estimated_arrival():
    desk = loaded(A=15, B=25)
    assert tallies(desk, 16) == {"deck": {"undelivered": 1}}
    assert tallies(desk, 26) == {"deck": {"estimated_late": 1, "estimated_on_time": 1}}
    assert service_level(tallies(desk, 26)["deck"]) == 0.5


@pytest.mark.parametrize(("reporter", "outcome"), [("P1", "undelivered"), ("P2", "estimated_on_time")])
def test_silence_means_no_delivery_only_at_an_installation_that_reports(reporter, outcome):
    desk = loaded(A=25)
    desk.order("earlier", installation=reporter, due=500)
    desk.tell("order.delivered", at=5, order="earlier")
    assert tallies(desk, 60) == {"deck": {outcome: 1}}
