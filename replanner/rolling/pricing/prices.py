"""The terms that a rolling plan weighs beside its cost. `voyage_prices` has those for voyages."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from replanner.model import Allocation, Assignment, Draft, Order, Problem, Surcharge, Trip
from replanner.rolling.sailing_options import at_full_speed, still_planned
from replanner.settings import PlanningSettings

_NEAR_FACTOR = 3.0
"""A change to a window that opens now costs this many times one at the end of the horizon."""
MOST_PRIORITY_WEIGHT = 1e7
"""In multiples of the median worth. Far beyond it, rounding would hide what ordinary orders gain."""


class _Call(NamedTuple):
    trip: Trip
    delivers: float
    """The hour at which it would deliver, with no weather or other cargo on the way."""


def change(problem: Problem, current: Allocation, planning: PlanningSettings, unit: float) -> Surcharge:
    """The price of moving an order or changing a vessel, unless an event has made the change necessary."""
    order_moved, vessel_changed = {}, {}
    for trip in problem.schedule:
        if trip.id not in current:
            continue
        scale = unit * nearness_factor(trip, planning)
        vessel, orders, _ = current[trip.id]
        if planning.vessel_change_price and _can_still_sail(problem, trip, current[trip.id]):
            vessel_changed[trip.id] = (vessel, scale * planning.vessel_change_price)
        if planning.order_change_price:
            current_trip = (trip.id, scale * planning.order_change_price)
            order_moved.update({order: current_trip for order in orders if order in problem.orders})
    return Surcharge(order_moved=order_moved, vessel_changed=vessel_changed)


def nearness_factor(trip: Trip, planning: PlanningSettings) -> float:
    return 1 + (_NEAR_FACTOR - 1) * max(0.0, 1 - trip.first_start / planning.horizon_hours)


def dearest_change(planning: PlanningSettings, unit: float) -> float:
    """More than it costs to give a trip another vessel and an order."""
    return _NEAR_FACTOR * unit * (1 + planning.vessel_change_price)


def _can_still_sail(problem: Problem, trip: Trip, assigned: Assignment) -> bool:
    vessel = problem.vessels[assigned.vessel]
    if not vessel.outages and vessel.hired_until == math.inf:
        return vessel.is_in_for(trip)
    voyage = at_full_speed(still_planned(problem, trip, assigned))
    return vessel.is_in_for(trip) and not (voyage.overlaps_outage(vessel) or voyage.outlasts_hire(vessel))


def without_forced_changes(problem: Problem) -> Problem:
    """A trip whose vessel a pin, a priority or the freeze has taken pays nothing for another."""
    if not problem.required or (term := problem.surcharges.get("change")) is None:
        return problem
    draft = Draft(problem)

    def can_keep(trip: str, vessel: str) -> bool:
        if trip in problem.required:
            return problem.required[trip].vessel == vessel
        return draft.can_assign(problem.trips[trip], problem.vessels[vessel])

    chosen = {trip: usual for trip, usual in term.vessel_changed.items() if can_keep(trip, usual[0])}
    return replace(problem, surcharges={**problem.surcharges, "change": replace(term, vessel_changed=chosen)})


def waiting(
    problem: Problem, days_waited: Mapping[str, float], planning: PlanningSettings, worth: float
) -> Surcharge:
    """Each hour that an order waits beyond its first trip costs a little: more once it is old or late.

    An order on no trip counts as waiting for a whole horizon.
    """
    reach, horizon = _calls_by_installation(problem), planning.horizon_hours
    per_late_hour = worth * planning.lateness_per_hour
    carried, unplanned = {}, {}
    for name, order in problem.orders.items():
        calls = _calls_for(problem, order, reach[order.installation])
        per_hour = worth * (planning.waiting_per_hour + planning.ageing_per_day * days_waited[name] / horizon)
        if not calls or not (per_hour or per_late_hour):
            continue
        first = min(call.delivers for call in calls)
        late_from = max(first, order.due)
        for trip, hour in calls:
            if hour > first:
                late_hours = max(0.0, hour - late_from)
                carried[name, trip.id] = per_hour * (hour - first) + per_late_hour * late_hours
        never = max(first + horizon, calls[-1].delivers)
        unplanned[name] = per_hour * (never - first) + per_late_hour * max(0.0, never - late_from)
    return Surcharge(unplanned=unplanned, carried=carried)


def priority(
    problem: Problem, levels: Mapping[str, int], planning: PlanningSettings, worth: float
) -> Surcharge:
    """An order with priority outweighs all that it could displace: twice a route's lesser orders.

    One that cannot be in time pays part of that for a later trip, and so takes the first.
    """
    at_stake: dict[str, float] = defaultdict(float)
    by_level = defaultdict(list)
    for name, order in problem.orders.items():
        by_level[levels.get(name, 0)].append(order)
    weights, carried, reach = {}, {}, _calls_by_installation(problem)
    for rank, level in enumerate(sorted(by_level)):
        largest_route_total = max(
            (sum(at_stake[stop] for stop in route.stops) for route in problem.routes.values()), default=0
        )
        weight = min(
            2 * largest_route_total + dearest_change(planning, worth),
            MOST_PRIORITY_WEIGHT * worth * (rank + 1),
        )
        for order in by_level[level]:
            own = problem.unplanned_penalty(order)
            at_stake[order.installation] += own + (2 * weight if level else 0.0)
            if level:
                weights[order.id] = weight
                calls = _calls_for(problem, order, reach[order.installation])
                for turn, (trip, hour) in enumerate(calls):
                    if turn and hour > order.due:
                        carried[order.id, trip.id] = weight * turn / len(calls)
    return Surcharge(unplanned=weights, late=weights, carried=carried)


def with_term(problem: Problem, name: str, term: Surcharge) -> Problem:
    """The problem with one more surcharge, unless that is empty."""
    return problem if term == Surcharge() else replace(problem, surcharges={**problem.surcharges, name: term})


def _calls_for(problem: Problem, order: Order, calls: list[_Call]) -> list[_Call]:
    """Those of its installation's calls that the order is ready for, with its handling if that counts."""
    usable = [call for call in calls if order.is_ready_for(call.trip)]
    if problem.on_time == "arrival":
        return usable
    pace, work_hours = problem.installation(order.installation).handling_pace, problem.offshore_hours(order)
    return [_Call(trip, pace.finish(arrives, work_hours)) for trip, arrives in usable]


def _calls_by_installation(problem: Problem) -> defaultdict[str, list[_Call]]:
    reach = defaultdict(list)
    for trip in problem.schedule:
        route = problem.routes[trip.route]
        for stop, hours in zip(route.stops, accumulate(route.sail_hours), strict=False):
            reach[stop].append(_Call(trip, trip.opens + hours))
    return reach
