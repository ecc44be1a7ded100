"""What a running base says of itineraries, speeds, waits and money."""

import json
from dataclasses import replace
from unittest.mock import Mock

import pytest

from replanner.model import (
    Assignment,
    Draft,
    Installation,
    Itinerary,
    Order,
    Problem,
    Product,
    Trip,
    Vessel,
    evaluate,
)
from replanner.reports import plan_document
from replanner.reports.explanations import explain
from replanner.reports.explanations.indexed_draft import IndexedDraft
from replanner.reports.live import assignment_updates, assignments_of, published_from
from replanner.settings import Settings
from tests.replanner.rolling.desk import SETTINGS, Desk, no_search, one_trip_planned, stamp

# Ten hours apart at 12 knots, on one meridian: the port, P1, P2.
NORTH = {"P1": (62.0, 5.0), "P2": (64.0, 5.0)}
RATES = {"knots": 12, "min_knots": 10, "max_knots": 15, "sailing_fuel": 12, "hire_per_day": 240}


def first_fit(given):
    draft = Draft(given.problem, given.fallback.allocation)
    for order in given.problem.orders.values():
        for trip in () if order.id in draft.trip_of else given.problem.trips_for(order):
            if trip.id not in draft.voyages and (free := draft.free_vessels(trip)):
                draft.assign(trip, free[0])
            if trip.id in draft.voyages and draft.try_load(order, trip.id):
                break
    return evaluate(given.problem, draft.allocation())


def sailing_desk(itineraries="route", **vessel):
    sites = {name: {"position": position} for name, position in NORTH.items()}
    desk = Desk(first_fit, sites, itineraries=itineraries)
    desk.settings = desk.policy.settings = Settings(
        **desk.settings.model_dump() | {"prices": {"fuel_per_tonne": 100}}
    )
    desk.tell("vessel.registered", **{"vessel": "V1", "capacity": {"deck": 10}, "eta": 0} | RATES | vessel)
    return desk


def waiting_window(desk, name="T1", opens=10, **more):
    return desk.tell(
        "berth.scheduled", trip=name, route="north", opens=opens, hours=6, may_wait_hours=12, **more
    )


def itinerary_changes(desk):
    changes = (each for each in desk.document["changes"] if each["kind"] == "itinerary_changed")
    return [(each["trip"], each["stops_before"], each["stops_after"], each["events"]) for each in changes]


def test_a_trip_has_the_same_figures_under_way_as_planned():
    desk = sailing_desk()
    desk.trip("T1", 10)
    desk.order("A", installation="P2", refuse_cost=1e6)
    desk.plan()
    # P2 is 240 miles out, but the route states 8 h home. Loading takes 1 h, and handling 1.5 h.
    hours = 240.16 / 12 + 8
    figures = {"miles": 12 * hours, "fuel_tonnes": hours / 2, "voyage_cost": 50 * hours + 10 * (hours + 2.5)}
    figures["co2_tonnes"] = 3.206 * figures["fuel_tonnes"]
    for where in desk.document, desk.entry("T1"):
        assert {key: where[key] for key in figures} == pytest.approx(figures, rel=1e-4)
    planned = desk.entry("T1")
    assert (planned["port"], planned["starts"], planned["return_knots"]) == ("Base", stamp(10), 12)
    desk.plan(12)
    assert (desk.entry("T1")["status"], desk.document["voyage_cost"]) == ("sailing", 0)
    for key in (*figures, "starts", "return_knots"):
        assert desk.entry("T1")[key] == pytest.approx(planned[key])


def test_a_restart_recovers_speeds_queues_and_the_start():
    desk = sailing_desk(eta=13.3333)
    waiting_window(desk)
    desk.order("A")
    sailed = Itinerary(("P2", "P1"), (10.123456789, 15, 11), (0, 1 / 3), 3.4567891)
    desk.plan(solver=lambda given: evaluate(given.problem, {"T1": Assignment("V1", ("A",), sailed)}))
    recovered = published_from(json.loads(json.dumps(desk.document))).allocation["T1"].itinerary
    published = desk.policy.published.allocation["T1"].itinerary
    assert recovered.stops == published.stops and published.wait_hours == 3.4567891
    for own, other in zip(recovered[1:], published[1:], strict=True):
        assert own == pytest.approx(other, abs=1e-9)


def as_stored_before_voyages(document):
    added = {"miles", "fuel_tonnes", "co2_tonnes", "voyage_cost", "plans_voyages", "itineraries"}
    added |= {"port", "starts", "return_knots", "knots"}
    return json.loads(
        json.dumps(document), object_hook=lambda own: {k: own[k] for k in own if k not in added}
    )


