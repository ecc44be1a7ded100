"""Pins that can all hold do, in any order, and a broken one names only those in its way."""

import random
from dataclasses import replace
from itertools import combinations, product

import pytest

from replanner.events import Pin
from replanner.model import Assignment, Draft, Order, Problem, Product, Route, Trip, Vessel, evaluate
from replanner.rolling.pins import allocation as module
from replanner.rolling.pins.allocation import pin_in_words, pinned_allocation
from replanner.rolling.pins.vessel_search import Need, Outcome, find_vessels
from tests.replanner.rolling.desk import Desk, no_search


def base(opens, capacities, quantities, **more):
    """A trip takes 20 h, and half an hour for each unit."""
    return Problem(
        products={"deck": Product(0.1, 0.4)},
        routes={"R": Route(("P",), (10, 10))},
        trips={f"T{n}": Trip(f"T{n}", "R", hour, 6) for n, hour in enumerate(opens)},
        vessels={f"V{n}": Vessel(f"V{n}", {"deck": units}) for n, units in enumerate(capacities)},
        orders={f"O{n}": Order(f"O{n}", "P", "deck", units, 999, 1, 1) for n, units in enumerate(quantities)},
        **more,
    )


def random_pins(rng):
    problem = base(
        [rng.randrange(45) for _ in range(4)],
        rng.choices([6, 10, 16], k=3),
        rng.choices([2, 5, 8], k=5),
        turnaround_hours=rng.choice([0, 2]),
    )
    limit = rng.choice([None, None, 1, 2])
    vessels = {n: replace(v, eta=rng.choice([0, 0, 15]), max_trips=limit) for n, v in problem.vessels.items()}
    trips, fleet = list(problem.trips), list(vessels)
    pins = [Pin(trip=rng.choice(trips), order=order) for order in problem.orders]
    pins += [Pin(trip=trip, vessel=rng.choice(fleet)) for trip in rng.sample(trips, rng.randrange(3))]
    current = {trip: Assignment(rng.choice(fleet), ()) for trip in rng.sample(trips, 2)}
    return replace(problem, vessels=vessels), pins, current


def can_hold(problem, pins):
    """By trying every vessel on every trip."""
    trips = sorted({pin.trip for pin in pins})
    pinned = {pin.trip: [pin.vessel] for pin in pins if pin.vessel}

    def fits(vessels):
        draft = Draft(problem)
        for trip, vessel in zip(trips, vessels, strict=True):
            if not draft.can_assign(problem.trips[trip], problem.vessels[vessel]):
                return False
            draft.assign(problem.trips[trip], problem.vessels[vessel])
        return all(draft.try_load(problem.orders[pin.order], pin.trip) for pin in pins if pin.order)

    return any(map(fits, product(*(pinned.get(trip, problem.vessels) for trip in trips))))


@pytest.mark.parametrize("seed", range(60))
def test_a_pin_holds_exactly_if_it_can_with_those_before_it(seed):
    rng = random.Random(seed)
    problem, pins, current = random_pins(rng)
    for _ in range(3):
        rng.shuffle(pins)
        allocation, faults = pinned_allocation(problem, pins, current)
        evaluate(replace(problem, required=allocation), allocation)
        kept = []
        for pin in sorted(pins, key=lambda pin: not pin.vessel):
            assert (faults[pin] is None) == can_hold(problem, [*kept, pin])
            if faults[pin] is None:
                kept.append(pin)
                assert pin.order in allocation[pin.trip].orders or pin.vessel == allocation[pin.trip].vessel
            elif pin.order:
                named = [other for other in pins if pin_in_words(other) in faults[pin]]
                assert set(named) <= set(kept)
                assert not can_hold(problem, [*named, pin])
                assert all(can_hold(problem, [*set(named) - {other}, pin]) for other in named)


