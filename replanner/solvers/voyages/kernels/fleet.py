"""Gives trips their vessels, and takes off the cargo that then does not fit."""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.random_draws import uniform
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.edits import place_before, set_vessel, unload
from replanner.solvers.voyages.kernels.sailing import fill_aboard, leg_cost, leg_hours
from replanner.solvers.voyages.kernels.state import Chain
from replanner.solvers.voyages.kernels.timing import (
    back_for,
    may_wait,
    ready_for,
    retime,
    retime_as_it_is,
    time_trip,
)

ANY_HOLD = -1
_SPREAD = 0.5


@kernel
def take_off(chain: Chain, order: int) -> None:
    """Unload the order, and list it among those that wait to be inserted."""
    unload(chain, order)
    status = chain.status[0]
    if status.waiting < len(chain.waiting):
        chain.waiting[status.waiting].index, chain.waiting[status.waiting].position = order, 1
        status.waiting += 1


@kernel
def release(chain: Chain, index: int) -> None:
    """Take the trip's vessel away, and give the vessel's other trips the time that this frees."""
    trip = chain.current.trips[index]
    previous, following = trip.previous, trip.following
    set_vessel(chain, index, NONE)
    if previous != NONE or may_wait(chain, following):
        retime(chain, previous if previous != NONE else following)


@kernel
def close(chain: Chain, index: int) -> None:
    """The trip does not sail."""
    for position in range(chain.current.trips[index].calls - 1, -1, -1):
        empty_call(chain, index, position, True)
    release(chain, index)


@kernel
def empty_call(chain: Chain, index: int, position: int, with_required: bool) -> None:
    order = chain.current.calls[index, position].first_order
    while order != NONE:
        following = chain.current.placings[order].next_order
        if with_required or chain.problem.orders[order].required_trip == NONE:
            take_off(chain, order)
        order = following


@kernel
def assign(chain: Chain, index: int, vessel: int, sheds: bool) -> bool:
    """Give a trip with no vessel this one. If it `sheds`, cargo comes off it and off the trip before."""
    set_vessel(chain, index, vessel)
    previous = chain.current.trips[index].previous
    while previous != NONE and not time_trip(chain, previous, back_for(chain, index)):
        if not (sheds and shed_one(chain, previous, ANY_HOLD, _SPREAD)):
            return False
    return make_fit(chain, index) if sheds else retime(chain, index)


@kernel
def make_fit(chain: Chain, index: int) -> bool:
    """Take cargo off the trip until it is feasible. False if even that does not do."""
    problem, trip = chain.problem, chain.current.trips[index]
    features, position = problem.vessels[trip.vessel].features, trip.calls - 1
    while position >= 0:
        order = chain.current.calls[index, position].first_order
        while order != NONE:
            following = chain.current.placings[order].next_order
            if problem.orders[order].needs & ~features:
                take_off(chain, order)
            order = following
        position -= 1
    for hold in range(len(problem.port_hours)):
        while _peak(chain, index, hold) > problem.capacity[trip.vessel, hold] + TOLERANCE:
            if not shed_one(chain, index, hold, _SPREAD):
                return False
    if retime_as_it_is(chain, index, math.inf):
        return True
    while not retime(chain, index):
        if not shed_one(chain, index, ANY_HOLD, _SPREAD):
            return False
    return True


@inlined
def _peak(chain: Chain, index: int, hold: int) -> float:
    outbound: float = chain.current.outbound[index, hold]
    return fill_aboard(chain, index, hold) if chain.current.trips[index].backloads else outbound