def test_a_plan_that_an_earlier_release_stored_is_still_read():
    desk = one_trip_planned()
    old = as_stored_before_voyages(desk.document)
    assert published_from(old) == published_from(desk.document)
    assert assignments_of(old) == assignments_of(desk.document)
    desk.document = old
    assert desk.status("A")["expected_arrival"] == stamp(19)


def test_an_assignment_is_sent_again_only_when_its_start_has_moved_far():
    desk = sailing_desk(eta=13)
    waiting_window(desk)
    desk.order("A")
    desk.plan()
    sent = assignments_of(desk.document)
    assert (
        sent["T1"].items() >= {"stops": ["P1"], "opens": stamp(10), "hours": 6, "starts": stamp(13)}.items()
    )
    for now, (eta, expected) in enumerate({13.1: [], 13.2: [], 13.3: [stamp(13.3)]}.items(), 1):
        desk.tell("vessel.eta", now, vessel="V1", eta=eta)
        desk.plan(now)
        assert desk.entry("T1")["starts"] == stamp(eta)
        assert [
            each["starts"] for each in assignment_updates(sent, assignments_of(desk.document, sent)).values()
        ] == expected


def test_a_new_itinerary_is_a_change_with_its_cause():
    desk = sailing_desk()
    desk.trip("T1", 10)
    desk.order("A", 2)
    desk.plan()
    assert itinerary_changes(desk) == []
    desk.order("elsewhere", installation="P3")
    order = desk.order("B", 2, installation="P2")
    desk.plan(1)
    assert itinerary_changes(desk) == [("T1", ["P1"], ["P1", "P2"], [order])]
    pin = desk.tell("plan.pinned", trip="T1", stops=["P2", "P1"])
    desk.plan(2)
    assert itinerary_changes(desk) == [("T1", ["P1", "P2"], ["P2", "P1"], [pin])]
    assert desk.document["pins"][0].items() >= {"stops": ["P2", "P1"], "vessel": None, "holds": True}.items()
    desk.plan(11)
    assert desk.document["changes"] == []


def test_on_fixed_routes_only_a_pin_changes_an_itinerary():
    desk = sailing_desk("fixed")
    desk.trip("T1", 10)
    desk.order("A")
    desk.plan()
    for now, kind, old, new in (
        (1, "plan.pinned", ["P1", "P2"], ["P1"]),
        (2, "plan.unpinned", ["P1"], ["P1", "P2"]),
    ):
        event = desk.tell(kind, now, trip="T1", stops=["P1"])
        desk.plan(now)
        assert itinerary_changes(desk) == [("T1", old, new, [event])]
    desk.tell(
        "route.defined",
        3,
        route="north",
        stops=["P2", "P1"],
        sail_hours=SETTINGS["routes"]["north"]["sail_hours"],
    )
    desk.plan(3)
    assert (list(desk.arrivals("T1")), itinerary_changes(desk)) == (["P2", "P1", "port"], [])


def test_windows_overlap_by_their_actual_starts():
    for eta, expected in (0, []), (14, ["the windows of trips T1 and T2 overlap on berth B by 3 h"]):
        desk = sailing_desk(eta=eta)
        waiting_window(desk, berth="B")
        desk.tell("berth.scheduled", trip="T2", route="north", opens=17, hours=6, berth="B")
        desk.order("A")
        for now in 0, eta + 0.5:
            desk.plan(now)
            assert desk.document["warnings"] == expected


def test_an_installation_far_from_the_port_is_warned_of():
    desk = sailing_desk()
    desk.tell("installation.registered", installation="P2", position=[70, 5])
    desk.plan()
    assert desk.document["warnings"] == [
        "installation P2 is 600 nautical miles from the port: check its position, [70, 5]"
    ]


def test_a_missing_position_and_a_hire_that_ends_at_sea_are_warned_of():
    desk = sailing_desk("free", hired_until=stamp(40))
    desk.trip("T1", 10)
    desk.order("A")
    desk.order("B", installation="P3")
    desk.plan()
    assert desk.document["warnings"] == ["installation P3 has no position, so no trip can call there"]
    assert desk.reasons() == {"B": "no_trip"} and "no position" in desk.status("B")["detail"]
    desk.trip("T2", 60, "south")
    desk.plan(12, no_search)
    desk.tell("vessel.eta", vessel="V1", eta=43)
    desk.plan(13, no_search)
    assert desk.document["warnings"] == [
        "vessel V1 is back from trip T1 3 h after its hire ends",
        "installation P3 has no position, so these trips make all their stops in order: 'T2'",
    ]


