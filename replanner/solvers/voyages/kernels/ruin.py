"""The first half of a move. Each kind starts from one order, and says whether it left the trips feasible."""

import math

from numpy import int64

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.random_draws import between, uniform
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.edits import position_of
from replanner.solvers.voyages.kernels.estimates import has_room, may_take
from replanner.solvers.voyages.kernels.fleet import (
    ANY_HOLD,
    assign,
    choose_vessel,
    close,
    empty_call,
    find_gaps,
    make_fit,
    release,
    shed_one,
    take_off,
)
from replanner.solvers.voyages.kernels.insertion import TOUCHED_TRIPS, insert, open_with
from replanner.solvers.voyages.kernels.state import Chain, MoveSettings
from replanner.solvers.voyages.kernels.timing import back_for, ready_for

_LONGEST_STRING = 10
_MOST_ORDERS = 4
_SAME_HOLD_SHARE = 0.7
_WIDE_SPREAD = 1.0
_TRIES = 6


@kernel
def remove_strings(chain: Chain, settings: MoveSettings, place: int, spared: int) -> bool:
    """Runs of calls about a place, each from another trip (Christiaens and Vanden Berghe, 2020)."""
    left = 1 + int(2 * settings.mean_calls * uniform(chain.rng))
    for near in range(len(chain.problem.neighbours)):
        other = chain.problem.neighbours[place, near]
        if not chain.booking_counts[other]:
            continue
        index = chain.bookings[other, between(chain.rng, 0, chain.booking_counts[other])].trip
        if index in (NONE, spared) or chain.current.trips[index].orders < _orders_before(chain, index):
            continue
        calls, position = chain.current.trips[index].calls, position_of(chain, index, other)
        length = between(chain.rng, 1, min(calls, left, _LONGEST_STRING) + 1)
        first = between(chain.rng, max(0, position - length + 1), min(position, calls - length) + 1)
        with_required = not chain.problem.trips[index].fixed and uniform(chain.rng) < 0.5
        for position in range(first + length - 1, first - 1, -1):
            empty_call(chain, index, position, with_required)
        if not make_fit(chain, index):
            return False
        left -= length
        if left <= 0:
            break
    return True


@inlined
def _orders_before(chain: Chain, index: int) -> int:
    return chain.saved.trips[index].orders if chain.touched_trips.has[index] else 0


@inlined
def remove_orders(chain: Chain, settings: MoveSettings, order: int) -> bool:
    """A few orders from a trip that could take this one, which often gets the first choice of the room."""
    own, index = chain.current.placings[order].trip, some_trip(chain, order, True)
    row, is_favoured = chain.problem.orders[order], uniform(chain.rng) < 0.5
    hold = row.hold if uniform(chain.rng) < _SAME_HOLD_SHARE else ANY_HOLD
    spread = _WIDE_SPREAD if uniform(chain.rng) < settings.greed else math.inf
    if own != NONE and row.required_trip == NONE:
        take_off(chain, order)
    for turn in range(2):
        trip = index if turn else own
        if trip == NONE or (trip == index and not turn):
            continue
        for _ in range(int((_MOST_ORDERS + turn) * uniform(chain.rng) ** 2)):
            shed_one(chain, trip, hold, spread)
        while (
            turn
            and is_favoured
            and not has_room(chain, order, trip)
            and shed_one(chain, trip, row.hold, spread)
        ):
            pass
        if not make_fit(chain, trip):
            return False
        if turn and is_favoured and own == NONE:
            insert(chain, order, TOUCHED_TRIPS)
    return True


@kernel
def some_trip(chain: Chain, order: int, sailing: bool) -> int:
    """A random one that may take the order, among those that sail or those that do not; or NONE."""
    problem, place = chain.problem, chain.problem.orders[order].place
    site = problem.places[place]
    own = site.end_trip - site.first_trip
    for _ in range(_TRIES if own + len(problem.free_trips) else 0):
        number = between(chain.rng, 0, own + len(problem.free_trips))
        index = (
            problem.trips_calling[site.first_trip + number]
            if number < own
            else problem.free_trips[number - own]
        )
        near = problem.neighbours[place, int(min(4, len(problem.neighbours)) * uniform(chain.rng) ** 2)]
        if sailing and number >= own and chain.booking_counts[near] and uniform(chain.rng) < 0.8:
            index = chain.bookings[near, between(chain.rng, 0, chain.booking_counts[near])].trip
        if index != NONE and (chain.vessel_of[index] != NONE) == sailing and may_take(chain, order, index):
            return int(index)
    return NONE


