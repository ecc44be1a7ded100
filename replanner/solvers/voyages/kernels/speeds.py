"""Finds the cheapest speeds for a trip whose calls and start are given.

Fuel is convex in speed, so the best speed changes only at a call where something is just met: a deadline, a
closing or an opening. Each of those is a `Target`, and the best way from one to the next is one speed
throughout. Which targets to meet is then a shortest path.
"""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.paces import latest_start, next_change, rate_before
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.sailing import sail
from replanner.solvers.voyages.kernels.state import Chain

MOST_TARGETS = 14
MARGIN_HOURS = 2e-5
"""By which a target is met, so that it still is when the speeds are written out and read back."""
_NEAR_ENOUGH_HOURS = 1e-3
_MOST_TRIES = 5
_URGENT_SHARE = 0.5
"""Full speed is tried for an order that is late anyway, if its hour is worth this share of an hour's fuel."""


@kernel
def choose_speeds(chain: Chain, index: int, departs: float, latest_return: float) -> float:
    """Leave the trip sailed at its best speeds, and return its cost: infinite if it cannot be back."""
    trip = chain.current.trips[index]
    vessel, last = chain.problem.vessels[trip.vessel], trip.calls
    cost = sail(chain, index, 0, last, departs, vessel.best_stretch)
    is_back = trip.returns <= latest_return + TOLERANCE
    if vessel.least_stretch == vessel.most_stretch or (is_back and not trip.late and not trip.idle_hours):
        return cost if is_back else math.inf
    slowest = vessel.most_stretch if trip.idle_hours else vessel.best_stretch
    sail(chain, index, 0, last, departs, vessel.least_stretch)
    if trip.returns > latest_return + TOLERANCE:
        return math.inf
    for position in range(last):
        chain.soonest[position] = chain.current.calls[index, position].arrives
    cost = sail(chain, index, 0, last, departs, slowest)
    count = _list_targets(chain, index, departs, latest_return)
    if count == 2 and is_back and slowest == vessel.best_stretch:
        return cost
    _meet_targets(chain, index, count)
    return sail(chain, index, 0, last, departs, 0.0)


@inlined
def _list_targets(chain: Chain, index: int, departs: float, latest_return: float) -> int:
    """The departure, what lies between each call's soonest and present times, and the return."""
    problem, last = chain.problem, chain.current.trips[index].calls
    first, sailing_cost = chain.targets[0], problem.vessels[chain.current.trips[index].vessel].sailing_cost
    first.position, first.leaves, first.cost, count = NONE, departs, 0.0, 1
    for position in range(last):
        call = chain.current.calls[index, position]
        site, order, has_work = problem.places[call.place], call.first_order, call.work_hours > TOLERANCE
        while order != NONE:
            row = problem.orders[order]
            hour = row.due
            if problem.base[0].delivers_on_leaving and has_work and hour < call.leaves:
                hour = _arrival_to_finish(chain, call.place, call.work_hours, hour)
            if row.overdue_penalty > _URGENT_SHARE * sailing_cost:
                hour = max(hour, chain.soonest[position])
            if row.late_penalty > 0:
                count = _add_target(chain, count, position, hour, call.arrives)
            order = chain.current.placings[order].next_order
        change = next_change(problem.paces, site.first_pace, site.end_pace, chain.soonest[position])
        while has_work and change < site.end_pace and problem.paces[change].hour < call.leaves:
            hour = problem.paces[change].hour
            if problem.paces[change].rate < rate_before(problem.paces, site.first_pace, change):
                hour = _arrival_to_finish(chain, call.place, call.work_hours, hour)
                count = _add_target(chain, count, position, hour, call.arrives)
            else:
                count = _add_target(chain, count, position, hour - site.call_hours, math.inf)
            change += 1
        for slot in range(chain.booking_counts[call.place] if has_work and problem.base[0].has_queues else 0):
            other = chain.bookings[call.place, slot]
            if other.trip != index and other.begins < call.leaves:
                hour = _arrival_to_finish(chain, call.place, call.work_hours, other.begins)
                count = _add_target(chain, count, position, hour, call.arrives)
                count = _add_target(chain, count, position, other.ends - site.call_hours, math.inf)
    chain.targets[count].position, chain.targets[count].hour = last, latest_return
    return count + 1


