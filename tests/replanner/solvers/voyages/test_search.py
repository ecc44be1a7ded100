"""What the voyage search decides in cases that can be worked out by hand, and how it is run."""

import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from replanner import solve
from replanner.geography import position_from
from replanner.model import Assignment, Installation, Itinerary, Order, Pace, Surcharge, Trip, evaluate
from replanner.solvers.budget import Budget
from replanner.solvers.voyages import cooling, driver
from replanner.solvers.voyages.driver import Search
from replanner.solvers.voyages.partitioning import partition
from tests.replanner.model.test_itineraries import BASE, PORT, VESSEL
from tests.replanner.problems import voyage_problem

# A is 60 miles out. Loading takes 1 h, and the work there 2 h.
ORDER = Order("a", "A", "deck", 10, 100, 1e5, 1e4)
OWN = replace(VESSEL, hire_per_day=0)
ONE = replace(BASE, vessels={"V": OWN}, orders={"a": ORDER})


def planned(problem, **changes):
    return solve(replace(problem, **changes), iterations=5_000, threads=1)


def due(hour):
    return {"a": replace(ORDER, due=hour)}


def waiting(hours):
    return {"T": Trip("T", "", 0, 8, may_wait_hours=hours)}


@pytest.mark.parametrize(
    ("changes", "knots"),
    [
        ({}, (6, 6)),
        ({"orders": due(6)}, (12, 6)),
        ({"orders": due(8), "on_time": "handled"}, (12, 6)),
        ({"orders": due(4)}, (6, 6)),
        ({"orders": due(4), "surcharges": {"urgent": Surcharge(overdue={"a": 500})}}, (15, 6)),
        ({"vessels": {"V": replace(OWN, hired_until=15)}}, (10, 10)),
        ({"vessels": {"V": replace(OWN, outages=((15, 40),))}}, (10, 10)),
        ({"vessels": {"V": replace(OWN, hire_per_day=4800)}}, (12, 12)),
        ({"installations": {"A": Installation(handling_pace=Pace((9, 60), (0, 1)))}}, (10, 6)),
    ],
    ids=["time", "deadline", "handled", "too late", "urgent", "hire ends", "outage", "dear hire", "closing"],
)
def test_a_leg_is_as_slow_as_pays(changes, knots):
    assert planned(ONE, **changes).trips["T"].knots == pytest.approx(knots, rel=1e-4)


def test_a_dear_vessel_slows_down_to_arrive_as_the_installation_opens():
    closed = {"A": Installation(handling_pace=Pace((0, 8.5), (0, 1)))}
    plan = planned(ONE, vessels={"V": replace(OWN, hire_per_day=4800)}, installations=closed)
    assert plan.trips["T"].knots == pytest.approx((8, 12), rel=1e-4)


@pytest.mark.parametrize(("may_wait", "latest_due", "starts"), [(0, 100, 15), (30, 100, 23), (30, 20, 15)])
def test_a_vessel_hurries_for_its_next_trip_only_if_that_cannot_wait(may_wait, latest_due, starts):
    trips = {"T": BASE.trips["T"], "U": Trip("U", "", 15, 8, may_wait_hours=may_wait)}
    orders = due(11) | {"b": replace(ORDER, id="b", due=latest_due, ready=15)}
    plan = planned(ONE, trips=trips, orders=orders)
    assert (plan.unplanned, plan.late) == ((), ())
    assert (plan.trips["T"].returns, plan.trips["U"].departs - 1) == pytest.approx((starts, starts), abs=1e-3)


def test_a_vessel_sits_out_a_storm_in_port_as_far_as_its_deadline_allows():
    storm = replace(
        ONE, installations={"A": Installation(handling_pace=Pace((0, 30), (0, 1)))}, trips=waiting(48)
    )
    trip = planned(storm).trips["T"]
    assert (trip.departs, trip.arrivals["A"], trip.leaves["A"]) == pytest.approx((20, 30, 32), abs=1e-3)
    assert planned(storm, orders=due(25)).trips["T"].departs == pytest.approx(15, abs=1e-3)


def test_a_window_waits_for_its_vessel_and_no_longer_than_it_must():
    late = replace(ONE, vessels={"V": replace(OWN, eta=5)}, trips=waiting(9))
    assert planned(late).trips["T"].departs == 6
    assert planned(late, trips=waiting(4)).unplanned == ("a",)
    put_off = {"T": Assignment("V", ("a",), Itinerary(("A",), (6, 6), (), 9))}
    assert solve(late, iterations=100, start=put_off).trips["T"].departs == 6


def test_two_vessels_take_turns_and_wait_for_one_that_is_already_at_work():
    steady = replace(OWN, min_knots=12, max_knots=12, capacity={"deck": 10})
    plan = planned(
        ONE,
        trips={name: Trip(name, "", 0, 8) for name in "TU"},
        vessels={name: replace(steady, id=name) for name in "VW"},
        orders={name: replace(ORDER, id=name) for name in "ab"},
        installations={"A": Installation(occupied=((5, 7),))},
    )
    assert sorted(trip.leaves["A"] for trip in plan.trips.values()) == pytest.approx([9, 11])


