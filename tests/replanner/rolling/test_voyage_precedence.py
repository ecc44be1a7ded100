"""Pins, priority and the freeze, where stops, speeds and starts are planned too."""

from pytest import approx

from replanner.model import evaluate
from replanner.rolling import finish_round, prepare_round
from tests.replanner.rolling.desk import moment, no_search, stamp
from tests.replanner.rolling.voyage_desk import POSITIONS, VoyageDesk, greedy, sailing


def frozen_p2_p3(**vessel):
    """V1 loads from hour 2 to 3.6. At 10 knots it is at P2 at 10.8, and at P3 at 16.2."""
    desk = VoyageDesk(solver=no_search)
    desk.vessel("V1", **vessel)
    desk.trip("T1", 2)
    desk.order("A", quantity=4, installation="P2")
    desk.order("B", quantity=4, installation="P3")
    desk.publish(T1=sailing("V1", "AB", ["P2", "P3"], 10))
    return desk


def test_a_frozen_trip_keeps_its_order_of_stops_and_may_gain_one():
    desk = frozen_p2_p3()
    desk.order("C", quantity=1, installation="P3", due=8)
    desk.order("D", quantity=1, installation="P1")
    assert desk.plan(solver=greedy) == {"T1": ["V1", "A", "B", "C", "D"]}
    assert desk.problem.stop_order == {"T1": ("P2", "P3")}
    assert [stop for stop in desk.itinerary("T1").stops if stop != "P1"] == ["P2", "P3"]


def test_priority_first_hurries_a_frozen_trip():
    desk = frozen_p2_p3()
    desk.order("C", quantity=1, installation="P3", due=14, priority=1)
    assert desk.plan() == {"T1": ["V1", "A", "B", "C"]}
    assert (desk.problem.stop_order["T1"], desk.document["late"]) == (("P2", "P3"), [])


def test_priority_changes_the_order_of_stops_before_cargo_comes_off():
    desk = frozen_p2_p3()
    desk.order("C", quantity=1, installation="P3", due=8, priority=1)
    assert desk.plan() == {"T1": ["V1", "A", "B", "C"]}
    assert (desk.problem.stop_order["T1"], desk.document["late"]) == (("P3", "P2"), [])


def test_frozen_cargo_comes_off_if_loading_it_would_make_priority_late():
    desk = frozen_p2_p3()
    desk.order("C", quantity=1, installation="P3", due=5.2, priority=1)
    assert len(desk.plan()["T1"]) == 3
    assert (desk.itinerary("T1").stops[0], desk.document["late"]) == ("P3", [])


def test_a_closure_changes_the_order_of_stops_only_if_cargo_would_otherwise_come_off():
    for hired_until, stops in ((40, ("P2", "P3")), (22.3, ("P3", "P2"))):
        desk = frozen_p2_p3(hired_until=stamp(hired_until))
        desk.tell("installation.closed", installation="P3", from_=12, until=30)
        assert desk.plan() == {"T1": ["V1", "A", "B"]}
        assert desk.problem.stop_order["T1"] == desk.itinerary("T1").stops == stops


def test_pinned_stops_outrank_the_freeze_until_they_are_unpinned():
    desk = frozen_p2_p3()
    assert desk.refusal(trip="T1", stops=["P3", "P1"]) is None
    desk.tell("plan.pinned", trip="T1", stops=["P3", "P1"])
    assert (desk.plan(), desk.itinerary("T1").stops) == ({"T1": ["V1", "B"]}, ("P3", "P1"))
    assert [pin["holds"] for pin in desk.document["pins"]] == [True]
    desk.tell("plan.unpinned", trip="T1", stops=["P3", "P1"])
    assert (desk.plan(solver=greedy), desk.document["pins"]) == ({"T1": ["V1", "A", "B"]}, [])


def test_pinned_stops_do_not_make_a_trip_sail():
    desk = VoyageDesk()
    desk.vessel("V1")
    desk.trip("T1", 10)
    desk.tell("plan.pinned", trip="T1", stops=["P3"])
    assert (desk.plan(), desk.pin_faults()) == ({}, [])


def test_stops_that_cannot_be_sailed_are_refused_with_the_cause():
    desk = VoyageDesk(installations=POSITIONS | {"P4": {}})
    desk.vessel("V1", hired_until=stamp(16))
    desk.trip("T1", 10)
    desk.plan()
    assert desk.refusal(trip="T1", stops=["P3"]) is None
    assert "installation P4 has no position" in desk.refusal(trip="T1", stops=["P4"])
    assert desk.refusal(trip="T1", stops=["P2"]) == (
        "data.stops: cannot be pinned: no vessel has time for these stops: "
        "even at full speed, vessel V1 is back 3.61 h after its hire ends"
    )


def test_pins_of_stops_and_of_orders_refuse_each_other_and_stops_win():
    desk = frozen_p2_p3()
    desk.tell("plan.pinned", trip="T1", order="A")
    assert desk.refusal(trip="T1", stops=["P3"]) == (
        "data.trip: it would break the pin of order A to trip T1: trip T1 does not call at installation P2"
    )
    desk.tell("plan.pinned", trip="T1", stops=["P3"])
    assert desk.plan() == {"T1": ["V1", "B"]}
    assert desk.pin_faults() == [
        "trip T1 does not call at installation P2; in the way: the pin of stops P3 to trip T1"
    ]


