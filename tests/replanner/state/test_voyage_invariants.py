"""What holds with itineraries, speeds and waits, whatever is reported and in whatever order."""

import random

import pytest

from replanner.events import encode, restore
from replanner.model import Draft, evaluate
from replanner.rolling.planner_events import own_events, with_own_events
from replanner.settings import Settings
from replanner.state import Situation, State, forget_history
from tests.replanner.rolling.desk import Desk, moment, stamp
from tests.replanner.rolling.test_invariants import (
    NIGHTS,
    NOT_IN_EVENTS,
    document_from,
    out_of_order,
    tell_anything,
)
from tests.support.verifier.voyages import vessels_in_two_places

SITES = {name: own | {"call_hours": 0.5} for name, own in NIGHTS.items()}
MODES = ("fixed", "route", "free")


def first_fit(given):
    """The fallback, with each order that is left on the first trip that can take it."""
    problem, draft = given.problem, Draft(given.problem, given.fallback.allocation)
    for order in map(problem.orders.get, given.fallback.unplanned):
        for trip in problem.trips_for(order):
            if trip.id not in draft.voyages and (free := draft.free_vessels(trip)):
                draft.assign(trip, free[0])
            if trip.id in draft.voyages and draft.try_load(order, trip.id):
                break
    return evaluate(problem, draft.allocation())


def tell_of_voyages(desk, rng):
    trip, vessel = f"T{int(desk.now // 12) + rng.randrange(4)}", f"V{rng.randrange(3)}"
    stops, soon = (
        {"stops": rng.sample(sorted(SITES), rng.randint(1, 3))},
        desk.now + rng.choice([0, 3, 8, 20]),
    )
    window = rng.choice([{}, stops, {"route": "north"}, {"route": "south"} | stops])
    window = window | {"hours": 6, "berth": "1", "may_wait_hours": rng.choice([0, 4, 30])}
    series = {"trip": "W", "weekdays": ["tuesday", "friday"], "local_at": "08:00", "timezone": "UTC"}
    registered = {"vessel": vessel, "capacity": {"deck": 12}, "knots": rng.choice([10, 13]), "max_knots": 15}
    registered |= {"sailing_fuel": rng.choice([8, 14]), "hire_per_day": rng.choice([0, 1])}
    weights, options = zip(
        (10, ("berth.scheduled", window | {"trip": trip, "opens": soon})),
        (0.5, ("berth.repeated", window | series)),
        (
            4,
            (
                "vessel.registered",
                registered | rng.choice([{}, {"eta": soon}, {"hired_until": stamp(soon + 60)}]),
            ),
        ),
        (1, (rng.choice(["berth.loading", "berth.departed"]), {"trip": trip, "vessel": vessel} | stops)),
        (3, (rng.choice(["plan.pinned", "plan.pinned", "plan.unpinned"]), {"trip": trip} | stops)),
        strict=True,
    )
    kind, data = rng.choices(options, weights)[0]
    desk.tell(kind, desk.now - rng.choice([0, 0, 0, 2]), **data)


def eventful(seed, replans):
    rng, desk = random.Random(seed), Desk(first_fit, SITES, itineraries=MODES[seed % 3])
    desk.settings = desk.policy.settings = Settings(
        **desk.settings.model_dump() | {"prices": {"fuel_per_tonne": 0.1}}
    )
    for _ in range(replans):
        desk.now += rng.choice([0, 1, 2, 5, 9])
        for _ in range(rng.randrange(12)):
            (tell_of_voyages if rng.random() < 0.25 else tell_anything)(desk, rng)
        desk.plan()
        yield desk


@pytest.mark.parametrize("seed", range(3))
def test_any_arrival_order_gives_the_same_state_and_plan(seed):
    for desk in eventful(seed, replans=25):
        state = desk.policy.state
        assert [*vessels_in_two_places(desk.document), *out_of_order(desk.document)] == []
        assert own_events(state, desk.settings, desk.policy.published, moment(desk.now)) == []
    rng = random.Random(seed)
    events = [restore(encode(event)) for event in desk.log + rng.choices(desk.log, k=40)]
    rng.shuffle(events)
    assert vars(again := State(events)) | NOT_IN_EVENTS == vars(state) | NOT_IN_EVENTS
    assert document_from(again, desk) == document_from(state, desk)


@pytest.mark.parametrize("seed", [2, 4, 43])
def test_forgetting_history_alters_no_plan(seed):
    *_, desk = eventful(seed, replans=50)
    planning = desk.settings.planning.model_copy(update={"history_days": 1})
    pruned = desk.policy.state.copy()
    forget_history(pruned, desk.settings.model_copy(update={"planning": planning}), moment(desk.now))
    assert len(pruned.events()) < len(desk.policy.state.events())
    whole, less = (document_from(state, desk) for state in (desk.policy.state, State(pruned.events())))
    for document in (whole, less):
        del document["waiting_events"]
        document["pins"] = [pin for pin in document["pins"] if pin["holds"]]
    assert less == whole


@pytest.mark.parametrize("seed", range(3))
def test_a_trip_that_begins_with_nothing_reported_has_its_planned_times_and_cost(seed):
    compared = 0
    for desk in eventful(seed, replans=25):
        prepared = desk.policy.prepared
        plan = first_fit(prepared.solver_input)
        for trip in list(plan.trips.values())[:1] if prepared.problem.plans_voyages else ():
            hours, planned = trip.departs + 0.01, prepared.problem.trips[trip.trip]
            later = moment(desk.now + hours)
            state = with_own_events(desk.policy.state, desk.settings, desk.policy.published, later)
            sailing = Situation(state, desk.settings, later).sailings.get(trip.trip)
            # A window that was cut short for a late vessel starts when the reports say that it is in.
            if sailing and not planned.wait_hours:
                arrivals = {name: call.arrives + hours for name, call in sailing.course.calls.items()}
                assert arrivals == pytest.approx(trip.arrivals)
                assert sailing.voyage_cost == pytest.approx(trip.voyage_cost)
                compared += 1
    assert compared