def test_the_search_agrees_with_trying_every_vessel_on_every_trip():
    def allowed(needs, limits, vessel_of):
        return all(list(vessel_of.values()).count(name) <= most for name, most in limits.items()) and not any(
            vessel_of[a] == vessel_of[b]
            and needs[a].opens < needs[b].frees
            and needs[b].opens < needs[a].frees
            for a, b in combinations(vessel_of, 2)
        )

    def possible(needs, limits):
        choices = product(*(need.vessels for need in needs.values()))
        return any(allowed(needs, limits, dict(zip(needs, each, strict=True))) for each in choices)

    for rng in map(random.Random, range(300)):
        limits = {name: rng.choice([1, 2, 3]) for name in rng.sample("ABCD", rng.choice([0, 0, 2, 4]))}
        needs = {
            f"T{n}": Need(hour, hour + rng.randint(2, 6), rng.sample("ABCD", rng.choice([1, 2, 2, 2, 3])))
            for n, hour in enumerate(rng.choices(range(10), k=8))
        }
        vessel_of, short, _ = find_vessels(needs, limits, 1000)
        if vessel_of:
            assert all(vessel_of[trip] in need.vessels for trip, need in needs.items())
            assert allowed(needs, limits, vessel_of)
        else:
            assert not possible({trip: needs[trip] for trip in short}, limits)
        assert find_vessels(dict(reversed(needs.items())), limits, 1000)[:2] == (vessel_of, short)


@pytest.mark.parametrize("pins", [("small", "large"), ("large", "small")])
def test_a_trip_gives_up_the_only_vessel_that_can_take_a_later_pin(pins):
    desk, trip_of = Desk(no_search), {"small": "T1", "large": "T2"}
    desk.vessel("V1", deck=20)
    desk.vessel("V2", deck=5)
    desk.trip("T1", 10)
    desk.trip("T2", 12)
    desk.order("small", 3)
    desk.order("large", 15)
    for order in pins:
        assert desk.refusal(trip=trip_of[order], order=order) is None
        desk.tell("plan.pinned", trip=trip_of[order], order=order)
        plan = desk.plan()
    assert plan == {"T1": ["V2", "small"], "T2": ["V1", "large"]}


def test_a_refusal_names_only_the_trip_that_the_vessel_is_away_on():
    desk = Desk()
    desk.vessel("V1")
    for trip, opens in {"T1": 10, "T2": 50, "T3": 90}.items():
        desk.trip(trip, opens)
        desk.tell("plan.pinned", trip=trip, vessel="V1")
    desk.trip("S1", 55, "south")
    assert desk.refusal(trip="S1", vessel="V1").endswith("as well as T2, to which it is pinned")


def test_a_trip_keeps_its_planned_vessel_or_takes_one_that_the_plan_has_free():
    problem = base([0, 5, 10, 100, 200], [10, 10, 10], [1, 1])
    current = {
        trip: Assignment(v, ()) for trip, v in {"T1": "V1", "T2": "V0", "T3": "V2", "T4": "V2"}.items()
    }
    pins = [Pin(trip="T0", order="O0"), Pin(trip="T1", order="O1")]
    allocation, _ = pinned_allocation(problem, pins, current)
    assert (allocation["T0"].vessel, allocation["T1"].vessel) == ("V2", "V1")


def test_among_hundreds_of_pins_one_too_many_for_the_fleet_is_proved_so():
    # Twelve vessels are all away at any time, and the last trip opens between two others.
    problem = base([*(1.75 * n for n in range(300)), 263], [10] * 12, [1] * 301)
    pins = [Pin(trip=f"T{n}", order=f"O{n}") for n in range(301)]
    _, faults = pinned_allocation(problem, pins, {})
    assert [pin for pin in pins if faults[pin]] == pins[-1:]
    assert faults[pins[-1]].count("the pin of") == 12


def test_a_search_that_gives_up_says_so(monkeypatch):
    monkeypatch.setattr(module, "find_vessels", lambda *_: Outcome(None))
    pins = [Pin(trip="T0", order="O0"), Pin(trip="T1", order="O1")]
    allocation, faults = pinned_allocation(base([0, 5], [10], [1, 1]), pins, {})
    assert allocation == {"T0": Assignment("V0", ("O0",))}
    assert faults[pins[1]].endswith("gave up")