@kernel
def shed_one(chain: Chain, index: int, hold: int, spread: float) -> bool:
    """Take off an order that gains little for its size. The wider the `spread`, the more chance decides."""
    problem, calls, chosen, least = chain.problem, chain.current.calls, NONE, math.inf
    for position in range(chain.current.trips[index].calls):
        call = calls[index, position]
        order, call_hours = call.first_order, 0.0
        if (
            order != NONE
            and chain.current.placings[order].next_order == NONE
            and not problem.trips[index].fixed
        ):
            vessel, after = problem.vessels[chain.current.trips[index].vessel], calls[index, position + 1]
            direct = leg_hours(
                problem, problem.trips[index], vessel, place_before(chain, index, position), after.place
            )
            call_hours = problem.places[call.place].call_hours + max(
                0.0, call.leg_hours + after.leg_hours - direct
            )
        while order != NONE:
            row, placing = problem.orders[order], chain.current.placings[order]
            if row.required_trip == NONE and (hold == ANY_HOLD or problem.loads[order, hold] > 0):
                key = uniform(chain.rng)
                if spread < math.inf:
                    gain = (
                        row.unplanned_penalty - placing.penalty - row.late_penalty * (call.arrives > row.due)
                    )
                    key = gain / (row.size + call_hours) * (1 + spread * key)
                if key < least:
                    chosen, least = order, key
            order = placing.next_order
    if chosen != NONE:
        take_off(chain, chosen)
    return chosen != NONE


@kernel
def choose_vessel(chain: Chain, index: int, hours: float, order: int, sheds: bool) -> int:
    """A good vessel, by chance not always the best, for a trip of so many hours with that order, or NONE.

    Unless it `sheds`, only one that may have the time without any cargo coming off.
    """
    problem, row, base = chain.problem, chain.problem.trips[index], chain.problem.base[0]
    find_gaps(chain, index)
    chosen, least = NONE, math.inf
    for number in range(len(problem.vessels)):
        vessel, gap = problem.vessels[number], chain.gaps[number]
        if gap.trips >= vessel.max_trips or vessel.eta > row.last_start + TOLERANCE:
            continue
        ready, until = (
            ready_for(chain, number, gap.previous),
            min(vessel.hired_until, back_for(chain, gap.following)),
        )
        starts = min(max(ready, row.first_start), row.last_start)
        if gap.previous != NONE:
            ready -= chain.current.calls[gap.previous, chain.current.trips[gap.previous].calls].recoverable
        soonest = min(max(ready, row.first_start), row.last_start)
        lost = max(0.0, ready - row.last_start) + max(0.0, soonest + hours * vessel.least_stretch - until)
        if (lost > TOLERANCE and not sheds) or until < soonest or not _can_carry(chain, number, order):
            continue
        if chain.status[0].opening_share < 1:
            lost += _likely_lost_hours(chain, index, gap.previous, starts, until)
        cost = leg_cost(vessel, hours * vessel.best_stretch, vessel.best_stretch) + lost * base.hour_worth
        cost = (cost + problem.vessel_penalty[index, number]) * (1 + 0.3 * uniform(chain.rng))
        if cost < least:
            chosen, least = number, cost
    chain.status[0].steps += 0.02 * (len(problem.vessels) + len(problem.trips) / 4)
    return chosen


@inlined
def _likely_lost_hours(chain: Chain, index: int, previous: int, starts: float, until: float) -> float:
    """The hours that the trip and the one before would lack, were both full."""
    row = chain.problem.trips[index]
    lost = max(0.0, starts + row.likely_hours - until)
    if previous != NONE:
        before = chain.problem.trips[previous]
        lost += max(0.0, before.first_start + before.likely_hours - row.last_start)
    return lost


@inlined
def _can_carry(chain: Chain, vessel: int, order: int) -> bool:
    if order == NONE:
        return True
    for hold in range(len(chain.problem.port_hours)):
        if chain.problem.loads[order, hold] > chain.problem.capacity[vessel, hold] + TOLERANCE:
            return False
    return not chain.problem.orders[order].needs & ~chain.problem.vessels[vessel].features


@kernel
def find_gaps(chain: Chain, index: int) -> None:
    """Fill `chain.gaps`: where the trip would come among each vessel's other trips."""
    for vessel in range(len(chain.gaps)):
        gap = chain.gaps[vessel]
        gap.previous, gap.following, gap.trips = NONE, NONE, 0
    for other in range(len(chain.vessel_of)):
        if other != index and chain.vessel_of[other] != NONE:
            gap = chain.gaps[chain.vessel_of[other]]
            gap.trips += 1
            if other < index:
                gap.previous = other
            elif gap.following == NONE:
                gap.following = other
