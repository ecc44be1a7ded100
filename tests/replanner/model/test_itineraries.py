"""The reference definition of a voyage's speeds, waits, fuel and hire, on figures worked out by hand."""

import random
from dataclasses import replace

import pytest

from replanner.errors import InfeasiblePlanError, InputError
from replanner.geography import position_from
from replanner.model import (
    Assignment,
    Draft,
    Installation,
    Itinerary,
    Order,
    Pace,
    Problem,
    Product,
    Route,
    Surcharge,
    Trip,
    Vessel,
    evaluate,
)
from replanner.model.repair import repair
from tests.replanner.problems import voyage_problem, with_outages

PORT = (60.0, 5.0)
RATES = {"sailing_fuel": 24, "working_fuel": 4.8, "waiting_fuel": 2.4, "hire_per_day": 240}
VESSEL = Vessel("V", {"deck": 100}, knots=12, min_knots=6, max_knots=15, **RATES)
BASE = Problem(
    products={"deck": Product(0.1, 0.2, 0.05)},
    routes={},
    trips={"T": Trip("T", "", 0, 8)},
    vessels={"V": VESSEL},
    orders={"a": Order("a", "A", "deck", 10, 50, 900, 500), "b": Order("b", "B", "deck", 20, 50, 900, 500)},
    itineraries="free",
    port=PORT,
    positions={"A": position_from(PORT, 60, 0), "B": position_from(PORT, 84, 0)},
    fuel_per_tonne=100,
)


def sail(problem=BASE, stops=("A", "B"), **itinerary):
    return evaluate(problem, {"T": Assignment("V", ("a", "b"), Itinerary(stops, **itinerary))})


def test_fuel_goes_with_the_cube_of_the_speed_and_hire_with_the_time_away():
    plan = sail(knots=(12, 6, 12))
    trip = plan.trips["T"]
    assert (trip.departs, *trip.arrivals.values(), trip.returns) == pytest.approx((3, 8, 14, 25))
    # 12 hours at 1 t, 4 hours at an eighth of that, and 6 hours of work at 0.2 t.
    assert (plan.miles, plan.fuel_tonnes) == pytest.approx((168, 13.7))
    assert plan.voyage_cost == plan.objective == pytest.approx(1370 + 250)
    assert plan.co2_tonnes == pytest.approx(13.7 * 3.206)


def test_a_call_and_a_closed_installation_burn_the_waiting_rate_and_slow_work_the_working_rate():
    site = Installation(handling_pace=Pace((9, 12, 20), (0, 0.5, 1)), call_hours=0.5)
    plan = sail(replace(BASE, installations={"A": site}))
    assert plan.trips["T"].leaves["A"] == pytest.approx(15)
    assert plan.fuel_tonnes == pytest.approx(14 + 3.5 * 0.1 + (3.5 + 4) * 0.2)


def test_backload_has_its_own_rate():
    problem = replace(BASE, orders={**BASE.orders, "b": replace(BASE.orders["b"], backload=True)})
    trip = sail(problem).trips["T"]
    assert trip.leaves["B"] - trip.arrivals["B"] == pytest.approx(1)


def test_a_stated_leg_takes_its_hours_at_the_usual_speed_and_any_other_is_a_great_circle():
    problem = replace(BASE, routes={"R": Route(("A",), (10, 10))})
    trip = sail(problem, knots=(15, 12, 12)).trips["T"]
    assert (*trip.arrivals.values(), trip.returns, trip.miles) == pytest.approx((11, 15, 26, 228))


def test_waiting_in_port_costs_nothing():
    problem = replace(BASE, trips={"T": Trip("T", "", 0, 8, may_wait_hours=6)})
    waited = sail(problem, wait_hours=6)
    assert waited.trips["T"].departs == pytest.approx(9)
    assert waited.voyage_cost == pytest.approx(sail().voyage_cost)


def test_each_leg_that_was_not_published_is_paid_for():
    problem = replace(BASE, surcharges={"change": Surcharge(legs_changed={"T": (("A",), 7)})})
    assert sail(problem).surcharges == {"change": 14}
    assert sail(problem, stops=("B", "A")).surcharges == {"change": 14}


