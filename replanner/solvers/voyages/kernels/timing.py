"""Gives a changed trip its start and speeds, and then does so for the trips of its vessel that it moves."""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.paces import next_change, rate_before
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.edits import book, touch_trip
from replanner.solvers.voyages.kernels.sailing import leg_penalty, loading_hours, note_margins, sail
from replanner.solvers.voyages.kernels.speeds import MARGIN_HOURS, choose_speeds
from replanner.solvers.voyages.kernels.state import Chain

_MOST_STARTS = 12
_WAYS_TO_YIELD = 5


@kernel
def retime(chain: Chain, index: int) -> bool:
    """Whether the trip and its vessel's later ones are feasible. The one before hurries if that pays."""
    trip, row = chain.current.trips[index], chain.problem.trips[index]
    is_feasible = _retime_onwards(chain, index)
    is_held_up = trip.previous != NONE and trip.earliest > row.first_start and may_wait(chain, index)
    if not is_held_up or (is_feasible and not trip.late):
        return is_feasible
    trip.earliest = math.inf  # So that it is timed again, even if the trip before does not change.
    return _retime_onwards(chain, trip.previous)


@inlined
def may_wait(chain: Chain, index: int) -> bool:
    return index != NONE and chain.problem.trips[index].first_start < chain.problem.trips[index].last_start


@inlined
def ready_for(chain: Chain, vessel: int, previous: int) -> float:
    if previous == NONE:
        return chain.problem.vessels[vessel].eta
    return chain.current.trips[previous].returns + chain.problem.base[0].turnaround_hours


@inlined
def back_for(chain: Chain, following: int) -> float:
    """The hour by which a vessel must be back, to take that trip at all."""
    if following == NONE:
        return math.inf
    return chain.problem.trips[following].last_start - chain.problem.base[0].turnaround_hours


@kernel
def _retime_onwards(chain: Chain, index: int) -> bool:
    """Where the next window may wait, the trip can keep it waiting or hurry. A few returns are tried."""
    trips, turnaround = chain.current.trips, chain.problem.base[0].turnaround_hours
    following, vessel = trips[index].following, chain.problem.vessels[trips[index].vessel]
    limit = best_limit = back_for(chain, following)
    if not may_wait(chain, following):
        return time_trip(chain, index, limit)
    planned, soonest, least = trips[following].starts, chain.problem.trips[following].first_start, math.inf
    for way in range(_WAYS_TO_YIELD):
        cost = _time_in_turn(chain, index, limit)
        if cost < least:
            least, best_limit = cost, limit
        if way == 0:
            is_fine = cost < math.inf and trips[following].earliest <= soonest
            if is_fine or trips[index].cost == math.inf or vessel.least_stretch == vessel.most_stretch:
                return cost < math.inf
            departs = trips[index].earliest + trips[index].departs - trips[index].starts
            sail(chain, index, 0, trips[index].calls, departs, vessel.least_stretch)
            soonest = max(soonest, trips[index].returns + turnaround)
            limit = max(planned, soonest) - turnaround
        elif way == 1:
            limit = soonest - turnaround
        elif way == 2:
            # Having hurried, it may give back the time that the next trip does not need.
            first = chain.current.calls[following, 0]
            limit += max(0.0, min(first.slack, first.spare) - MARGIN_HOURS) if cost < math.inf else 0.0
            limit = min(limit, back_for(chain, following))
        else:
            limit = best_limit
    return cost < math.inf


@inlined
def _time_in_turn(chain: Chain, index: int, limit: float) -> float:
    """The cost of the trip, if it is back by `limit`, and of all its vessel's later ones."""
    trips, total, must_time = chain.current.trips, 0.0, True
    while index != NONE:
        if must_time and not time_trip(chain, index, limit):
            return math.inf
        total, index = total + trips[index].cost, trips[index].following
        if index != NONE:
            limit, must_time = back_for(chain, trips[index].following), trips[index].cost == math.inf
            must_time |= may_wait(chain, index) and _earliest(chain, index) != trips[index].earliest
    return total


@inlined
def _earliest(chain: Chain, index: int) -> float:
    trip, row = chain.current.trips[index], chain.problem.trips[index]
    ready = ready_for(chain, trip.vessel, trip.previous)
    return ready if ready > row.first_start + TOLERANCE else row.first_start


@kernel
def time_trip(chain: Chain, index: int, limit: float) -> bool:
    """Give one trip its best start and speeds for being back by `limit`, or else an infinite cost."""
    touch_trip(chain, index)
    trip = chain.current.trips[index]
    trip.earliest, trip.clashes, trip.kept_speeds = _earliest(chain, index), False, False
    while True:
        trip.cost = _choose_start(chain, index, limit)
        if trip.cost < math.inf:
            break
        if trip.clashes or not trip.may_clash:
            return False
        trip.clashes = True
    _record(chain, index)
    return True