def pinned_to_p1(desk, **trips):
    """With one unit, a voyage takes 8.5 hours at 15 knots and 10.5 at 12."""
    for name, (opens, may_wait_hours) in trips.items():
        desk.trip(name, opens, may_wait_hours=may_wait_hours)
        desk.order(f"on {name}", quantity=1)
        desk.tell("plan.pinned", trip=name, order=f"on {name}")
    return desk.plan(solver=no_search)


def test_pinned_trips_take_the_vessel_that_is_fast_enough_for_both():
    desk = VoyageDesk()
    desk.vessel("V1", max_knots=12)
    desk.vessel("V2")
    planned = pinned_to_p1(desk, T1=(10, 0), T2=(19, 0), T3=(15, 0))
    assert {trip: own[0] for trip, own in planned.items()} == {"T1": "V2", "T2": "V2", "T3": "V1"}
    assert evaluate(desk.problem, desk.problem.required).trips["T1"].knots == (15, 15)


def test_pinned_trips_wait_for_each_other_as_far_as_their_windows_may():
    desk = VoyageDesk()
    desk.vessel("V1")
    assert list(pinned_to_p1(desk, T1=(10, 0), T2=(11, 10), T3=(12, 10))) == ["T1", "T2"]
    assert desk.itinerary("T2").wait_hours == approx(7.5, abs=0.02)
    assert desk.pin_faults()[0].startswith("too few vessels can sail trips T1, T2, T3")
    desk.trip("T3", 12, may_wait_hours=20)
    assert (list(desk.plan()), desk.pin_faults()) == (["T1", "T2", "T3"], [])


def test_pinned_backload_is_fetched_after_the_deck_is_cleared():
    desk = VoyageDesk(solver=no_search)
    desk.vessel("V1")
    desk.trip("T1", 10)
    for name, installation, backload in (("out", "P2", False), ("home", "P3", True)):
        desk.order(name, quantity=10, installation=installation, backload=backload)
        desk.tell("plan.pinned", trip="T1", order=name)
    desk.plan()
    assert (desk.itinerary("T1").stops, desk.pin_faults()) == (("P2", "P3"), [])


def waiting_trip(wait_hours):
    desk = VoyageDesk(solver=no_search)
    desk.vessel("V1")
    desk.trip("T1", 2, may_wait_hours=20)
    desk.order("A")
    desk.publish(T1=sailing("V1", "A", ["P1"], wait_hours=wait_hours))
    return desk


def test_a_waiting_trip_is_frozen_and_begins_by_its_planned_start():
    desk = waiting_trip(10)
    desk.plan(3)
    assert (desk.problem.required, desk.policy.prepared.next_window) == ({}, moment(12))
    assert (desk.entry("T1")["frozen"], desk.policy.prepared.first_start({})) == (False, moment(22))
    desk.plan(7)
    assert (list(desk.problem.required), desk.entry("T1")["frozen"]) == (["T1"], True)
    desk.plan(12.1)
    assert desk.entry("T1")["status"] == "loading"


def test_a_frozen_waiting_trip_starts_later_for_its_vessel_even_beyond_its_wait():
    for eta in (9, 24):
        desk = waiting_trip(0)
        desk.tell("vessel.eta", vessel="V1", eta=eta)
        for _ in range(2):
            assert (desk.plan(), desk.itinerary("T1").wait_hours) == ({"T1": ["V1", "A"]}, approx(eta - 2))


def test_a_voyage_under_way_keeps_its_turn_at_an_installation():
    desk = VoyageDesk()
    for name, opens in (("1", 1), ("2", 3)):
        desk.vessel(f"V{name}")
        desk.trip(f"T{name}", opens)
    desk.order("A", quantity=10)
    desk.plan()
    desk.order("B", quantity=5)
    assert desk.plan(2) == {"T1": ["V1", "A"], "T2": ["V2", "B"]}
    assert desk.problem.installation("P1").occupied == (approx((6, 9), abs=0.01),)
    assert desk.itinerary("T2").queue_hours == approx((2,))


def test_an_order_that_came_during_the_solve_joins_a_sailing_trip_and_opens_no_other():
    desk = VoyageDesk()
    for name in "12":
        desk.vessel(f"V{name}")
        desk.trip(f"T{name}", 10 * int(name))
    desk.order("A")

    def prepared():
        return prepare_round(desk.policy.state, desk.settings, desk.policy.published, moment(0))

    solved = prepared()
    desk.order("B", installation="P3", due=14.2)
    desk.order("C")
    plan = finish_round(greedy(solved.solver_input), solved, prepared(), prompted=True).plan
    assert (list(plan.trips), plan.trips["T1"].orders, plan.late) == (["T1"], ("A", "B"), ())
    assert plan.trips["T1"].itinerary == sailing("V1", "AB", ["P3", "P1"], 15).itinerary