@pytest.mark.parametrize(
    ("changes", "itinerary", "message"),
    [
        ({}, {"knots": (12, 16, 12)}, "cannot sail at 16 knots"),
        ({}, {"knots": (12, 12)}, "a speed for each leg"),
        ({}, {"stops": ("A",)}, "does not call where order b goes"),
        ({}, {"stops": ("A", "B", "A")}, "calls somewhere twice"),
        ({}, {"stops": ("A", "B", "C")}, "may not call at C"),
        ({}, {"wait_hours": 1}, "cannot start 1.00 h after"),
        ({"stop_order": {"T": ("B", "A")}}, {}, "must keep the order of B, A"),
        ({"vessels": {"V": replace(VESSEL, hired_until=22)}}, {}, "1.00 h after its hire ends"),
        ({"trips": {"T": Trip("T", "", 0, 8, stops=("B", "A"), stops_pinned=True)}}, {}, "must call at B, A"),
    ],
)
def test_a_broken_rule_is_named(changes, itinerary, message):
    with pytest.raises(InfeasiblePlanError, match=message):
        sail(replace(BASE, **changes), **itinerary)


def test_impossible_speeds_are_refused():
    with pytest.raises(InputError, match="min_knots <= knots <= max_knots"):
        replace(VESSEL, min_knots=13)


def test_repair_makes_the_second_vessel_wait_its_turn():
    problem = replace(
        BASE,
        trips={"T": BASE.trips["T"], "U": Trip("U", "", 0, 8)},
        vessels={"V": VESSEL, "W": replace(VESSEL, id="W")},
        orders={"a": BASE.orders["a"], "b": replace(BASE.orders["a"], id="b")},
    )
    together = {"T": Assignment("V", ("a",)), "U": Assignment("W", ("b",))}
    clashing, repaired = evaluate(problem, together), evaluate(problem, repair(problem, together))
    assert (clashing.clashes, repaired.clashes) == ((("A", "T", "U"),), ())
    assert [trip.leaves["A"] for trip in repaired.trips.values()] == pytest.approx([8, 10])
    assert repaired.objective < clashing.objective


def test_repair_starts_later_or_sails_faster_before_it_leaves_cargo_behind():
    late = replace(VESSEL, eta=2, hired_until=23)
    problem = replace(BASE, trips={"T": Trip("T", "", 0, 8, may_wait_hours=6)}, vessels={"V": late})
    assert repair(problem, sail().allocation) == {
        "T": Assignment("V", ("a", "b"), Itinerary(("A", "B"), (15, 15, 15), (), 2))
    }


def drafted(problem, rng):
    draft = Draft(problem)
    for trip in rng.sample(problem.schedule, len(problem.trips)):
        if trip.id not in draft.voyages and (free := draft.free_vessels(trip)):
            draft.assign(trip, rng.choice(free))
    for order in problem.orders.values():
        trips = [trip.id for trip in problem.trips_for(order) if trip.id in draft.voyages]
        if trips and order.id not in draft.trip_of:
            before, trip = evaluate(problem, draft.assignments()), rng.choice(trips)
            gain = draft.gain_from(order, trip)
            assert draft.try_load(order, trip) == (gain is not None)
            assert before.objective - evaluate(problem, draft.assignments()).objective == pytest.approx(
                gain or 0
            )
    return draft.allocation()


@pytest.mark.parametrize("seed", range(60))
def test_drafts_and_repairs_are_feasible_and_a_feasible_plan_is_left_alone(seed):
    rng, options = random.Random(seed), {"orders": 12, "trips": 5, "backload": True, "paced": seed % 2}
    problem = with_outages(voyage_problem(seed, steered=seed % 3 > 0, **options), seed)
    allocation = drafted(problem, rng)
    plan = evaluate(problem, allocation)
    assert not plan.clashes
    assert evaluate(problem, repair(problem, allocation)).objective == pytest.approx(plan.objective)
    other = voyage_problem(seed + 1, steered=True, **options)
    evaluate(other, repair(other, allocation))
