import pickle
import threading
from dataclasses import replace

import pytest
from pytest import approx

from daemon.planning.jobs import solve_and_validate
from digital_twin.validation.comparison import repeatable_solver, safer_of
from digital_twin.validation.replay import replay
from digital_twin.validation.settings import TwinSettings
from replanner import solve
from replanner.model import Installation, Order, Problem, Product, Route, Trip, Vessel
from replanner.model.allocation import Assignment
from replanner.model.pace import Pace
from replanner.model.plan import evaluate
from replanner.model.too_risky import TooRisky
from replanner.rolling import SolveLimit, SolverInput
from tests.replanner.problems import random_problem

CERTAIN = TwinSettings(replications=2, sailing_spread=0, handling_spread=0, wait_chance=0)
USUAL = TwinSettings()


def assess(plan, problem, settings, now=0.0):
    return safer_of(plan, plan, problem, settings, now).risk


def problem_of(trips, orders, **more):
    """Ten hours out and ten back; a unit takes an hour in port and two offshore."""
    return Problem(
        {"deck": Product(1, 2)},
        {"north": Route(("A",), (10, 10)), "south": Route(("B",), (10, 10))},
        {trip.id: trip for trip in trips},
        {name: Vessel(name, {"deck": 10}) for name in ("V1", "V2")},
        {order.id: order for order in orders},
        **more,
    )


def order(name, due=100, place="A", cost=1):
    return Order(name, place, "deck", 2, due, cost, cost)


def planned(problem, **trips):
    return evaluate(
        problem, {trip: Assignment(vessel, tuple(orders)) for trip, (vessel, *orders) in trips.items()}
    )


@pytest.mark.parametrize("seed", range(60))
def test_with_no_chance_a_lone_trip_keeps_the_planners_times(seed):
    """With backload, ready times, own rates, nights and weather. Trips in company may have to queue."""
    problem = random_problem(seed, orders=12, steered=True, backload=True, paced=True)
    problem = replace(problem, on_time="handled") if seed % 2 else problem
    plan, problem = solve(problem, "fifo"), replace(problem, required={})
    for name, trip in plan.trips.items():
        alone = evaluate(problem, {name: plan.allocation[name]})
        replayed, risk = replay(problem, alone, CERTAIN)[name], assess(alone, problem, CERTAIN)
        times = [replayed.departs[1], *replayed.arrivals[1], replayed.returns[1]]
        assert times == approx([trip.departs, *trip.arrivals.values(), trip.returns])
        assert list(replayed.leaves[1]) == approx(list(trip.leaves.values()))
        assert (risk.expected_objective, risk.expected_service_level) == approx(
            (alone.objective, alone.service_level)
        )
        assert risk.missed_window_chance == {name: 0}


def test_vessels_queue_for_a_berth():
    trips = [Trip("T1", "north", 0, 3, berth="1"), Trip("T2", "south", 0, 3, berth="1")]
    problem = problem_of(trips, [order("a"), order("b", due=13, place="B")])
    plan = planned(problem, T1=("V1", "a"), T2=("V2", "b"))
    risk = assess(plan, problem, CERTAIN)
    assert replay(problem, plan, CERTAIN)["T2"].departs[0] == 4
    assert (plan.late, risk.on_time_chance, risk.missed_window_chance) == (
        (),
        {"a": 1, "b": 0},
        {"T1": 0, "T2": 1},
    )


def test_a_queue_offshore_passes_on_to_the_vessels_next_trip():
    trips = [Trip("T1", "north", 0, 3), Trip("T2", "north", 1, 3), Trip("T3", "south", 27, 3)]
    problem = problem_of(trips, [order("a"), order("b"), order("c", place="B")])
    plan = planned(problem, T1=("V1", "a"), T2=("V2", "b"), T3=("V2", "c"))
    replayed = replay(problem, plan, CERTAIN)
    assert (plan.trips["T2"].returns, replayed["T2"].returns[0], replayed["T3"].departs[0]) == (27, 30, 32)


def test_work_that_slips_past_closing_time_waits_out_the_night():
    night = Installation(handling_pace=Pace((16.0, 28.0), (0.0, 1.0)))
    problem = problem_of([Trip("T1", "north", 0, 3)], [order("a")], installations={"A": night})
    returns = replay(problem, planned(problem, T1=("V1", "a")), USUAL)["T1"].returns
    assert 0.3 < (returns > 34).mean() < 0.8
    assert not ((returns > 30) & (returns < 34)).any()