def test_required_cargo_that_cannot_wait_its_turn_clashes_and_says_so():
    steady = replace(OWN, min_knots=12, max_knots=12, hired_until=13)
    busy = {"A": Installation(occupied=((5, 7),))}
    plan = planned(ONE, vessels={"V": steady}, installations=busy, required={"T": Assignment("V", ("a",))})
    assert plan.clashes == (("A", "T", None),)
    assert planned(ONE, vessels={"V": steady}, installations=busy).unplanned == ("a",)


def test_a_published_order_of_stops_changes_only_for_more_than_its_price_and_a_frozen_one_never():
    orders = {"a": replace(ORDER, due=9), "b": replace(ORDER, id="b", installation="B")}
    problem = replace(ONE, orders=orders)

    def stops(price=0, **changes):
        change = {"change": Surcharge(legs_changed={"T": (("B", "A"), price)})}
        return "".join(planned(problem, surcharges=change, **changes).trips["T"].arrivals)

    assert [stops(100), stops(1e4), stops(stop_order={"T": ("B", "A")})] == ["AB", "BA", "BA"]


def test_features_ports_and_further_holds_are_data_to_the_kernels():
    def carried(change):
        vessels = {"V": OWN, "W": replace(OWN, id="W", sailing_fuel=48)}
        search = Search(
            replace(ONE, vessels=vessels, products={**ONE.products, "t": ONE.products["deck"]}), {}, Budget()
        )
        change(search.tables)
        search.objective = np.inf
        search.try_outlines({})
        search.anneal(Budget(iterations=5_000))
        return [own.vessel for own in search.allocation().values()]

    def needs_feature(tables):
        tables.orders["needs"], tables.vessels["features"] = 2, [1, 3]

    def has_weight(tables):
        tables.loads[:, 1], tables.capacity[:, 1] = 30, [20, 40]

    def is_elsewhere(tables):
        tables.orders["ports"] = 2

    assert list(map(carried, [lambda _: None, needs_feature, has_weight, is_elsewhere])) == [
        ["V"],
        ["W"],
        ["W"],
        [],
    ]


@cache
def middling(seed=3):
    problem = voyage_problem(
        seed, orders=60, trips=14, vessels=8, itineraries="free", steered=True, backload=True
    )
    return replace(problem, fuel_per_tonne=0.1)


def test_a_seed_fixes_the_plan_and_no_bound_is_claimed():
    first, again, other = (solve(middling(), iterations=3_000, seed=seed) for seed in (1, 1, 2))
    assert first.allocation == again.allocation != other.allocation
    assert solve(middling(), time_limit=0.05).bound is None


def test_a_small_problem_does_not_wait_for_its_time_limit():
    assert solve(ONE, time_limit=86_400).unplanned == ()


def test_progress_is_reported_and_a_stop_returns_the_best_so_far():
    stop, heard = threading.Event(), []

    def hear(objective):
        heard.append(objective)
        if len(heard) == 2:
            stop.set()

    plan = solve(middling(), time_limit=3600, threads=1, stop=stop, on_progress=hear)
    assert heard == sorted(heard, reverse=True)
    assert plan.objective == pytest.approx(heard[-1])


@pytest.mark.parametrize("seed", range(12))
def test_a_plan_that_is_divided_among_threads_is_joined_truly(seed, monkeypatch):
    for name in ("LARGE_ORDERS", "LARGE_TRIPS", "LARGE_FIXED_TRIPS"):
        monkeypatch.setattr(cooling, name, 1)
    divisions, divide = [], driver.divide
    monkeypatch.setattr(driver, "divide", lambda *given: divisions.append(given) or divide(*given))
    problem, budget = middling(seed), Budget(iterations=30_000, threads=2 + seed % 2)
    search = Search(problem, problem.required, budget)
    first = search.objective
    search.anneal(budget)
    plan = evaluate(problem, search.allocation())
    assert divisions
    assert plan.objective == pytest.approx(search.objective)
    assert plan.objective < first


@pytest.mark.parametrize("by_day", [False, True])
def test_highs_builds_a_plan_from_the_voyages_found(by_day):
    places = {f"P{n}": position_from(PORT, 40 + 5 * n, 30 * n) for n in range(9)}
    problem = replace(
        ONE,
        positions=places,
        trips={f"T{n}": Trip(f"T{n}", "", 15 * n, 8) for n in range(6)},
        vessels={name: replace(OWN, id=name, capacity={"deck": 25}) for name in "VW"},
        orders={name: replace(ORDER, id=name, installation=name) for name in places},
    )
    search = Search(problem, {}, Budget(), kept=4096)
    search.anneal(Budget(iterations=50_000))
    best, search.objective = search.objective, np.inf
    search.try_outlines({})
    assert search.objective > 10 * best
    partition(search, Budget(iterations=1), by_day=by_day)
    assert evaluate(problem, search.allocation()).objective <= best * (1.1 if by_day else 1.001)


def test_rf_days_is_no_worse_than_its_start():
    start = solve(middling(), iterations=3_000)
    assert solve(middling(), "rf-days", iterations=20_000, start=start).objective < start.objective
