"""Retractions, partial deliveries, cargo that comes back, and what an ended order says."""

import random
from itertools import permutations

import pytest

from replanner.events import TABLE_SOURCE
from replanner.reports.live import what_if_document
from replanner.rolling import run_what_if
from replanner.state import MOST_VERSIONS, Names, State, superseded_reason
from tests.replanner.rolling.desk import Desk, exhaustive, moment, one_trip_planned, stamp
from tests.replanner.rolling.test_invariants import document_from, eventful


def test_a_departure_for_the_wrong_trip_is_retracted():
    desk = one_trip_planned()
    wrong = desk.tell("berth.departed", trip="T2", vessel="V1", orders=["A"])
    assert desk.plan() == {"T2": ["V1", "A"]}
    undoing = desk.retract(wrong)
    assert (desk.plan(), desk.entry("T2")["status"]) == ({"T1": ["V1", "A"]}, "idle")
    desk.retract(undoing)
    assert desk.plan() == {"T2": ["V1", "A"]}


@pytest.mark.parametrize("seed", range(15))
def test_a_retracted_event_counts_as_never_sent_in_any_order_of_arrival(seed):
    *_, desk = eventful(seed, replans=15)
    rng = random.Random(seed)
    retractions = [event for event in desk.log if event.type == "event.retracted"]
    named = {name for event in retractions for name in (event.id, event.data.id)}
    # A level is left out, since the order that it raised is in the log.
    plain = [event for event in desk.log if not event.own and event.type != "stock.reported"]
    wrong = rng.sample([event for event in plain if event.id not in named], 12)
    events = desk.log + [desk.event("event.retracted", 0, source=each.source, id=each.id) for each in wrong]
    rng.shuffle(events)
    retracted, never_sent = State(events), State(event for event in desk.log if event not in wrong)
    assert document_from(retracted, desk) == document_from(never_sent, desk)
    assert retracted.latest_time == never_sent.latest_time


def test_retractions_of_one_another_end_the_same_in_any_order():
    desk = Desk()
    first, second = (
        desk.event("event.retracted", source="unknown", id=name) for name in ("e000001", "e000000")
    )
    itself = desk.event("event.retracted", source="unknown", id="e000002")
    for events in permutations([first, second, itself]):
        assert list(State(events).retracted.values()) == [first]


def test_a_retraction_waits_for_its_event():
    desk = Desk()
    desk.retract("e000001")
    names = Names(desk.policy.state, desk.settings)
    assert list(map(names.awaited_by, names.waiting())) == [{"event": "e000001"}]
    desk.order("A")
    assert (desk.status("A"), names.waiting_count()) == (None, 0)


def test_an_assumption_can_be_retracted():
    desk = one_trip_planned()
    desk.plan(12)
    desk.tell("event.retracted", source="psvplan", id=desk.log[-1].id)
    assert desk.plan() == {"T2": ["V1", "A"]}


def test_a_retracted_level_takes_its_order_with_it():
    desk = one_trip_planned()
    level = desk.tell("stock.reported", installation="P1", product="diesel", level=4)
    assert len(desk.plan()["T1"]) == 3
    desk.retract(level)
    assert desk.plan() == {"T1": ["V1", "A"]}


def test_an_order_that_is_amended_without_end_takes_no_more_room():
    desk = Desk()
    for quantity in range(100):
        desk.order("A", quantity)
    events = desk.policy.state.events()
    assert [event.data.quantity for event in events] == [0, *range(101 - MOST_VERSIONS, 100)]
    assert State(reversed(desk.log)).events() == events


def test_the_rest_of_a_partial_delivery_is_planned_for_when_it_is_back():
    desk = one_trip_planned()
    desk.vessel("V2")
    desk.trip("early", 25)
    desk.plan(20)
    desk.tell("order.delivered", order="A", quantity=3)
    assert list(desk.plan()) == ["T1", "T2"]
    assert (desk.document["orders"]["A"]["quantity"], desk.entry("T2")["fill"]["deck"]["load"]) == (2, 2)
    assert [desk.status("A")[key] for key in ("status", "quantity", "delivered_quantity")] == [
        "planned",
        5,
        3,
    ]
    desk.plan(52)
    assert (desk.status("A")["status"], desk.document["orders"]["A"]["quantity"]) == ("aboard", 2)
    desk.tell("order.delivered", 59, order="A", quantity=2)
    assert (desk.plan(80), desk.status("A")["trip"], desk.status("A")["arrived"]) == ({}, "T2", stamp(59))


