"""The daemon lives through weeks of orders, reports, edits of the network, restarts and retractions."""

import os
import random

import pytest

from tests.daemon.state.office import Office
from tests.daemon.state.true_base import PLACES, TrueBase, hour_of, route_over
from tests.support.verifier.voyages import arrivals_in_the_past, legs_too_quick, vessels_in_two_places

SEEDS = range(int(os.environ.get("PSVPLAN_TEST_SEEDS", "3")))
STEP_HOURS = 3
ITINERARIES = [["P1", "P2"], ["P2", "P1"], ["P3"], ["P3", "P4"], ["P1"], ["P2", "P3", "P4"]]


def edit_the_network(base, office, configured):
    """By an event, or by a restart with another configuration, which may rename the route."""
    rng = base.rng
    name, route = rng.choice(sorted(base.routes)), route_over(rng.choice(ITINERARIES))
    if rng.random() < 0.5:
        base.send("route.defined", route=name, **route)
    elif route == configured[name]:
        return
    else:
        if rng.random() < 0.5:
            del base.routes[name], configured[name]
            name += "'"
            weekdays = (
                ["monday", "wednesday", "friday"] if name[0] == "n" else ["tuesday", "thursday", "sunday"]
            )
            base.repeat(name[0].upper(), name, weekdays)
        configured[name] = route
        office.restart(routes=configured)
    base.routes[name] = route


def check_against_the_truth(plan, base, office):
    ashore = {name for trip in plan["trips"] if trip["status"] == "planned" for name in trip["orders"]}
    ashore |= {entry["order"] for entry in plan["unplanned"]}
    assert not ashore & base.loaded_at.keys(), "what has sailed is not planned again"
    for name, hour in base.back_at.items():
        if name not in base.loaded_at and base.now >= hour:
            assert name in ashore, "what came back is planned again"
    for name, hour in base.delivered_at.items():
        if 0 <= base.now - hour - 48 < STEP_HOURS:
            status = office.queries.order(name)
            is_out = any(trip["trip"] == status["trip"] for trip in plan["trips"])
            assert status["status"] == "delivered" or (is_out and status["expected_arrival"])
            if status["arrival_reported"]:
                assert hour - 10 <= hour_of(status["arrived"]) <= hour + 1e-3


@pytest.mark.parametrize("seed", SEEDS)
def test_what_happened_stays_happened(seed, tmp_path):
    rng = random.Random(seed)
    base = TrueBase(rng)
    configured = dict(base.routes)
    sections = {
        "ports": {"Base": {"position": PLACES[None]}},
        "installations": {name: {"position": PLACES[name]} for name in PLACES if name},
        "planning": {"history_days": 5, "horizon_hours": 96, "max_trips_per_vessel": 1},
    }
    with Office(f"sqlite:///{tmp_path}/psvplan.db", routes=configured, **sections) as office:
        while base.now < 24 * 21:
            base.take_orders()
            assert office.tell(*base.post()).rejected == []
            if rng.random() < 0.06:
                edit_the_network(base, office, configured)
                base.now += 0.01
                assert office.tell(*base.post()).rejected == []
            elif rng.random() < 0.03:
                office.restart()
            plan = office.plan()
            routes = {
                trip["trip"]: base.sailed.get(trip["trip"]) or base.routes[trip["route"]]
                for trip in plan["trips"]
            }
            assert [
                *vessels_in_two_places(plan),
                *legs_too_quick(plan, routes),
                *arrivals_in_the_past(plan),
            ] == []
            check_against_the_truth(plan, base, office)
            if base.now % 24 < STEP_HOURS:
                office.end_day()
            base.now += STEP_HOURS
            base.sail(plan)
            if rng.random() < 0.2:
                base.slip(plan)
    assert len(base.delivered_at) > 60
