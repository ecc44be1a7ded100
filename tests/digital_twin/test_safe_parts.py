"""Validation keeps every gain but the risky ones, and says which those are."""

from dataclasses import replace

import pytest

from digital_twin.validation import outcome, safe_parts
from digital_twin.validation.changes import Interference, with_trips_of
from digital_twin.validation.comparison import safer_of
from digital_twin.validation.outcome import Outcome
from digital_twin.validation.settings import TwinSettings
from digital_twin.validation.trials import Trial
from replanner import solve
from replanner.model import Order, Route, Trip, Vessel, evaluate
from replanner.reports.explanations import explain
from replanner.rolling import finish_round, prepare_round
from tests.digital_twin.test_validation import USUAL, planned, problem_of
from tests.replanner.problems import random_problem, with_outages
from tests.replanner.rolling.desk import Desk, exhaustive, moment

T1 = Trip("T1", "north", 0, 20)
DEAR = Order("dear", "A", "deck", 1, 17.5, 100, 100)
"""It arrives at hour 11 alone, and at hour 17 with `RISKY`."""
RISKY = Order("risky", "A", "deck", 6, 30, 4, 2)
SMALL = Order("small", "A", "deck", 0.1, 100, 4, 2)


def validating(given):
    return safer_of(exhaustive(given), given.fallback, given.problem, USUAL).plan


def manifests(plan):
    return {name: {trip.vessel, *trip.orders} for name, trip in plan.trips.items()}


def test_an_order_that_is_too_risky_blocks_no_other_round_after_round():
    desk = Desk(validating)
    desk.vessel("V1", deck=40)
    desk.trip("T1", 10, hours=10)
    desk.order("SOS", quantity=1, due=24, priority=1)
    desk.plan()
    desk.order("risky", quantity=28, due=40)
    assert (desk.plan(), desk.reasons()) == ({"T1": ["V1", "SOS"]}, {"risky": "risk"})
    desk.order("small", quantity=0.5)
    assert (desk.plan(), desk.reasons()) == ({"T1": ["V1", "SOS", "small"]}, {"risky": "risk"})
    assert (desk.plan(1), desk.reasons()) == ({"T1": ["V1", "SOS", "small"]}, {"risky": "risk"})

    desk.vessel("V2", deck=40)
    desk.trip("T2", 50, hours=10)
    assert (desk.plan()["T2"], desk.reasons()) == (["V2", "risky"], {"risky": "risk"})
    assert desk.document["late"][0]["detail"] == (
        "arrives 23.6 h late on trip T2: a plan with it on trip T1 would gain 2.06, but lose 22.15 to likely "
        "delays: order SOS would be on time with a chance of 60%, down from 100%"
    )


def test_the_reason_outlasts_events_that_come_during_the_solve():
    desk = Desk(validating)
    desk.vessel("V1", deck=40)
    desk.trip("T1", 10, hours=10)
    desk.order("SOS", quantity=1, due=24, priority=1)
    desk.order("risky", quantity=28)
    solved = prepare_round(desk.policy.state, desk.settings, desk.policy.published, moment(0))
    desk.vessel("V2")
    latest = prepare_round(desk.policy.state, desk.settings, desk.policy.published, moment(0))
    plan = finish_round(validating(solved.solver_input), solved, latest, prompted=True).plan
    assert explain(latest.problem, plan)["risky"].code == "risk"


@pytest.mark.parametrize("worth", [4, 1000], ids=["a small gain", "a gain that would pay for the risk"])
def test_a_gain_on_the_same_trip_is_kept_without_the_risky_order(worth):
    problem = problem_of([T1], [DEAR, RISKY, replace(SMALL, refuse_cost=worth)])
    candidate = planned(problem, T1=("V1", "dear", "risky", "small")).with_bound(0)
    plan, risk = safer_of(candidate, planned(problem, T1=("V1", "dear")), problem, USUAL)
    assert (manifests(plan), plan.too_risky.keys()) == ({"T1": {"V1", "dear", "small"}}, {"risky"})
    assert (plan.bound, risk.on_time_chance) == (0, {"dear": 1, "risky": 0, "small": 1})


def test_a_gain_that_needs_the_candidates_vessel_is_kept():
    diesel = Order("diesel", "A", "diesel", 0.1, 100, 4, 2)
    problem = problem_of([T1], [DEAR, RISKY, diesel])
    problem = replace(
        problem,
        products=problem.products | {"diesel": problem.products["deck"]},
        vessels=problem.vessels | {"V2": Vessel("V2", {"deck": 10, "diesel": 1})},
    )
    candidate = planned(problem, T1=("V2", "dear", "risky", "diesel"))
    plan = safer_of(candidate, planned(problem, T1=("V1", "dear")), problem, USUAL).plan
    assert manifests(plan) == {"T1": {"V2", "dear", "diesel"}}


