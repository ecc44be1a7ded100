"""Puts one order where it costs least, if that is less than leaving it out."""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.random_draws import between, uniform
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.edits import (
    clear,
    count,
    include,
    load,
    member,
    position_of,
    rise,
    unload,
)
from replanner.solvers.voyages.kernels.estimates import added_cost, has_room, list_options, may_take
from replanner.solvers.voyages.kernels.fleet import assign, choose_vessel, release
from replanner.solvers.voyages.kernels.sailing import placing_penalty
from replanner.solvers.voyages.kernels.state import Chain
from replanner.solvers.voyages.kernels.timing import retime, retime_as_it_is

TOUCHED_TRIPS, NEARBY_TRIPS, ALL_TRIPS = 0, 1, 2
"""How widely to look. An order that was unplanned before a move can only have gained by what it touched."""
_FEW_TRIPS = 12
_NEAR_PLACES, _RANDOM_TRIPS = 6, 4
_MOST_OFFERS = 256


@kernel
def insert(chain: Chain, order: int, breadth: int) -> bool:
    row, status = chain.problem.orders[order], chain.status[0]
    most = row.unplanned_penalty if row.required_trip == NONE else math.inf
    _list_trips(chain, order, breadth)
    status.options, status.idle_trip, status.idle_key = 0, NONE, most
    for number in range(count(chain.seen_trips)):
        index = member(chain.seen_trips, number)
        if not may_take(chain, order, index):
            continue
        if chain.vessel_of[index] == NONE:
            _note_idle(chain, order, index)
        elif has_room(chain, order, index) and chain.current.trips[index].cost < math.inf:
            list_options(chain, order, index, most)
    status.steps += 0.2 + 0.04 * count(chain.seen_trips)
    clear(chain.seen_trips)
    index, position, least = NONE, 0, most
    for number in range(status.options):
        option = chain.options[number]
        if option.key >= least:
            break
        cost = option.penalty + added_cost(chain, order, option.index, option.position)
        if cost < least:
            index, position, least = option.index, option.position, cost
    if (
        status.idle_trip != NONE
        and status.idle_key < least
        and open_with(chain, order, status.idle_trip, least)
    ):
        return True
    return index != NONE and _try_load(chain, order, index, position, least, most)


@inlined
def _list_trips(chain: Chain, order: int, breadth: int) -> None:
    problem, place = chain.problem, chain.problem.orders[order].place
    for number in range(count(chain.touched_trips)):
        include(chain.seen_trips, member(chain.touched_trips, number))
    if breadth == TOUCHED_TRIPS:
        return
    for number in range(problem.places[place].first_trip, problem.places[place].end_trip):
        include(chain.seen_trips, problem.trips_calling[number])
    is_few = len(problem.free_trips) <= (_MOST_OFFERS if breadth == ALL_TRIPS else _FEW_TRIPS)
    for number in range(
        len(problem.free_trips) if is_few else _MOST_OFFERS if breadth == ALL_TRIPS else _RANDOM_TRIPS
    ):
        include(
            chain.seen_trips,
            problem.free_trips[number if is_few else between(chain.rng, 0, len(problem.free_trips))],
        )
    for near in range(0 if is_few else min(_NEAR_PLACES, len(problem.neighbours))):
        other = problem.neighbours[place, near]
        for slot in range(chain.booking_counts[other]):
            if chain.bookings[other, slot].trip != NONE:
                include(chain.seen_trips, chain.bookings[other, slot].trip)


@inlined
def _lone_hours(chain: Chain, order: int, index: int) -> float:
    """About how long the trip would take with only this order."""
    row, trip = chain.problem.orders[order], chain.problem.trips[index]
    return row.work_hours + (trip.route_hours if trip.fixed else chain.problem.places[row.place].round_hours)


@inlined
def _note_idle(chain: Chain, order: int, index: int) -> None:
    problem, status, row = chain.problem, chain.status[0], chain.problem.orders[order]
    out_hours = 0.4 * problem.places[row.place].round_hours
    key = placing_penalty(problem, order, index) + row.late_penalty * (
        problem.trips[index].first_start + out_hours > row.due
    )
    sailing = _lone_hours(chain, order, index) - row.work_hours
    key += (
        status.opening_share * sailing * problem.base[0].least_hourly_cost * (0.7 + 0.3 * uniform(chain.rng))
    )
    if key < status.idle_key:
        status.idle_trip, status.idle_key = index, key


@kernel
def open_with(chain: Chain, order: int, index: int, most: float) -> bool:
    """Have an idle trip sail with this order, if some vessel can take it for less than `most`."""
    vessel = choose_vessel(chain, index, 0.8 * _lone_hours(chain, order, index), order, most == math.inf)
    if vessel == NONE:
        return False
    trip, before, unplanned = chain.current.trips[index], rise(chain), chain.current.placings[order].penalty
    if assign(chain, index, vessel, most == math.inf) and has_room(chain, order, index):
        load(chain, order, index, max(0, position_of(chain, index, chain.problem.orders[order].place)))
        if retime(chain, index):
            shared = (1 - chain.status[0].opening_share) * trip.running
            if rise(chain) - before + unplanned - shared < most:
                return True
        unload(chain, order)
    release(chain, index)
    return False


@inlined
def _try_load(chain: Chain, order: int, index: int, position: int, estimate: float, most: float) -> bool:
    """The estimate may have been wrong, where speeds rise or the vessel's next trip must wait."""
    trip, placing = chain.current.trips[index], chain.current.placings[order]
    cost, unplanned = trip.cost, placing.penalty
    load(chain, order, index, position)
    if retime_as_it_is(chain, index, (cost + estimate - placing.penalty) + TOLERANCE * (1 + cost)):
        return True
    before = rise(chain) - (trip.cost - cost) - (placing.penalty - unplanned)
    if retime(chain, index) and rise(chain) - before + unplanned < most + TOLERANCE:
        return True
    unload(chain, order)
    retime(chain, index)
    return False
