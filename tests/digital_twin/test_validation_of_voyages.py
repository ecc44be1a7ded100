"""Validation where stops, speeds and starts are planned."""

import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from digital_twin.validation.aboard import chances_aboard
from digital_twin.validation.changes import Interference, changed_trips, with_trips_of
from digital_twin.validation.comparison import safer_of
from digital_twin.validation.outcome import Outcome
from digital_twin.validation.paces import finish
from digital_twin.validation.replay import replay
from digital_twin.validation.settings import TwinSettings
from digital_twin.validation.trials import Trial
from replanner.model import Installation, Order, Pace, Problem, Product, Trip, Vessel, evaluate
from tests.digital_twin.test_validation import CERTAIN, USUAL, assess
from tests.replanner.model.test_itineraries import drafted
from tests.replanner.problems import voyage_problem
from tests.replanner.rolling.voyage_desk import POSITIONS, VoyageDesk, sailing


def problem_of(orders, trips=None, **vessel):
    """A is 60 miles north and B as far south. An hour at 12 knots costs 300."""
    rates = {"min_knots": 10, "knots": 12, "max_knots": 15, "sailing_fuel": 12} | vessel
    return Problem(
        {"deck": Product(0.1, 1)},
        {},
        {trip.id: trip for trip in trips or [Trip("T1", "", 0, 6), Trip("T2", "", 1, 6)]},
        {name: Vessel(name, {"deck": 10}, **rates) for name in ("V1", "V2")},
        {name: Order(name, place, "deck", 1, due, 2e4, 1e4) for name, (place, due) in orders.items()},
        itineraries="free",
        port=(60, 5),
        positions={"A": (61, 5), "B": (59, 5)},
        fuel_per_tonne=600,
    )


def random_plans(seed, count, **more):
    options = {"orders": 14, "trips": 5, "vessels": 3, "backload": True, "paced": seed % 2} | more
    problem, rng = voyage_problem(seed, steered=seed % 3 == 0, **options), random.Random(seed)
    return problem, *(evaluate(problem, drafted(problem, rng)) for _ in range(count))


def test_with_no_chance_every_voyage_keeps_its_planned_times():
    queues = waits = 0
    for seed in range(60):
        problem, plan = random_plans(seed, 1, itineraries=["route", "free"][seed % 4 > 0])
        if plan.clashes:
            continue
        for name, replayed in replay(problem, plan, CERTAIN).items():
            trip = plan.trips[name]
            times = [replayed.departs[1], *replayed.arrivals[1], *replayed.leaves[1], replayed.returns[1]]
            planned = [trip.departs, *trip.arrivals.values(), *trip.leaves.values(), trip.returns]
            assert (times, replayed.missed_window[1]) == (approx(planned, abs=2e-3), 0), seed
            queues, waits = queues + any(trip.itinerary.queue_hours), waits + (trip.itinerary.wait_hours > 0)
    assert min(queues, waits) >= 2


def test_under_fixed_itineraries_a_voyage_keeps_its_start_speeds_and_approach():
    problem = problem_of({"a": ("A", 99)}, [Trip("T1", "", 0, 6, stops=("B", "A"), may_wait_hours=5)])
    problem = replace(problem, itineraries="fixed", installations={"A": Installation(call_hours=2)})
    plan = evaluate(problem, {"T1": sailing("V1", "a", "BA", 15, wait_hours=3)})
    assert (
        replay(problem, plan, CERTAIN)["T1"].returns[0]
        == approx(plan.trips["T1"].returns)
        == approx(22.1, 0.01)
    )


def test_all_replications_at_once_finish_as_each_does_alone():
    pace, rng = Pace((2.0, 5.0, 6.0, 9.0, 12.0), (0.0, 0.5, 0.0, 0.0, 0.8)), np.random.default_rng(0)
    starts, work = rng.integers(-2, 28, 300) / 2, rng.integers(-1, 12, 300) / 2
    assert finish(pace, starts, work) == approx(list(map(pace.finish, starts, work)))


def test_delays_never_put_two_vessels_to_work_at_one_installation():
    problem = problem_of({"a": ("A", 99), "b": ("A", 99)})
    plan = evaluate(problem, {"T1": sailing("V1", "a", "A"), "T2": sailing("V2", "b", "A")})
    first, second = replay(problem, plan, TwinSettings(handling_spread=0, wait_chance=0.5)).values()
    gaps = (second.leaves - first.leaves)[:, 0]
    assert (abs(gaps).min(), gaps.min() < 0) == (approx(1, abs=2e-3), True)


