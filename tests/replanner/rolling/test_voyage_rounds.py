"""What holds in every round where voyages are planned, whatever is reported."""

import random

import pytest

from replanner.model import evaluate, keeps_order
from tests.replanner.rolling.test_invariants import NIGHTS, tell_anything
from tests.replanner.rolling.voyage_desk import VoyageDesk
from tests.replanner.state.test_voyage_invariants import MODES, tell_of_voyages


def tell_of_precedence(desk, rng):
    """Orders, priorities and pins for the trips at hand, so that they often stand in each other's way."""
    name = f"X{len(desk.log)}"
    where = {"installation": rng.choice(list(NIGHTS)), "backload": rng.random() < 0.25}
    due = desk.now + rng.choice([6, 10, 14, 40])
    desk.order(name, rng.choice([1, 2, 7]), due, priority=rng.choice([0, 0, 1, 2]), **where)
    if desk.document and desk.problem.trips and rng.random() < 0.3:
        desk.tell("plan.pinned", trip=rng.choice(list(desk.problem.trips)), order=name)


def rounds(seed, replans=20):
    rng = random.Random(seed)
    settings = {"itineraries": MODES[seed % 3], "freeze_hours": 12, "turnaround_hours": rng.choice([0, 2])}
    desk = VoyageDesk(installations=NIGHTS, horizon_hours=rng.choice([15, 168]), **settings)
    for _ in range(replans):
        desk.now += rng.choice([0, 1, 2, 5])
        for _ in range(rng.randrange(10)):
            rng.choice([tell_of_voyages, tell_of_precedence, tell_anything])(desk, rng)
        before = desk.policy.published.allocation
        desk.plan()
        yield desk, before


@pytest.mark.parametrize("seed", range(6))
def test_what_is_required_is_feasible_and_pins_and_the_order_of_frozen_stops_are_kept(seed):
    for desk, before in rounds(seed):
        prepared, problem, after = desk.policy.prepared, desk.problem, desk.policy.published.allocation
        evaluate(problem, problem.required)
        for pin in (pin for pin, fault in prepared.pins.items() if not fault and pin.trip in problem.trips):
            own = after.get(pin.trip)
            assert (
                pin.stops
                if own is None
                else pin.order in own.orders or pin.vessel == own.vessel or pin.stops == own.itinerary.stops
            )
        for trip in problem.stop_order.keys() & after.keys():
            assert keeps_order(after[trip].itinerary.stops, problem.stop_order[trip])
            is_outranked = any(pin.trip == trip for pin in prepared.pins) or any(
                prepared.situation.backlog[order].priority for order in after[trip].orders
            )
            if not is_outranked and before.get(trip) and before[trip].itinerary:
                is_kept = keeps_order(after[trip].itinerary.stops, before[trip].itinerary.stops)
                assert is_kept or set(before[trip].orders) & problem.orders.keys() <= set(after[trip].orders)
        assert prepared.next_window is None or prepared.next_window >= prepared.now
        for term in problem.surcharges.values():
            ramps = [ramp for own in term.put_off.values() for ramp in own]
            assert all(ramp.begins < ramp.ends and ramp.amount > 0 for ramp in ramps)
            assert min([0, *term.unplanned.values(), *term.late.values()]) == 0
