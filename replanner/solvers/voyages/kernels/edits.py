"""The elementary changes to a solution, and taking them back. None of them works out any times."""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.sailing import leg_hours, placing_penalty
from replanner.solvers.voyages.kernels.state import Chain, Changes, Solution


@inlined
def include(changes: Changes, index: int) -> bool:
    """Add it, and say whether it is new."""
    if changes.has[index]:
        return False
    changes.members[0] += 1
    changes.has[index], changes.members[changes.members[0]] = 1, index
    return True


@inlined
def count(changes: Changes) -> int:
    number: int = changes.members[0]
    return number


@inlined
def member(changes: Changes, number: int) -> int:
    index: int = changes.members[number + 1]
    return index


@inlined
def clear(changes: Changes) -> None:
    for number in range(count(changes)):
        changes.has[member(changes, number)] = 0
    changes.members[0] = 0


@kernel
def copy_trip(source: Solution, target: Solution, index: int) -> None:
    target.trips[index] = source.trips[index]
    for position in range(source.trips[index].calls + 1):
        target.calls[index, position] = source.calls[index, position]
    for hold in range(len(source.outbound)):
        target.outbound[index, hold] = source.outbound[index, hold]


@inlined
def touch_trip(chain: Chain, index: int) -> None:
    """Call it before any change to the trip."""
    if include(chain.touched_trips, index):
        copy_trip(chain.current, chain.saved, index)


@inlined
def _touch_order(chain: Chain, order: int) -> None:
    if include(chain.touched_orders, order):
        chain.saved.placings[order] = chain.current.placings[order]


@inlined
def rise(chain: Chain) -> float:
    """What the move under way has added to the objective."""
    total = 0.0
    for number in range(count(chain.touched_trips)):
        index = member(chain.touched_trips, number)
        total += chain.current.trips[index].cost - chain.saved.trips[index].cost
    for number in range(count(chain.touched_orders)):
        order = member(chain.touched_orders, number)
        total += chain.current.placings[order].penalty - chain.saved.placings[order].penalty
    return total


@kernel
def commit(chain: Chain) -> None:
    for number in range(count(chain.touched_trips)):
        include(chain.newer_trips, member(chain.touched_trips, number))
    for number in range(count(chain.touched_orders)):
        include(chain.newer_orders, member(chain.touched_orders, number))
    clear(chain.touched_trips)
    clear(chain.touched_orders)
    status = chain.status[0]
    if status.objective < status.best_objective - 1e-12 * abs(status.objective):
        status.best_objective = status.objective
        for number in range(count(chain.newer_trips)):
            copy_trip(chain.current, chain.best, member(chain.newer_trips, number))
        for number in range(count(chain.newer_orders)):
            order = member(chain.newer_orders, number)
            chain.best.placings[order] = chain.current.placings[order]
        clear(chain.newer_trips)
        clear(chain.newer_orders)


@kernel
def roll_back(chain: Chain) -> None:
    for number in range(count(chain.touched_trips)):
        index = member(chain.touched_trips, number)
        _unbook_all(chain, index)
        copy_trip(chain.saved, chain.current, index)
        chain.vessel_of[index] = chain.current.trips[index].vessel
        book(chain, index)
    for number in range(count(chain.touched_orders)):
        order = member(chain.touched_orders, number)
        chain.current.placings[order] = chain.saved.placings[order]
    clear(chain.touched_trips)
    clear(chain.touched_orders)


@kernel
def book(chain: Chain, index: int) -> None:
    """Note the trip's times at each place where it has cargo. That is also how moves find a place's trips."""
    trip = chain.current.trips[index]
    for position in range(trip.calls):
        call = chain.current.calls[index, position]
        if call.first_order != NONE:
            slot = _slot_of(chain, call.place, index)
            chain.booking_counts[call.place] = max(chain.booking_counts[call.place], slot + 1)
            booking = chain.bookings[call.place, slot]
            booking.trip, booking.vessel, booking.ends = index, trip.vessel, call.leaves
            booking.begins = call.turn if call.work_hours > TOLERANCE else math.inf


@inlined
def _slot_of(chain: Chain, place: int, index: int) -> int:
    slot = 0
    while slot < chain.booking_counts[place] and chain.bookings[place, slot].trip != index:
        slot += 1
    return slot


@inlined
def _unbook(chain: Chain, place: int, index: int) -> None:
    slot = _slot_of(chain, place, index)
    if slot < chain.booking_counts[place]:
        chain.booking_counts[place] -= 1
        chain.bookings[place, slot] = chain.bookings[place, chain.booking_counts[place]]


