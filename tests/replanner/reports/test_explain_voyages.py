"""Where a plan decides its voyages, a reason is still true: relax what it names, and the order goes."""

import math
import random
from collections import Counter
from contextlib import nullcontext
from dataclasses import fields, replace
from functools import cache
from itertools import permutations
from typing import get_args
from unittest.mock import patch

import pytest

from replanner.model import STEADY, Draft, Itinerary, Problem, Voyage, evaluate, is_late, with_only
from replanner.model.itineraries import itinerary_fault
from replanner.reports.explanations import Code, explain, voyage_obstacles
from replanner.reports.explanations.variants import Effort
from replanner.reports.explanations.weighing import verdict
from tests.replanner.model.test_itineraries import drafted
from tests.replanner.problems import voyage_problem, with_outages

PLENTY = 1e6
SEEDS = {"thorough": range(130), "brief": range(130, 190)}
LIMITS = ["capacity", "berth_time", "next_trip", "no_vessel", "outage", "hire_ends", "queue", "held"]


class NoQueues(Problem):
    has_queues = False


def planned(problem, rng):
    """What fits, less one order, so that not every plan is as good as it could be."""
    draft = Draft(problem, drafted(problem, rng))
    if spare := sorted(draft.trip_of.keys() - problem.required_trips.keys()):
        voyage = draft.voyages[draft.trip_of[name := rng.choice(spare)]]
        draft.unload(problem.orders[name])
        draft.replace(draft.fitted(voyage) or [])
    return evaluate(problem, draft.allocation())


def efforts(name):
    return (
        patch.object(Effort, "for_plan", lambda plan: Effort(1, 1, 1)) if name == "brief" else nullcontext()
    )


@cache
def explained(effort):
    cases = []
    for seed in SEEDS[effort]:
        features = {"steered": seed % 2, "backload": seed % 3 == 0, "paced": seed % 5 < 2}
        problem = voyage_problem(seed, orders=12, trips=4, vessels=3, **features)
        problem = with_outages(problem, seed) if seed % 11 < 3 else problem
        if seed % 4 == 0 and problem.has_queues:
            busy = {
                name: replace(site, occupied=((3.0, 9.0),)) for name, site in problem.installations.items()
            }
            problem = replace(problem, installations=busy)
        plan = planned(problem, random.Random(seed))
        with efforts(effort):
            reasons = explain(problem, plan)
        assert reasons.keys() == {*plan.unplanned, *plan.late}
        cases += [(problem, plan, problem.orders[name], reason) for name, reason in reasons.items()]
    return cases


def without(problem, plan, order, trip):
    """The plan with the order off any other trip, whose voyage then keeps its stops or passes that one by."""
    draft = Draft(problem, plan.allocation)
    if draft.trip_of.get(order.id, trip) == trip:
        yield draft
        return
    voyage = draft.voyages[draft.trip_of[order.id]]
    draft.unload(order)
    wanted = {each.installation for each in voyage.cargo.values()}
    needed = voyage.handling_hours.keys() - ({order.installation} - wanted)
    for itinerary in with_only(voyage.itinerary, needed), voyage.itinerary:
        if chain := draft.fitted(voyage.sailed_as(itinerary)):
            (shorter := draft.copy()).replace(chain)
            yield shorter
    if not voyage.cargo:
        draft.withdraw(voyage.trip)
    yield draft


def itineraries(problem, trip, vessel, cargo, own):
    """Every allowed order of the stops, as planned and at several speeds."""
    wanted = {order.installation for order in cargo}
    slowest, usual, fastest = problem.speeds(vessel)
    is_fixed = problem.itineraries_of(trip) == "fixed"
    # A stop with no cargo can be a short cut, where a route states its legs.
    orders = [*permutations(sorted(wanted)), *([own.stops] if own else [])]
    for stops in [problem.stops_of(trip)] if is_fixed else orders:
        for knots in dict.fromkeys([fastest, usual, slowest]):
            itinerary = Itinerary(stops, (knots,) * (len(stops) + 1), (), trip.first_start - trip.opens)
            if wanted <= set(stops) and not itinerary_fault(problem, trip, vessel, itinerary):
                yield itinerary
    if own and wanted <= set(own.stops) and not itinerary_fault(problem, trip, vessel, own):
        yield own


def ways(problem, plan, order, trip, *, alone=False, spare=False):
    """The chains of voyages that put the order on `trip`; for a late one, those that bring it in time."""
    problem, window = replace(problem, required={}), problem.trips[trip]
    for draft in without(problem, plan, order, trip):
        sailing = draft.voyages.get(trip)
        cargo = {**(sailing.cargo if sailing and not alone else {}), order.id: order}.values()
        fleet = (
            [sailing.vessel]
            if sailing
            else [each for each in problem.vessels.values() if "spare" not in each.id]
        )
        if spare:
            fleet = [each for each in problem.vessels.values() if "spare" in each.id]
        if sailing:
            draft.withdraw(window)
        for vessel in fleet:
            if sum(own is vessel for own in draft.vessel_of.values()) == vessel.max_trips:
                continue
            for itinerary in itineraries(problem, window, vessel, cargo, sailing and sailing.itinerary):
                chain = draft.fitted(Voyage(problem, window, cargo, vessel, itinerary))
                if chain and (order.id in plan.unplanned or not is_late(order, chain[0].delivery_of(order))):
                    yield chain