def test_cargo_that_is_not_off_by_closing_time_is_late_if_handling_counts():
    night = Installation(handling_pace=Pace((16.0, 28.0), (0.0, 1.0)))
    problem = problem_of([Trip("T1", "north", 0, 3)], [order("a", due=24)], installations={"A": night})
    plan = planned(problem, T1=("V1", "a"))
    assert assess(plan, problem, USUAL).on_time_chance == {"a": 1}
    assert 0.2 < assess(plan, replace(problem, on_time="handled"), USUAL).on_time_chance["a"] < 0.7


def test_a_vessel_that_is_not_in_until_its_outage_has_begun_loads_after_it():
    problem = problem_of([Trip("T1", "north", 200, 3)], [order("a", due=400)])
    problem = replace(problem, vessels={"V1": Vessel("V1", {"deck": 10}, eta=200, outages=((226, 500),))})
    departs = replay(problem, planned(problem, T1=("V1", "a")), USUAL)["T1"].departs
    assert 0.02 < (departs > 500).mean() < 0.3
    assert not ((departs > 230) & (departs < 500)).any()


def test_chances_follow_the_slack():
    problem = problem_of(
        [Trip("T1", "north", 0, 9)], [order("tight", 16), order("easy", 40), order("late", 5), order("left")]
    )
    risk = assess(
        planned(problem, T1=("V1", "tight", "easy", "late")), problem, TwinSettings(replications=2000)
    )
    assert risk.on_time_chance == approx({"tight": 0.53, "easy": 1, "late": 0, "left": 0}, abs=0.04)
    assert pickle.loads(pickle.dumps(risk)) == risk


def test_a_plan_that_is_better_only_on_paper_is_turned_down():
    problem = problem_of(
        [Trip("T1", "north", 0, 9)], [order("dear", due=14, cost=10), order("cheap", cost=0.1)]
    )
    brittle, sturdy = planned(problem, T1=("V1", "dear", "cheap")), planned(problem, T1=("V1", "dear"))
    assert brittle.cost < sturdy.cost
    kept = replace(
        sturdy, too_risky={"cheap": TooRisky("T1", True, approx(0.2), approx(3.9), "dear", 0.55, 0.94)}
    )
    assert safer_of(brittle, sturdy, problem, USUAL).plan == kept
    assert safer_of(sturdy, brittle, problem, USUAL).plan is sturdy
    assert safer_of(brittle, sturdy, problem, TwinSettings(replications=0)) == (brittle, None)
    given = SolverInput(problem, sturdy, "fifo")
    assert repeatable_solver(1, USUAL)(given) == kept
    solved, validated = solve_and_validate(given, SolveLimit.repeatable(1), USUAL, threading.Event())
    assert (solved.cost, validated.plan) == (brittle.cost, kept), "the daemon's job does the same"


def test_a_real_gain_goes_out_and_a_tie_keeps_the_current_plan():
    problem = problem_of([Trip("T1", "north", 0, 9)], [order("a"), order("b")])
    current, other_vessel = planned(problem, T1=("V1", "a")), planned(problem, T1=("V2", "a"))
    fuller = planned(problem, T1=("V1", "a", "b"))
    assert safer_of(fuller, current, problem, USUAL).plan is fuller
    assert safer_of(other_vessel, current, problem, USUAL).plan is current


def test_a_trip_meets_the_same_draws_in_any_plan():
    problem = problem_of(
        [Trip("T1", "north", 0, 9), Trip("T2", "south", 1, 9)], [order("a"), order("b", place="B")]
    )
    alone, joined = planned(problem, T2=("V1", "b")), planned(problem, T1=("V1", "a"), T2=("V2", "b"))
    returns = [replay(problem, plan, USUAL)["T2"].returns.tolist() for plan in (alone, joined)]
    assert returns[0] == returns[1]
    assert len(set(returns[0])) == USUAL.replications


def test_a_vessel_still_at_sea_may_miss_its_window():
    problem = problem_of([Trip("T1", "north", 50, 3)], [order("a")])
    problem = replace(problem, vessels={"V1": Vessel("V1", {"deck": 10}, eta=50)})
    plan = planned(problem, T1=("V1", "a"))
    assert 0.2 < assess(plan, problem, USUAL, now=0).missed_window_chance["T1"] < 0.6
    assert assess(plan, problem, USUAL, now=50).missed_window_chance["T1"] == 0


def test_an_empty_plan_has_no_risk():
    problem = problem_of([], [])
    assert safer_of(planned(problem), planned(problem), problem, USUAL).risk.expected_service_level == 1