def test_a_vessel_that_is_first_there_lets_the_other_work_first_if_that_is_planned():
    problem = problem_of({"a": ("A", 99), "b": ("A", 99)})
    plan = evaluate(problem, {"T1": sailing("V1", "a", "A", queue_hours=(2,)), "T2": sailing("V2", "b", "A")})
    replayed = replay(problem, plan, CERTAIN)
    assert [replayed[trip].leaves[0, 0] for trip in ("T1", "T2")] == approx([8.1, 7.1], abs=0.01)


@pytest.mark.parametrize(("may_wait_hours", "least", "most"), [(0, 0.2, 0.6), (24, 0, 0)])
def test_a_window_is_not_missed_within_its_wait(may_wait_hours, least, most):
    problem = problem_of({"a": ("A", 99)}, [Trip("T1", "", 50, 0.1, may_wait_hours=may_wait_hours)], eta=50)
    risk = assess(evaluate(problem, {"T1": sailing("V1", "a", "A")}), problem, USUAL)
    assert least <= risk.missed_window_chance["T1"] <= most


def test_sailing_slower_is_kept_where_there_is_time_and_not_where_it_risks_a_deadline():
    problem = problem_of({"tight": ("A", 6.2), "easy": ("B", 99)})

    def at(knots):
        return evaluate(
            problem, {"T1": sailing("V1", ["tight"], "A", knots), "T2": sailing("V2", ["easy"], "B", knots)}
        )

    assert (at(10).late, changed_trips(at(13).allocation, at(10).allocation)) == ((), ["T1", "T2"])
    plan = safer_of(at(10), at(13), problem, USUAL).plan
    assert [trip.knots[0] for trip in plan.trips.values()] == [13, 10]


def test_a_new_order_is_taken_without_the_slow_speed_that_came_with_it():
    problem = problem_of({"tight": ("A", 6.3), "new": ("A", 99)}, [Trip("T1", "", 0, 6)])
    current = evaluate(problem, {"T1": sailing("V1", ["tight"], "A", 13)})
    candidate = evaluate(problem, {"T1": sailing("V1", ["tight", "new"], "A", 10)})
    dear = replace(problem.orders["tight"], delay_cost=1e6)
    problem = replace(problem, orders=problem.orders | {"tight": dear})
    plan = safer_of(candidate, current, problem, USUAL).plan
    assert (plan.unplanned, plan.trips["T1"].knots[0] >= 13) == ((), True)


def test_a_stop_meets_the_same_draws_in_any_itinerary():
    problem = problem_of({"a": ("A", 99), "b": ("B", 99)})
    plans = (evaluate(problem, {"T1": own}) for own in (sailing("V1", "a", "A"), sailing("V1", "ab", "BA")))
    alone, second = (replay(problem, plan, USUAL)["T1"] for plan in plans)
    assert (alone.leaves - alone.arrivals)[:, 0] == approx((second.leaves - second.arrivals)[:, 1])


@pytest.mark.parametrize("seed", range(15))
def test_any_part_of_a_change_is_feasible_and_adds_no_clash(seed):
    problem, *plans = random_plans(seed, 2)
    candidate, current = sorted(plans, key=lambda plan: plan.objective)
    known, settings = {*current.clashes, *candidate.clashes}, TwinSettings(replications=20, wait_chance=0.5)
    for group in Interference(problem).independent_changes(current.allocation, candidate.allocation):
        assert (
            set(evaluate(problem, with_trips_of(candidate.allocation, group, current.allocation)).clashes)
            <= known
        )
    plan, risk = safer_of(candidate, current, problem, settings)
    before, after = (Outcome(problem, own, settings, 0) for own in (current, plan))
    assert (evaluate(problem, plan.allocation).objective, risk) == (plan.objective, after.risk)
    assert set(plan.clashes) <= known
    assert after.objectives.mean() <= before.objectives.mean() or Trial.of(before, after).passes


@pytest.mark.parametrize(("due", "chance"), [(11.4, 0), (11.6, 1)])
def test_cargo_aboard_waits_for_the_approach_and_its_turn(due, chance):
    sites = POSITIONS | {"P1": POSITIONS["P1"] | {"call_hours": 1}}
    desk = VoyageDesk(installations=sites, on_time="handled")
    desk.vessel("V1")
    desk.trip("T1", 1)
    desk.order("A", due=due)
    desk.publish(T1=sailing("V1", "A", ["P1"], queue_hours=(2,)))
    desk.plan(3)
    assert chances_aboard(desk.policy.prepared.situation, CERTAIN) == {"A": chance}