def relaxed(problem, plan, order, reason):
    """The problem and the plan without the limits that the reason names."""
    codes, trip = (reason.code, *reason.also), reason.trip
    vessels, window = problem.vessels, problem.trips[trip]

    def each_with(**changes):
        return {name: replace(vessel, **changes) for name, vessel in vessels.items()}

    if "capacity" in codes:
        vessels = {n: replace(v, capacity={**v.capacity, order.product: PLENTY}) for n, v in vessels.items()}
    vessels = each_with(outages=()) if "outage" in codes else vessels
    vessels = each_with(hired_until=math.inf) if "hire_ends" in codes else vessels
    window = replace(window, berth_hours=PLENTY) if "berth_time" in codes else window
    if "held" in codes and "has room, but" not in reason.detail.partition("; ")[0]:
        window = replace(window, stops=None, stops_pinned=False) if window.stops_pinned else window
        problem = replace(problem, stop_order={})
    if "no_vessel" in codes:
        free = {"capacity": problem.largest_holds, "eta": -PLENTY, "outages": (), "hired_until": math.inf}
        vessels = vessels | {
            f"spare {n}": replace(v, id=f"spare {n}", max_trips=None, **free) for n, v in vessels.items()
        }
    elif "next_trip" in codes:
        # Its vessel has no later trip.
        own = plan.trips[trip].vessel
        later = problem.schedule[problem.schedule.index(problem.trips[trip]) + 1 :]
        gone = {each.id for each in later if each.id in plan.trips and plan.trips[each.id].vessel == own}
        plan = replace(plan, trips={name: each for name, each in plan.trips.items() if name not in gone})
    problem = replace(problem, vessels=vessels, trips={**problem.trips, trip: window})
    if "queue" in codes:
        problem = NoQueues(**{field.name: getattr(problem, field.name) for field in fields(problem)})
    return problem, plan


def quickest_alone(problem, order):
    """The order's soonest delivery on any trip, with any of the vessels' speeds and nothing in its way."""
    voyages = (
        Voyage(problem, trip, [order], vessel, itinerary)
        for trip in problem.trips_for(order)
        for vessel in problem.vessels.values()
        for itinerary in itineraries(problem, trip, vessel, [order], None)
    )
    return min((voyage.delivery_of(order) for voyage in voyages), default=math.inf)


def is_served(problem, plan, order):
    hour = quickest_alone(problem, order)
    return hour < math.inf and (order.id in plan.unplanned or not is_late(order, hour))


@pytest.fixture(params=SEEDS)
def effort(request):
    """A large plan is explained with less effort, which must make no reason false."""
    return request.param


@pytest.fixture
def with_code(effort):
    return lambda code: [case for case in explained(effort) if case[3].code == code]


def test_every_code_occurs():
    counts = Counter(reason.code for *_, reason in explained("thorough"))
    assert counts.keys() == set(get_args(Code)) - {"risk"}, "that one takes validation"


@pytest.mark.parametrize("code", LIMITS)
def test_relaxing_the_named_limit_lets_the_order_on(code, with_code, effort):
    for problem, plan, order, reason in with_code(code):
        if effort == "thorough" and order.id not in problem.required_trips:
            assert not any(ways(problem, plan, order, reason.trip)), reason
        problem, plan = relaxed(problem, plan, order, reason)
        spare = "no_vessel" in (code, *reason.also)
        assert any(ways(problem, plan, order, reason.trip, alone=reason.alone, spare=spare)), reason


def test_an_outweighed_order_could_go_alone(with_code):
    for problem, plan, order, reason in with_code("outweighed"):
        assert any(ways(problem, plan, order, reason.trip, alone=True)), reason


def test_a_pending_order_would_improve_the_plan_by_what_was_worked_out(monkeypatch, with_code, effort):
    gains = []

    def checked(order, move, at_stake):
        if move.gain > 1e-6:
            (draft := finder.draft.copy()).replace(move.voyages)
            better = evaluate(finder.problem, {trip: each.assignment for trip, each in draft.voyages.items()})
            assert finder.plan.objective - better.objective == pytest.approx(move.gain)
            assert order.id not in better.unplanned and not better.clashes
            gains.append(move.gain)
        return verdict(order, move, at_stake)

    monkeypatch.setattr(voyage_obstacles, "verdict", checked)
    for problem, plan, order, _ in with_code("pending"):
        with efforts(effort):
            finder, gains[:] = voyage_obstacles.VoyageFinder(problem, plan), []
        (finder.obstacles if order.id in plan.unplanned else finder.obstacles_in_time)(order)
        assert gains


def test_being_ready_would_give_the_order_a_trip(with_code):
    for problem, plan, order, _ in with_code("not_ready"):
        assert not is_served(problem, plan, order)
        assert is_served(problem, plan, replace(order, ready=-math.inf))


def test_no_vessel_at_any_speed_would_serve_an_order_with_no_trip(with_code):
    for problem, plan, order, _ in with_code("no_trip"):
        assert not is_served(problem, plan, replace(order, ready=-math.inf))


def test_calm_daylight_would_bring_the_order_in_time(with_code, effort):
    for problem, plan, order, reason in with_code("weather_or_night"):
        sites = {name: replace(site, handling_pace=STEADY) for name, site in problem.installations.items()}
        calm = replace(problem, sailing_pace=STEADY, installations=sites)
        if "hold up" in reason.detail and is_served(problem, plan, order):
            sailed = plan.trips[reason.trip]
            cargo = {*map(problem.orders.get, sailed.orders), order}
            window, vessel = problem.trips[reason.trip], problem.vessels[sailed.vessel]
            tried = itineraries(calm, window, vessel, cargo, None)
            hours = [Voyage(calm, window, cargo, vessel, each).delivery_of(order) for each in tried]
            assert not is_late(order, min(hours))
            assert effort == "brief" or not any(ways(problem, plan, order, reason.trip))
        else:
            assert is_served(calm, plan, order)
