"""The situation as a problem, before pins, the freeze and surcharges are added."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from replanner.model import TOLERANCE, Assignment, Installation, Problem, Product, Trip, Vessel
from replanner.state import Situation

_OUT_OF_REACH_HOURS = 1000.0


def problem_in_horizon(situation: Situation, pinned_trips: Collection[str] = ()) -> Problem:
    """The backlog, the fleet and the windows in the horizon. A pinned trip counts however far off it is."""
    network, horizon_hours = situation.network, situation.network.settings.planning.horizon_hours
    trips = {
        name: trip
        for name, trip in situation.windows.items()
        if trip.opens <= horizon_hours or name in pinned_trips
    }
    orders = {name: network.order(placed) for name, placed in situation.backlog.items()}
    base = network.future_problem()
    retired = {order.product for order in orders.values()}.difference(base.products)
    never = _never(trips.values())
    return replace(
        base,
        products={**base.products, **dict.fromkeys(sorted(retired), Product(0.0, 0.0))},
        trips=trips,
        vessels={name: _within(vessel, never) for name, vessel in situation.vessels.items()},
        orders=orders,
        installations={**base.installations, **_occupied(base, situation)},
    )


def with_vessels_gone(problem: Problem, assignments: Iterable[Assignment]) -> Problem:
    """A vessel that has left the fleet stays, out of service, while the plan to be repaired names it."""
    gone = sorted({assignment.vessel for assignment in assignments} - problem.vessels.keys())
    vessels = {name: Vessel(name, {}, _never(problem.trips.values())) for name in gone}
    return replace(problem, vessels={**problem.vessels, **vessels}) if gone else problem


def with_turnaround_at_sea(problem: Problem, situation: Situation, promised: Mapping[str, str]) -> Problem:
    """A vessel now at sea needs its turnaround too, except before a trip that it is `promised` to."""
    if not problem.turnaround_hours:
        return problem
    vessels: dict[str, Vessel] = dict(problem.vessels)
    for sailing in situation.under_way:
        if (vessel := vessels.get(sailing.vessel)) is None:
            continue
        promises = (problem.trips[trip].last_start for trip, name in promised.items() if name == vessel.id)
        eta = min([vessel.eta + problem.turnaround_hours, *promises])
        vessels[vessel.id] = _free_from(vessel, max(vessel.eta, eta))
    return replace(problem, vessels=vessels)


def _occupied(base: Problem, situation: Situation) -> dict[str, Installation]:
    """The installations at which voyages under way have work still to do, if vessels queue."""
    periods: dict[str, list[tuple[float, float]]] = {}
    for sailing in situation.under_way if base.has_queues else ():
        for name, call in sailing.course.calls.items():
            if call.work_hours > TOLERANCE and not call.missed and 0 < call.leaves < math.inf:
                ready = call.arrives + base.installation(name).call_hours
                turn = max(ready, min(call.turn, ready + call.queue_hours))
                periods.setdefault(name, []).append((min(turn, call.leaves), call.leaves))
    return {name: replace(base.installation(name), occupied=_merged(own)) for name, own in periods.items()}


def _merged(periods: Iterable[tuple[float, float]]) -> tuple[tuple[float, float], ...]:
    merged: list[tuple[float, float]] = []
    for begins, ends in sorted(periods):
        if merged and begins < merged[-1][1]:
            merged[-1] = merged[-1][0], max(ends, merged[-1][1])
        else:
            merged.append((begins, ends))
    return tuple(merged)


def _never(trips: Iterable[Trip]) -> float:
    """A vessel that is out of service stays, as explanations count it, but no method need handle infinity."""
    return max((trip.last_start + trip.berth_hours for trip in trips), default=0.0) + _OUT_OF_REACH_HOURS


def _within(vessel: Vessel, never: float) -> Vessel:
    if vessel.eta <= never and not vessel.outages:
        return vessel
    outages = tuple((begins, min(ends, never)) for begins, ends in vessel.outages if begins < never)
    return replace(vessel, eta=min(vessel.eta, never), outages=outages)


def _free_from(vessel: Vessel, eta: float) -> Vessel:
    """An outage that begins by then becomes part of the wait."""
    eta = max([eta, *(ends for begins, ends in vessel.outages if begins <= eta)])
    return replace(vessel, eta=eta, outages=tuple(outage for outage in vessel.outages if outage[0] > eta))