@inlined
def _unbook_all(chain: Chain, index: int) -> None:
    for position in range(chain.current.trips[index].calls):
        _unbook(chain, chain.current.calls[index, position].place, index)


@inlined
def position_of(chain: Chain, index: int, place: int) -> int:
    """NONE if the trip does not call there."""
    for position in range(chain.current.trips[index].calls):
        if chain.current.calls[index, position].place == place:
            return position
    return NONE


@inlined
def place_before(chain: Chain, index: int, position: int) -> int:
    return chain.current.calls[index, position - 1].place if position else chain.problem.trips[index].port


@inlined
def _measure_leg(chain: Chain, index: int, position: int) -> None:
    problem, vessel, call = (
        chain.problem,
        chain.current.trips[index].vessel,
        chain.current.calls[index, position],
    )
    if vessel != NONE:
        start = place_before(chain, index, position)
        call.leg_hours = leg_hours(problem, problem.trips[index], problem.vessels[vessel], start, call.place)


@kernel
def load(chain: Chain, order: int, index: int, position: int) -> None:
    """Put the order on the trip. If the call at `position` is not at its place, a new one goes before it."""
    touch_trip(chain, index)
    _touch_order(chain, order)
    trip, calls, row = chain.current.trips[index], chain.current.calls, chain.problem.orders[order]
    call, placing = calls[index, position], chain.current.placings[order]
    if call.place != row.place:
        trip.calls += 1
        for later in range(trip.calls, position, -1):
            calls[index, later] = calls[index, later - 1]
        call.place, call.first_order, call.work_hours = row.place, NONE, 0.0
        _measure_leg(chain, index, position)
        _measure_leg(chain, index, position + 1)
    placing.trip, placing.next_order, call.first_order = index, call.first_order, order
    placing.penalty = placing_penalty(chain.problem, order, index)
    call.work_hours += row.work_hours
    _count(chain, order, index, 1)


@kernel
def unload(chain: Chain, order: int) -> None:
    """A stop that has nothing left to do is passed by, unless the trip's stops are fixed."""
    placings, calls, row = chain.current.placings, chain.current.calls, chain.problem.orders[order]
    index = placings[order].trip
    touch_trip(chain, index)
    _touch_order(chain, order)
    trip, position = chain.current.trips[index], position_of(chain, index, row.place)
    call = calls[index, position]
    if call.first_order == order:
        call.first_order = placings[order].next_order
    else:
        before = call.first_order
        while placings[before].next_order != order:
            before = placings[before].next_order
        _touch_order(chain, before)
        placings[before].next_order = placings[order].next_order
    placings[order].trip, placings[order].penalty = NONE, row.unplanned_penalty
    call.work_hours -= row.work_hours
    _count(chain, order, index, -1)
    if call.first_order == NONE:
        call.work_hours = 0.0
        _unbook(chain, row.place, index)
        if not chain.problem.trips[index].fixed:
            for later in range(position, trip.calls):
                calls[index, later] = calls[index, later + 1]
            trip.calls -= 1
            _measure_leg(chain, index, position)


@inlined
def _count(chain: Chain, order: int, index: int, sign: int) -> None:
    trip = chain.current.trips[index]
    trip.orders += sign
    if chain.problem.orders[order].backload:
        trip.backloads += sign
    else:
        for hold in range(len(chain.problem.port_hours)):
            chain.current.outbound[index, hold] += sign * chain.problem.loads[order, hold]


@kernel
def set_vessel(chain: Chain, index: int, vessel: int) -> None:
    """Move the trip, with its cargo, to another vessel's trips or, with NONE, to nobody's."""
    touch_trip(chain, index)
    trip = chain.current.trips[index]
    _join(chain, trip.previous, trip.following)
    _unbook_all(chain, index)
    trip.vessel = chain.vessel_of[index] = vessel
    trip.previous, trip.following, trip.cost = NONE, NONE, 0.0
    if vessel == NONE:
        return
    previous, following = index - 1, index + 1
    while previous >= 0 and chain.vessel_of[previous] != vessel:
        previous -= 1
    while following < len(chain.vessel_of) and chain.vessel_of[following] != vessel:
        following += 1
    _join(chain, previous, index)
    _join(chain, index, following if following < len(chain.vessel_of) else NONE)
    trip.cost = math.inf
    for position in range(trip.calls + 1):
        _measure_leg(chain, index, position)


@inlined
def _join(chain: Chain, previous: int, following: int) -> None:
    if previous != NONE:
        touch_trip(chain, previous)
        chain.current.trips[previous].following = following
    if following != NONE:
        touch_trip(chain, following)
        chain.current.trips[following].previous = previous