@kernel
def retime_as_it_is(chain: Chain, index: int, most_cost: float) -> bool:
    """Whether the trip can keep its start and speeds, for at most this cost. If not, it must be timed again.

    That is far quicker than choosing them, which can wait until the move has made all its changes.
    """
    trip = chain.current.trips[index]
    if trip.cost == math.inf or trip.clashes:
        return False
    touch_trip(chain, index)
    vessel, loading = chain.problem.vessels[trip.vessel], loading_hours(chain, index, NONE)
    trip.departs, limit = trip.starts + loading, trip.latest_return
    trip.cost = sail(chain, index, 0, trip.calls, trip.departs, 0.0) + loading * vessel.hire_cost
    if trip.following != NONE:
        limit = min(
            limit, chain.current.trips[trip.following].starts - chain.problem.base[0].turnaround_hours
        )
    if trip.returns > limit + TOLERANCE:
        return False
    is_free_to_choose = may_wait(chain, index) or may_wait(chain, trip.following)
    trip.kept_speeds = is_free_to_choose or vessel.least_stretch < vessel.most_stretch
    _record(chain, index)
    return trip.cost <= most_cost


@kernel
def _record(chain: Chain, index: int) -> None:
    """Complete the cost of a trip that has just been sailed, and note what later changes need to know."""
    problem, trip, row = chain.problem, chain.current.trips[index], chain.problem.trips[index]
    trip.cost += problem.vessel_penalty[index, trip.vessel] + trip.clashes * problem.base[0].clash_penalty
    start = row.port
    for position in range(trip.calls + 1 if row.published_stops != NONE else 0):
        end = chain.current.calls[index, position].place
        trip.cost, start = trip.cost + leg_penalty(problem, row, start, end), end
    note_margins(chain, index)
    book(chain, index)


@inlined
def _choose_start(chain: Chain, index: int, limit: float) -> float:
    """Try the earliest start, and then each later one that may be cheaper. Of equals, the first is kept."""
    trip, last_start = chain.current.trips[index], chain.problem.trips[index].last_start
    vessel, calls = chain.problem.vessels[trip.vessel], chain.current.calls
    loading, starts, least = loading_hours(chain, index, NONE), trip.earliest, math.inf
    outage, is_sailed = vessel.first_outage, False
    for _ in range(_MOST_STARTS):
        while outage < vessel.end_outage and chain.problem.outages[outage].begins <= starts + TOLERANCE:
            starts, outage = max(starts, chain.problem.outages[outage].ends), outage + 1
        if starts > last_start + TOLERANCE:
            break
        starts, has_outage = min(starts, last_start), outage < vessel.end_outage
        until = min(vessel.hired_until, chain.problem.outages[outage].begins if has_outage else math.inf)
        cost = choose_speeds(chain, index, starts + loading, min(limit, until))
        is_sailed = cost < least - TOLERANCE
        if is_sailed:
            least, trip.starts, trip.departs = cost, starts, starts + loading
            trip.latest_return = min(until, back_for(chain, trip.following))
            for position in range(trip.calls + 1):
                chain.stretches[position] = calls[index, position].stretch
        if starts == last_start:
            break
        later = math.inf
        if cost < math.inf and (trip.idle_hours or trip.late or _has_weather(chain)):
            later, is_sailed = min(last_start, starts + _useful_delay(chain, index, starts + loading)), False
        starts = min(later, chain.problem.outages[outage].ends) if has_outage else later
        if starts > last_start:
            break
    if least < math.inf and not is_sailed:
        _sail_as_noted(chain, index)
    return least + loading * vessel.hire_cost


@inlined
def _sail_as_noted(chain: Chain, index: int) -> None:
    trip = chain.current.trips[index]
    for position in range(trip.calls + 1):
        chain.current.calls[index, position].stretch = chain.stretches[position]
    sail(chain, index, 0, trip.calls, trip.departs, 0.0)


@inlined
def _has_weather(chain: Chain) -> bool:
    return chain.problem.base[0].first_pace < chain.problem.base[0].end_pace


@inlined
def _useful_delay(chain: Chain, index: int, departs: float) -> float:
    """The least delay in port that spares a wait at sea or slow sailing, or uses up an order's slack."""
    problem, trip, base = chain.problem, chain.current.trips[index], chain.problem.base[0]
    sail(chain, index, 0, trip.calls, departs, problem.vessels[trip.vessel].best_stretch)
    delay, least = math.inf, 100 * MARGIN_HOURS
    for position in range(trip.calls):
        call = chain.current.calls[index, position]
        if call.spare > least:
            site = problem.places[call.place]
            change = next_change(problem.paces, site.first_pace, site.end_pace, call.turn)
            while change < site.end_pace and rate_before(problem.paces, site.first_pace, change):
                change += 1
            is_queue = call.turn > call.arrives + site.call_hours + least or change == site.end_pace
            delay = call.spare if is_queue else problem.paces[change].hour - call.turn
            break
    change = next_change(problem.paces, base.first_pace, base.end_pace, departs + least)
    while change < base.end_pace and problem.paces[change].rate <= rate_before(
        problem.paces, base.first_pace, change
    ):
        change += 1
    if change < base.end_pace and (
        change == base.first_pace or problem.paces[change - 1].hour < trip.returns
    ):
        delay = min(delay, problem.paces[change].hour - departs)
    if delay == math.inf:
        return delay
    note_margins(chain, index)
    slack = chain.current.calls[index, 0].slack - MARGIN_HOURS
    return min(delay, slack) if slack > least else delay
