"""What goes out with a plan, and how a plan is checked against events that overtook it."""

from dataclasses import replace

import pytest

from replanner.errors import InputError
from replanner.model import Assignment
from replanner.reports.live import what_if_document
from replanner.reports.live.assignments import assignment_updates, assignments_of
from replanner.reports.live.document import published_from
from replanner.rolling.replan import finish_round, prepare_round
from replanner.rolling.what_if import run_what_if
from replanner.settings import Settings
from tests.replanner.rolling.desk import SETTINGS, exhaustive, moment, no_search, one_trip_planned, stamp


def prepared_for(desk):
    return prepare_round(desk.policy.state, desk.settings, desk.policy.published, moment(desk.now))


def test_a_plan_that_events_overtook_is_repaired_and_takes_in_what_fits():
    desk = one_trip_planned()
    desk.order("B")
    solved = prepared_for(desk)
    plan = replace(exhaustive(solved.solver_input), bound=0.0)
    assert finish_round(plan, solved, prepared_for(desk), prompted=True).plan.bound == 0
    desk.tell("order.cancelled", order="A")
    desk.order("C")
    desk.order("D")
    _, plan, published = finish_round(plan, solved, prepared_for(desk), prompted=True)
    assert (plan.allocation, plan.bound, published.version) == ({"T1": Assignment("V1", ("B", "C"))}, None, 2)


@pytest.mark.parametrize(("delay_cost", "worth_it"), [(1, False), (9, True)])
def test_only_a_gain_worth_its_disruption_is_published(delay_cost, worth_it):
    desk = one_trip_planned(order_change_price=0.01, least_gain=0.5)
    desk.order("B", quantity=8, due=30, delay_cost=delay_cost)
    desk.tell("plan.pinned", trip="T2", order="B")
    desk.plan()
    desk.tell("plan.unpinned", trip="T2", order="B")
    prepared = prepared_for(desk)
    better = exhaustive(prepared.solver_input)
    assert better.cost < prepared.fallback.cost
    assert finish_round(better, prepared, prepared, prompted=True).plan is better
    unprompted = finish_round(better, prepared, prepared, prompted=False).plan
    assert unprompted == (better if worth_it else prepared.fallback)
    desk.plan(solver=no_search)
    assert ("B" in desk.plan()["T1"]) == worth_it, "the twin's policy has the same threshold"


def test_preparing_a_round_assumes_a_silent_sailing_and_leaves_the_state_as_it_was():
    desk = one_trip_planned()
    events = desk.policy.state.events()
    prepared = prepare_round(desk.policy.state, desk.settings, desk.policy.published, moment(11))
    assert [(event.type, event.data.trip) for event in prepared.own_events] == [("berth.assumed", "T1")]
    assert (prepared.problem.orders, desk.policy.state.events()) == ({}, events)


def test_each_change_names_the_events_nearest_to_it():
    desk = one_trip_planned()
    desk.vessel("V2")
    desk.plan()
    breakdown, order = desk.tell("vessel.unavailable", vessel="V1"), desk.order("B")
    desk.order("elsewhere", installation="P3")
    desk.plan()
    assert desk.document["changes"] == [
        {"kind": "vessel_changed", "trip": "T1", "from": "V1", "to": "V2", "events": [breakdown]},
        {"kind": "order_added", "order": "B", "from": None, "to": "T1", "events": [order]},
    ]
    assert [event["subject"] for event in desk.document["prompted_by"]] == ["V1", "B"]


def test_a_trip_gets_a_message_only_when_it_changes_and_a_tombstone_when_it_goes():
    desk = one_trip_planned()

    def updates(hour):
        sent = assignments_of(desk.document)
        desk.plan(hour)
        return assignment_updates(sent, assignments_of(desk.document))

    assert updates(1) == {}
    desk.order("B", quantity=8)
    window = {"route": "north", "berth": None, "opens": stamp(50), "hours": 6, "stops": ["P1", "P2"]}
    assert updates(5) == {"T2": {"trip": "T2", "vessel": "V1", "orders": ["B"], **window}}
    assert updates(20) == {}
    assert updates(40) == {"T1": None}


def test_a_restart_remembers_the_plan_from_its_document():
    desk = one_trip_planned()
    desk.order("B", quantity=8)
    desk.plan(5)
    desk.plan(20)
    remembered, actual = published_from(desk.document), desk.policy.published
    assert (remembered.version, remembered.allocation) == (3, {"T2": Assignment("V1", ("B",))})
    assert (remembered.allocation, remembered.under_way) == (actual.allocation, actual.under_way)


def test_stored_events_outlive_the_settings_that_they_named():
    desk = one_trip_planned()
    desk.plan(11)
    desk.order("B")
    routes = {"south": SETTINGS["routes"]["south"]}
    for less in ({"products": {"diesel": SETTINGS["products"]["diesel"]}}, {"routes": routes}):
        desk.policy.settings = Settings(**SETTINGS | less)
        desk.plan()
        assert desk.reasons()["B"] == ("too_large" if "products" in less else "no_trip")