@inlined
def _arrival_to_finish(chain: Chain, place: int, work_hours: float, hour: float) -> float:
    site = chain.problem.places[place]
    return (
        latest_start(chain.problem.paces, site.first_pace, site.end_pace, hour, work_hours) - site.call_hours
    )


@inlined
def _add_target(chain: Chain, count: int, position: int, hour: float, latest: float) -> int:
    if count + 1 >= MOST_TARGETS or not chain.soonest[position] - TOLERANCE <= hour < latest - TOLERANCE:
        return count
    chain.targets[count].position, chain.targets[count].hour = position, hour
    return count + 1


@inlined
def _meet_targets(chain: Chain, index: int, count: int) -> None:
    """Give each call the stretch that it has on the cheapest path through the targets."""
    trip, calls = chain.current.trips[index], chain.current.calls
    vessel = chain.problem.vessels[trip.vessel]
    for number in range(1, count):
        target = chain.targets[number]
        target.cost, slowest = math.inf, vessel.most_stretch if number + 1 < count else vessel.best_stretch
        target.previous, target.stretch = 0, vessel.least_stretch
        for earlier in range(number):
            source = chain.targets[earlier]
            if source.position < target.position and source.cost < target.cost:
                first = source.position + 1
                cost = source.cost + _meet(
                    chain, index, first, target.position, source.leaves, target.hour, slowest
                )
                if cost < target.cost:
                    target.cost, target.previous, target.leaves = cost, earlier, trip.returns
                    target.stretch = calls[index, first].stretch
    number = count - 1
    while number:
        target = chain.targets[number]
        number = target.previous
        for position in range(chain.targets[number].position + 1, target.position + 1):
            calls[index, position].stretch = target.stretch


@inlined
def _meet(
    chain: Chain, index: int, first: int, last: int, leaves: float, hour: float, slowest: float
) -> float:
    """Sail these calls just fast enough to reach the last by `hour`. Their cost is infinite if that fails."""
    fastest = chain.problem.vessels[chain.current.trips[index].vessel].least_stretch
    slope, at_stops = _calm_hours(chain, index, first, last)
    hours_left = hour - leaves - at_stops - MARGIN_HOURS
    if hours_left + 2 * MARGIN_HOURS < slope * fastest:
        return math.inf
    # This is exact in calm weather with no waits. Otherwise it is too slow, and secant steps follow.
    stretch, in_time, before, early_before = max(fastest, min(slowest, hours_left / slope)), fastest, 0.0, 0.0
    for tried in range(_MOST_TRIES + 1):
        cost = sail(chain, index, first, last, leaves, stretch)
        early = hour - chain.current.calls[index, last].arrives
        if early >= 0.5 * MARGIN_HOURS or (stretch == fastest and early >= -TOLERANCE):
            if not tried or early <= _NEAR_ENOUGH_HOURS or tried == _MOST_TRIES:
                return cost
            in_time = stretch
        elif stretch == fastest:
            break
        else:
            slowest = stretch
        if tried and stretch != before:
            slope = max(TOLERANCE, (early_before - early) / (stretch - before))
        before, early_before, stretch = stretch, early, max(fastest, stretch + (early - MARGIN_HOURS) / slope)
        if tried + 1 == _MOST_TRIES:
            stretch = in_time
        elif not in_time <= stretch < slowest:
            stretch = 0.5 * (in_time + slowest)
    return math.inf


@inlined
def _calm_hours(chain: Chain, index: int, first: int, last: int) -> tuple[float, float]:
    """Up to the arrival at the last call: those of sailing at the usual speed, and those at the stops."""
    sailing, at_stops = TOLERANCE, 0.0
    for position in range(first, last + 1):
        call = chain.current.calls[index, position]
        sailing += call.leg_hours
        if position < last and call.work_hours > TOLERANCE:
            at_stops += call.work_hours + chain.problem.places[call.place].call_hours
    return sailing, at_stops