@inlined
def open_trip(chain: Chain, settings: MoveSettings, order: int) -> bool:
    """An idle trip sails with this order, at any cost. Cargo nearby, or from its old trip, may follow."""
    index, own = some_trip(chain, order, False), chain.current.placings[order].trip
    if index == NONE:
        return False
    if own != NONE and chain.problem.trips[own].required_vessel == NONE and uniform(chain.rng) < 0.4:
        close(chain, own)
    elif own != NONE:
        take_off(chain, order)
        if not make_fit(chain, own):
            return False
    if not open_with(chain, order, index, math.inf):
        return False
    return remove_strings(chain, settings, chain.problem.orders[order].place, index)


@inlined
def close_trip(chain: Chain, settings: MoveSettings, order: int) -> bool:
    index = chain.current.placings[order].trip
    if index == NONE or chain.problem.trips[index].required_vessel != NONE:
        return False
    close(chain, index)
    return uniform(chain.rng) < 0.5 or remove_strings(
        chain, settings, chain.problem.orders[order].place, index
    )


@inlined
def change_vessel(chain: Chain) -> bool:
    """A trip takes another vessel. That vessel's trips that are in the way take its own, or a third."""
    problem = chain.problem
    index, vessel = between(chain.rng, 0, len(problem.trips)), between(chain.rng, 0, len(problem.vessels))
    own, row = chain.vessel_of[index], problem.trips[index]
    if (
        vessel == own
        or row.required_vessel != NONE
        or problem.vessels[vessel].eta > row.last_start + TOLERANCE
    ):
        return False
    moving = (
        _list_tails(chain, index, vessel)
        if own != NONE and uniform(chain.rng) < 0.4
        else _list_in_way(chain, index, vessel)
    )
    for number in range(moving):
        if problem.trips[chain.moving[number]].required_vessel != NONE:
            return False
    for number in range(moving - 1, -1, -1):
        other = chain.moving[number]
        chain.moving[moving + number] = vessel if chain.vessel_of[other] == own else own
        release(chain, other)
    for number in range(moving):
        other, wanted = chain.moving[number], chain.moving[moving + number]
        trip = chain.current.trips[other]
        if number and (wanted == NONE or not _is_free(chain, other, wanted)):
            wanted = choose_vessel(chain, other, trip.returns - trip.starts, NONE, True)
        elif not _is_free(chain, other, wanted):
            return False
        if wanted == NONE or not assign(chain, other, wanted, True):
            if not number:
                return False
            close(chain, other)
    return True


@inlined
def _is_free(chain: Chain, index: int, vessel: int) -> bool:
    """Whether the vessel has a trip to spare, and its trip before is not still in port."""
    find_gaps(chain, index)
    gap, row, last_start = (
        chain.gaps[vessel],
        chain.problem.vessels[vessel],
        chain.problem.trips[index].last_start,
    )
    is_in = row.eta <= last_start + TOLERANCE
    is_out = gap.previous == NONE or chain.problem.trips[gap.previous].first_start < last_start
    return is_in and is_out and gap.trips < row.max_trips


@inlined
def _list_tails(chain: Chain, index: int, vessel: int) -> int:
    """The trip and its vessel's later ones, and those of the other vessel that are not over by then."""
    chain.moving[0], moving, starts = index, 1, chain.problem.trips[index].last_start
    for other in range(len(chain.vessel_of)):
        is_later = other > index and chain.vessel_of[other] in (vessel, int64(chain.vessel_of[index]))
        if is_later or (chain.vessel_of[other] == vessel and ready_for(chain, vessel, other) > starts):
            chain.moving[moving], moving = other, moving + 1
    return moving


@inlined
def _list_in_way(chain: Chain, index: int, vessel: int) -> int:
    """The trip, and the vessel's trips that overlap it. A slight overlap may be mended by shedding cargo."""
    find_gaps(chain, index)
    gap, row, trip = chain.gaps[vessel], chain.problem.trips[index], chain.current.trips[index]
    hours = trip.returns - trip.starts if trip.vessel != NONE else row.likely_hours
    chain.moving[0], moving, tolerated = index, 1, 0.5 * hours * uniform(chain.rng) ** 2
    if gap.previous != NONE and ready_for(chain, vessel, gap.previous) > row.last_start + tolerated:
        chain.moving[moving], moving = gap.previous, moving + 1
    if gap.following != NONE and row.first_start + hours > back_for(chain, gap.following) + tolerated:
        chain.moving[moving], moving = gap.following, moving + 1
    if moving == 1 and gap.trips >= chain.problem.vessels[vessel].max_trips > 0:
        takes_previous = gap.following == NONE or (gap.previous != NONE and uniform(chain.rng) < 0.5)
        chain.moving[1], moving = gap.previous if takes_previous else gap.following, 2
    return moving
