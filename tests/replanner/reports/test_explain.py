"""A reason is true: with the limit that it names relaxed, and nothing else, the order gets its way."""

import math
import random
import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache
from typing import get_args

import pytest

from replanner import solve
from replanner.errors import InfeasiblePlanError
from replanner.model import Trip, Vessel
from replanner.model.allocation import Assignment, trips_by_order
from replanner.model.pace import STEADY
from replanner.model.plan import evaluate
from replanner.reports.explanations import Code, explain
from tests.replanner.problems import random_problem, with_outages

PLENTY = 1e6


@cache
def explained():
    """Plans from FIFO, some with an order taken off again, so that not all are as good as they could be."""
    cases = []
    for seed in range(1200):
        features = {"steered": seed % 2, "backload": seed % 3 == 0, "paced": seed % 5 < 2}
        problem = random_problem(seed, orders=12, trips=4, vessels=3, **features)
        problem = replace(problem, on_time="handled") if seed % 7 < 2 else problem
        problem = with_outages(problem, seed) if seed % 11 < 3 else problem
        allocation = solve(problem, "fifo", iterations=1).allocation
        if spare := sorted(trips_by_order(allocation).keys() - trips_by_order(problem.required).keys()):
            allocation = without(allocation, random.Random(seed).choice(spare))
        plan = evaluate(problem, allocation)
        reasons = explain(problem, plan)
        assert reasons.keys() == {*plan.unplanned, *plan.late}
        cases += [(problem, plan, problem.orders[name], reason) for name, reason in reasons.items()]
    return cases


def without(allocation, order):
    return {
        t: Assignment(v, tuple(o for o in orders if o != order)) for t, (v, orders, _) in allocation.items()
    }


def moves(problem, plan, order, trip, alone=False):
    """The feasible plans that put the order on `trip`; for a late one, those that bring it in time."""
    rest = without(plan.allocation, order.id)
    for vessel in [rest[trip].vessel] if trip in rest else problem.vessels:
        cargo = rest[trip].orders if trip in rest and not alone else ()
        with suppress(InfeasiblePlanError):
            moved = evaluate(
                replace(problem, required={}), rest | {trip: Assignment(vessel, (*cargo, order.id))}
            )
            if order.id in plan.unplanned or order.id not in moved.late:
                yield moved


def possible(*arguments, **options):
    return any(moves(*arguments, **options))


def relaxed(problem, plan, order, code, trip):
    if code == "capacity":
        fleet = {
            n: replace(v, capacity={**v.capacity, order.product: PLENTY}) for n, v in problem.vessels.items()
        }
        return replace(problem, vessels=fleet), plan
    if code == "outage":
        return replace(problem, vessels={n: replace(v, outages=()) for n, v in problem.vessels.items()}), plan
    if code == "berth_time":
        return replace(
            problem, trips={**problem.trips, trip: replace(problem.trips[trip], berth_hours=PLENTY)}
        ), plan
    problem = replace(problem, vessels={**problem.vessels, "spare": Vessel("spare", {})})
    if code == "no_vessel":
        problem.vessels["spare"] = Vessel("spare", dict.fromkeys(problem.products, PLENTY))
    elif trip in plan.trips:
        # A sister ship takes this trip, so that it has no next one.
        problem.vessels["spare"] = Vessel("spare", problem.vessels[plan.trips[trip].vessel].capacity)
        plan = replace(plan, trips={**plan.trips, trip: replace(plan.trips[trip], vessel="spare")})
    return problem, plan


def unbounded(problem, order):
    """The order alone, with vessels and berth time in plenty: all that is left is trips, and time."""
    fleet = {"spare": Vessel("spare", dict.fromkeys(problem.products, PLENTY), -PLENTY)}
    trips = {name: replace(trip, berth_hours=PLENTY) for name, trip in problem.trips.items()}
    return replace(problem, orders={order.id: order}, vessels=fleet, trips=trips, required={}, surcharges={})


def served_by_some_trip(problem, plan, order):
    bare = replace(plan, trips={})
    return any(possible(unbounded(problem, order), bare, order, trip) for trip in problem.trips)


def with_code(*codes):
    cases = [case for case in explained() if case[3].code in codes]
    return random.Random(0).sample(cases, min(len(cases), 1000))


def test_every_code_occurs_and_says_something_with_a_number():
    counts = Counter(reason.code for *_, reason in explained())
    assert counts.keys() == set(get_args(Code)) - {"risk", "hire_ends", "queue"}, "of validation and voyages"
    assert all(re.search(r"\d", r.detail) or r.code == "no_trip" for *_, r in explained())


@pytest.mark.parametrize("code", ["capacity", "berth_time", "next_trip", "no_vessel", "outage"])
def test_relaxing_the_named_limit_lets_the_order_on(code):
    for problem, plan, order, reason in with_code(code):
        assert not possible(problem, plan, order, reason.trip)
        for limit in (code, *reason.also):
            problem, plan = relaxed(problem, plan, order, limit, reason.trip)
        assert possible(problem, plan, order, reason.trip, alone=reason.alone), reason


def test_an_outweighed_order_could_go_in_place_of_others_but_gains_nothing_beside_them():
    for problem, plan, order, reason in with_code("outweighed"):
        assert possible(problem, plan, order, reason.trip, alone=True), reason
        assert all(
            move.objective >= plan.objective - 1e-6 for move in moves(problem, plan, order, reason.trip)
        )


def test_a_pending_order_would_improve_the_plan():
    for problem, plan, order, reason in with_code("pending"):
        assert any(move.objective < plan.objective for move in moves(problem, plan, order, reason.trip))


def test_a_held_order_would_be_in_time_if_let_go():
    for problem, plan, order, reason in with_code("held"):
        assert order.id in trips_by_order(problem.required)
        assert possible(problem, plan, order, reason.trip)


def test_an_order_that_is_too_large_fits_no_vessel():
    for problem, _, order, _ in with_code("too_large"):
        assert all(vessel.capacity[order.product] < order.quantity for vessel in problem.vessels.values())


def test_an_overdue_order_was_due_before_now():
    assert all(order.due < 0 for _, _, order, _ in with_code("overdue"))


def test_being_ready_would_give_the_order_a_trip():
    for problem, plan, order, _ in with_code("not_ready"):
        assert not served_by_some_trip(problem, plan, order)
        assert served_by_some_trip(problem, plan, replace(order, ready=-math.inf))


def test_only_one_more_trip_would_serve_an_order_with_no_trip():
    for problem, plan, order, _ in with_code("no_trip"):
        ready = replace(order, ready=-math.inf)
        assert not served_by_some_trip(problem, plan, ready)
        route = next(name for name, route in problem.routes.items() if order.installation in route.stops)
        assert served_by_some_trip(
            replace(problem, trips={"extra": Trip("extra", route, -99, 9)}), plan, ready
        )


def test_calm_daylight_would_bring_the_order_in_time():
    for problem, plan, order, reason in with_code("weather_or_night"):
        sites = {name: replace(site, handling_pace=STEADY) for name, site in problem.installations.items()}
        calm = replace(problem, sailing_pace=STEADY, installations=sites)
        if served_by_some_trip(problem, plan, order):
            assert possible(calm, plan, order, reason.trip)
        else:
            assert served_by_some_trip(calm, plan, order)