PROBLEM = Problem(
    products={"deck": Product(0, 1)},
    routes={},
    trips={"T1": Trip("T1", "", 0, 6)},
    vessels={"V1": Vessel("V1", {"deck": 10}, **RATES)},
    orders={"A": Order("A", "P1", "deck", 2, 99, 5000, 100), "B": Order("B", "P2", "deck", 2, 99, 5000, 100)},
    itineraries="free",
    port=(60.0, 5.0),
    positions=NORTH,
    fuel_per_tonne=100,
)
ONLY_A = {"T1": Assignment("V1", ("A",), Itinerary(("P1",)))}
BOTH = {"T1": Assignment("V1", ("A", "B"), Itinerary(("P1", "P2")))}


def reason_for_b(allocation, problem=PROBLEM, **changes):
    problem = replace(problem, orders={**problem.orders, "B": replace(problem.orders["B"], **changes)})
    return explain(problem, evaluate(problem, allocation))["B"][:2]


def test_an_order_that_is_not_worth_its_fuel_says_so_with_the_figures():
    assert reason_for_b(ONLY_A)[0] == "pending"
    code, detail = reason_for_b(ONLY_A, refuse_cost=200)
    assert (code, detail[:-3]) == (
        "outweighed",
        "on trip T1 it would gain 300, and fuel and hire for 240 more miles would cost 689",
    )


def test_the_end_of_a_hire_is_blamed_only_if_full_speed_will_not_do():
    def hired(hours):
        return replace(PROBLEM, vessels={"V1": replace(PROBLEM.vessels["V1"], hired_until=hours)})

    assert reason_for_b(ONLY_A, hired(37))[0] == "pending"
    detail = "vessel V1 would be back from trip T1 1 h after its hire ends, even at 15 knots"
    assert reason_for_b(ONLY_A, hired(35)) == ("hire_ends", detail)


def test_a_pin_or_a_frozen_order_of_stops_is_blamed_when_it_alone_is_in_the_way():
    pinned = replace(PROBLEM, trips={"T1": Trip("T1", "", 0, 6, stops=("P1",), stops_pinned=True)})
    assert reason_for_b(ONLY_A, pinned) == ("held", "trip T1 is pinned to call at P1, and not at P2")
    code, detail = reason_for_b(BOTH, replace(PROBLEM, stop_order={"T1": ("P1", "P2")}), due=17)
    assert code == "held" and detail.endswith("trip T1 is frozen, and keeps its stops in the order P1, P2")
    code, detail = reason_for_b(BOTH, due=17, delay_cost=9000)
    assert code == "pending" and "with its stops in another order and at up to 15 knots" in detail


def test_backload_in_the_way_is_no_lack_of_room_if_it_can_be_fetched_last():
    orders = {**PROBLEM.orders, "C": Order("C", "P1", "deck", 8, 99, 5000, 100, backload=True)}
    orders["D"] = replace(orders["B"], id="D", quantity=1)
    sailing = {"T1": Assignment("V1", ("C", "D"), Itinerary(("P1", "P2")))}
    assert reason_for_b(sailing, replace(PROBLEM, orders=orders))[0] == "pending"


def test_a_queue_is_a_reason_and_a_clash_is_a_warning():
    busy = replace(PROBLEM, installations={"P2": Installation(occupied=((15, 30),))}, on_time="handled")
    queued = {"T1": Assignment("V1", ("B",), Itinerary(("P2",), queue_hours=(10,)))}
    code, detail = reason_for_b(queued, busy, due=25)
    assert code == "queue" and detail.endswith("trip T1 queues for 14 h while other vessels work at P2")
    clash = "trip T1 and a voyage under way work at installation P2 at the same time"
    assert plan_document(busy, evaluate(busy, BOTH))["warnings"] == [clash]


def test_trials_grow_with_the_trips_and_not_with_trips_times_orders(monkeypatch):
    def trials(count):
        numbers = range(count)
        orders = {
            f"{kind}{n}": Order(f"{kind}{n}", "P1", "deck", 9, 1e4, 9, 1) for kind in "AB" for n in numbers
        }
        trips = {f"T{n}": Trip(f"T{n}", "", 40 * n, 6) for n in numbers}
        vessels = {"V1": replace(PROBLEM.vessels["V1"], hired_until=1e4)}
        problem = replace(PROBLEM, orders=orders, trips=trips, vessels=vessels)
        plan = evaluate(problem, {f"T{n}": Assignment("V1", (f"A{n}",), Itinerary(("P1",))) for n in numbers})
        timed = Mock(side_effect=Draft.timed)
        monkeypatch.setattr(IndexedDraft, "timed", lambda *given, **how: timed(*given, **how))
        assert {reason.code for reason in explain(problem, plan).values()} == {"capacity"}
        return timed.call_count

    assert 0 < trials(200) <= 10 * trials(20)