def test_parts_that_add_up_on_one_voyage_end_the_order():
    desk = one_trip_planned()
    desk.plan(20)
    for quantity in (3, 2):
        desk.tell("order.delivered", order="A", quantity=quantity)
    assert (desk.plan(), desk.status("A")["status"]) == ({"T1": ["V1", "A"]}, "delivered")


@pytest.mark.parametrize("reported", [False, True])
@pytest.mark.parametrize("how", ["a new deadline", "order.returned", "nothing delivered", "cancelled first"])
def test_cargo_that_came_back_is_planned_again(how, reported):
    desk = one_trip_planned()
    if reported:
        desk.tell("berth.departed", 11, trip="T1", vessel="V1", orders=["A"])
    desk.plan(35)
    if how == "order.returned":
        desk.tell(how, order="A")
    elif how == "nothing delivered":
        desk.tell("order.delivered", 19, order="A", quantity=0)
    else:
        if how == "cancelled first":
            desk.tell("order.cancelled", order="A")
        desk.order("A", due=120 if how == "a new deadline" else 100)
    assert desk.plan() == desk.plan(52) == {"T2": ["V1", "A"]}
    assert (desk.plan(80), desk.status("A")["trip"]) == ({}, "T2")


@pytest.mark.parametrize(
    ("report", "outcome"),
    [
        (None, (19, 0, False, True)),
        ("delivered late", (24, 4, True, False)),
        ("delivered, told later", (19.5, 0, True, False)),
        ("arrived", (21, 1, True, True)),
        ("ticked in a table", (19, 0, False, False)),
    ],
)
def test_an_ended_order_says_when_it_arrived_how_late_and_how_that_is_known(report, outcome):
    desk = one_trip_planned()
    desk.order("A", due=20)
    desk.plan(100)
    if report == "delivered late":
        desk.tell("order.delivered", 24, order="A")
    elif report == "delivered, told later":
        desk.tell("order.delivered", order="A", delivered_at=19.5)
    elif report == "arrived":
        desk.tell("vessel.arrived", 21, vessel="V1", installation="P1")
    elif report:
        desk.policy.apply(desk.event("order.delivered", order="A")._replace(source=TABLE_SOURCE))
    status = desk.status("A")
    assert [status[key] for key in ("arrived", "hours_late", "arrival_reported", "assumed")] == [
        stamp(outcome[0]),
        *outcome[1:],
    ]
    assert status["on_time"] == (outcome[1] == 0)


AHEAD = 30 / 3600
RIVALS = [
    (("plan.unpinned", {"trip": "T2", "order": "A"}), ("plan.pinned", {"trip": "T2", "order": "A"})),
    (("plan.pinned", {"trip": "T1", "order": "A"}), ("plan.pinned", {"trip": "T2", "order": "A"})),
    (("vessel.eta", {"vessel": "V1", "eta": 1}), ("vessel.unavailable", {"vessel": "V1", "until": 30})),
    (
        ("berth.scheduled", {"trip": "T1", "route": "north", "opens": 10, "hours": 6}),
        ("berth.cancelled", {"trip": "T1"}),
    ),
]


@pytest.mark.parametrize(("ahead", "now"), RIVALS)
def test_an_event_from_a_clock_that_is_ahead_is_named_and_defeats_no_what_if(ahead, now):
    desk = one_trip_planned()
    standing = desk.tell(ahead[0], AHEAD, **ahead[1])
    desk.plan()
    event, policy = desk.event(now[0], **now[1]), desk.policy
    assert repr(standing) in superseded_reason(event, policy.state.with_events([event]))

    def supposing(event):
        return what_if_document(
            run_what_if(policy.state, desk.settings, policy.published, moment(0), [event], exhaustive)
        )["plan"]

    assert [trip["trip"] for trip in supposing(event)["trips"] if trip["vessel"]] == ["T2"]
    assert "changes nothing" in supposing(event._replace(time=moment(-1)))["warnings"][0]


def test_an_eta_that_a_departure_from_a_clock_ahead_defeats_is_named():
    desk = one_trip_planned()
    departure = desk.tell("berth.departed", AHEAD, trip="T1", vessel="V1")
    desk.tell("vessel.eta", vessel="V1", eta=40)
    assert repr(departure) in superseded_reason(desk.log[-1], desk.policy.state)


def test_an_event_that_counts_is_not_called_superseded():
    desk = one_trip_planned()
    desk.tell("plan.unpinned", 1, trip="T1", order="A")
    desk.tell("vessel.arrived", 1, vessel="V1", installation="P1")
    desk.tell("plan.pinned", trip="T2", order="A")
    desk.tell("vessel.eta", vessel="V1", eta=3)
    assert [superseded_reason(event, desk.policy.state) for event in desk.log[-4:]] == [None] * 4