def test_the_room_that_a_risky_order_leaves_is_used():
    bulky = Order("bulky", "A", "deck", 3.5, 100, 4, 2)
    problem = problem_of([T1], [DEAR, RISKY, bulky])
    candidate = planned(problem, T1=("V1", "dear", "risky"))
    plan = safer_of(candidate, planned(problem, T1=("V1", "dear")), problem, USUAL).plan
    assert manifests(plan) == {"T1": {"V1", "dear", "bulky"}}


def test_a_risk_to_the_vessels_next_trip_counts():
    following = Order("following", "B", "deck", 1, 54, 100, 100)
    problem = problem_of([T1, Trip("T2", "south", 39, 9)], [RISKY, SMALL, following])
    problem = replace(problem, vessels={"V1": problem.vessels["V1"]})
    candidate = planned(problem, T1=("V1", "risky", "small"), T2=("V1", "following"))
    plan = safer_of(candidate, planned(problem, T2=("V1", "following")), problem, USUAL).plan
    assert manifests(plan) == {"T1": {"V1", "small"}, "T2": {"V1", "following"}}
    assert plan.too_risky["risky"].order_at_risk == "following"


def test_many_risky_orders_take_bounded_work_and_block_no_other_route(monkeypatch):
    numbers = range(40)
    orders = [
        replace(o, id=f"{o.id}{n}", installation=f"A{n}") for n in numbers for o in (DEAR, RISKY, SMALL)
    ]
    problem = replace(
        problem_of([replace(T1, id=f"T{n}", route=f"R{n}") for n in numbers], orders),
        routes={f"R{n}": Route((f"A{n}",), (10, 10)) for n in numbers},
        vessels={f"V{n}": Vessel(f"V{n}", {"deck": 10}) for n in numbers},
    )
    current = planned(problem, **{f"T{n}": (f"V{n}", f"dear{n}") for n in numbers})
    loaded = {f"T{n}": (f"V{n}", f"dear{n}", f"risky{n}", f"small{n}") for n in numbers}
    candidate = planned(problem, **loaded | {"T0": ("V0", "dear0", "small0")})
    replayed, replay = [], outcome.replay
    monkeypatch.setattr(outcome, "replay", lambda *given: replayed.extend(given[1].trips) or replay(*given))
    monkeypatch.setattr(safe_parts, "TRIPS_FOR_SINGLE_MOVES", 10)
    monkeypatch.setattr(safe_parts, "TRIPS_FOR_GROUPS", 10)
    monkeypatch.setattr(safe_parts, "PLANS_FOR_GROUPS", 0)
    plan = safer_of(candidate, current, problem, USUAL).plan
    assert len(replayed) <= 3 * 40 + 20
    assert {f"small{n}" for n in range(6)}.isdisjoint(plan.unplanned)
    assert {r.code for name, r in explain(problem, plan).items() if name != "risky0"} == {"risk"}
    again = safer_of(candidate, plan, problem, USUAL).plan
    assert {f"small{n}" for n in range(11)}.isdisjoint(again.unplanned), "the next round goes on from there"


def test_any_result_is_feasible_and_no_worse_than_the_current_plan():
    settings, mixed = TwinSettings(replications=30, sailing_spread=0.3), 0
    for seed in range(60):
        problem = random_problem(seed, orders=20, trips=6, vessels=4, steered=seed % 2, paced=seed % 3 == 0)
        problem = with_outages(problem, seed) if seed % 5 == 0 else problem
        dear = {n: replace(o, delay_cost=30) for n, o in list(problem.orders.items())[:5]}
        problem = replace(
            problem, orders=problem.orders | dear, on_time=["arrival", "handled"][seed % 4 == 0]
        )
        known = {n: o for n, o in problem.orders.items() if n in dear or n in problem.required_trips}
        current = evaluate(
            problem, solve(replace(problem, orders=known), iterations=300, threads=1).allocation
        )
        candidate = solve(problem, iterations=2000, threads=1, start=current)
        for group in Interference(problem).independent_changes(current.allocation, candidate.allocation):
            evaluate(problem, with_trips_of(candidate.allocation, group, current.allocation))
        plan, risk = safer_of(candidate, current, problem, settings)
        before, after = (Outcome(problem, own, settings, 0) for own in (current, plan))
        assert (evaluate(problem, plan.allocation).objective, risk) == (plan.objective, after.risk)
        assert after.objectives.mean() <= before.objectives.mean() or Trial.of(before, after).passes, seed
        reasons = explain(problem, plan)
        assert all(reasons[name].code != "pending" for name in {*plan.unplanned} - {*candidate.unplanned}), (
            seed
        )
        mixed += manifests(plan) not in (manifests(current), manifests(candidate))
    assert mixed >= 5