def test_an_order_can_be_followed_from_before_it_is_placed():
    desk = one_trip_planned()
    assert desk.status("B") is None
    desk.tell("order.cancelled", order="B")
    assert desk.status("B")["status"] == "waiting"
    desk.order("B", due=1)
    assert desk.status("B").items() >= {"status": "unplanned", "reason": "pending"}.items()
    desk.plan()
    desk.document["risk"] = {"on_time_chance": {"B": 0.0}}
    planned = {"status": "planned", "trip": "T1", "vessel": "V1", "expected_arrival": stamp(20)}
    assert desk.status("B").items() >= (planned | {"on_time_chance": 0, "reason": "no_trip"}).items()
    desk.plan(12)
    assert (desk.status("B")["expected_arrival"], desk.reasons()) == (stamp(20), {"B": "aboard"})
    desk.tell("order.delivered", 19, order="B")
    assert (
        desk.status("B").items() >= {"status": "delivered", "delivered": stamp(19), "on_time": False}.items()
    )


def test_a_deadline_at_the_end_of_the_calendar_is_no_trouble():
    desk = one_trip_planned()
    placed = desk.policy.state.placed["A"]
    due = placed.data.due.replace(9999, 12, 31, 23, 59, 59, 999_999)
    desk.policy.apply(placed._replace(id="z", data=placed.data.model_copy(update={"due": due})))
    assert desk.plan() == {"T1": ["V1", "A"]}
    assert desk.document["orders"]["A"]["due"].startswith("9999-12-31")


def suppose(desk, *events, solver=exhaustive):
    state, published = desk.policy.state, desk.policy.published
    return what_if_document(run_what_if(state, desk.settings, published, moment(desk.now), events, solver))


def test_what_if_gives_the_difference_and_touches_nothing():
    desk = one_trip_planned()
    facts, breakdown = (
        desk.policy.state.events(),
        desk.event("vessel.unavailable", vessel="V1")._replace(id="0"),
    )
    answer = suppose(desk, breakdown)
    sailing = {"miles": -216, "fuel_tonnes": 0, "co2_tonnes": 0, "voyage_cost": 0}
    service = {"cost": 6, "service_level": -1, "planned": -1, "unplanned": 1, "late": 0}
    assert answer["difference"] == service | sailing
    assert answer["changes"][-1] == {
        "kind": "order_removed",
        "order": "A",
        "from": "T1",
        "to": None,
        "events": ["0"],
    }
    assert desk.policy.state.events() == facts
    assert suppose(desk, solver=no_search)["changes"] == []


def test_what_if_does_not_credit_the_events_with_what_the_search_would_find_anyway():
    desk = one_trip_planned()
    desk.order("B")
    desk.plan(solver=no_search)
    answer = suppose(desk, desk.event("vessel.eta", vessel="V1", eta=1))
    assert (answer["difference"]["cost"], answer["changes"]) == (0, [])


def test_what_if_refuses_what_could_have_no_effect():
    desk = one_trip_planned()
    with pytest.raises(InputError, match="vessel: 'V9' is not known"):
        suppose(desk, desk.event("vessel.unavailable", vessel="V9"))
    late = desk.event("vessel.eta", vessel="V1", eta=99)
    with pytest.raises(InputError, match="cannot be pinned"):
        suppose(desk, late, desk.event("plan.pinned", trip="T1", vessel="V1"))


def test_an_order_delivered_while_its_vessel_is_out_is_no_longer_expected_late():
    desk = one_trip_planned()
    desk.order("A", due=18.5)
    desk.plan(12)
    assert desk.reasons() == {"A": "aboard"}
    desk.tell("order.delivered", 18, order="A")
    assert (desk.plan(18), desk.reasons()) == ({"T1": ["V1", "A"]}, {})
    assert desk.document["orders"]["A"]["delivered"] == stamp(18)


def test_an_amended_order_is_not_given_the_reason_of_its_old_facts():
    desk = one_trip_planned()
    desk.order("B", quantity=500)
    desk.plan()
    assert desk.status("B")["reason"] == "too_large"
    desk.order("B", quantity=1)
    assert (desk.status("B")["quantity"], desk.status("B")["reason"]) == (1, "pending")


def test_an_overdue_order_is_told_why_it_goes_no_sooner():
    desk = one_trip_planned()
    desk.order("B", quantity=8, due=-1)
    desk.plan(5)
    assert desk.status("B")["detail"] == (
        "arrives 61 h late on trip T2: it is already overdue, by 6 h; it goes no sooner because "
        "trip T1 would carry 13 of product deck, and vessel V1 holds 10"
    )
