"""The second half of a move: inserts the orders that came off, and unplanned ones that may now fit."""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.random_draws import between, uniform
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.edits import clear, count, include, member, position_of
from replanner.solvers.voyages.kernels.estimates import keep_least, may_take
from replanner.solvers.voyages.kernels.fleet import release
from replanner.solvers.voyages.kernels.insertion import NEARBY_TRIPS, TOUCHED_TRIPS, insert
from replanner.solvers.voyages.kernels.sailing import placing_penalty
from replanner.solvers.voyages.kernels.state import Chain, MoveSettings

_UNPLANNED_TRIED = 6
"""And half as many more as came off."""
_NOISE = 0.3
"""The most by which chance changes an order's worth in a ranking, as a share of it."""
_NEAR_PLACES, _RANDOM_PLACES = 8, 3
_NEW_STOP_HOURS = 1.0
"""A guess at a detour, for ranking only."""


@kernel
def recreate(chain: Chain, settings: MoveSettings, near: int) -> bool:
    """`near` is the place about which the move was made. False if a required order found no room."""
    status, taken_off = chain.status[0], chain.status[0].waiting
    limit = min(len(chain.waiting), taken_off + _UNPLANNED_TRIED + taken_off // 2)
    for number in range(count(chain.touched_trips)):
        index = member(chain.touched_trips, number)
        if chain.vessel_of[index] != NONE and _has_changed(chain, index):
            _add_unplanned(chain, index, near, taken_off, limit)
    _sort_waiting(chain, settings, taken_off)
    for number in range(status.waiting):
        order = chain.waiting[number].index
        if chain.current.placings[order].trip == NONE:
            is_placed = insert(
                chain, order, NEARBY_TRIPS if chain.waiting[number].position else TOUCHED_TRIPS
            )
            if not is_placed and chain.problem.orders[order].required_trip != NONE:
                return False
    number = 0
    while number < count(chain.touched_trips):
        index, number = member(chain.touched_trips, number), number + 1
        is_idle = not chain.current.trips[index].orders and chain.problem.trips[index].required_vessel == NONE
        if is_idle and chain.vessel_of[index] != NONE:
            release(chain, index)
    return True


@inlined
def some_order(chain: Chain) -> int:
    order: int = chain.problem.open_orders[between(chain.rng, 0, len(chain.problem.open_orders))]
    return order


@inlined
def _has_changed(chain: Chain, index: int) -> bool:
    now, before = chain.current.trips[index], chain.saved.trips[index]
    return (
        now.orders != before.orders or now.vessel != before.vessel or now.latest_return > before.latest_return
    )


@inlined
def _add_unplanned(chain: Chain, index: int, near: int, first: int, limit: int) -> None:
    """Keep the unplanned orders that promise most for this trip, from `first` up to `limit` in the list."""
    problem, status, window = chain.problem, chain.status[0], chain.problem.trips[index]
    trip, seen = chain.current.trips[index], chain.seen_places
    _list_places(chain, index, near)
    for hold in range(len(chain.room)):
        most = min(
            problem.capacity[trip.vessel, hold], (window.berth_hours + TOLERANCE) / problem.port_hours[hold]
        )
        chain.room[hold] = most + TOLERANCE - chain.current.outbound[index, hold]
    for number in range(count(seen)):
        site, position = problem.places[member(seen, number)], position_of(chain, index, member(seen, number))
        call = chain.current.calls[index, position if position != NONE else trip.calls // 2]
        extra_hours = site.call_hours + _NEW_STOP_HOURS if position == NONE else 0.0
        spare = chain.current.calls[index, max(0, position)].spare + TOLERANCE
        status.steps += 0.014 * (site.end_order - site.first_order + 2)
        for order in range(site.first_order, site.end_order):
            row = problem.orders[order]
            # Few orders pass, and without short cuts the processor need not guess which test fails.
            fits = ((row.quantity <= chain.room[row.hold]) | row.backload) & (row.work_hours <= spare)
            if not fits & (chain.current.placings[order].trip == NONE) or chain.touched_orders.has[order]:
                continue
            gain = row.unplanned_penalty - row.late_penalty * (row.due < call.arrives)
            key = _key(chain, gain, row.size + extra_hours)
            is_kept = status.waiting < limit or key < chain.waiting[limit - 1].key
            if is_kept and may_take(chain, order, index):
                key += placing_penalty(problem, order, index) / (row.size + extra_hours)
                slot = keep_least(chain.waiting, first, status.waiting, limit, key)
                if slot < limit:
                    chain.waiting[slot].index, chain.waiting[slot].position = order, 0
                    status.waiting = min(status.waiting + 1, limit)
    clear(seen)


@inlined
def _list_places(chain: Chain, index: int, near: int) -> None:
    """Those whose unplanned orders are worth trying on the trip."""
    problem, window, seen = chain.problem, chain.problem.trips[index], chain.seen_places
    for number in range(window.first_stop, window.end_stop):
        include(seen, problem.stops[number])
    if window.free:
        for position in range(chain.current.trips[index].calls):
            include(seen, chain.current.calls[index, position].place)
        for number in range(min(_NEAR_PLACES, len(problem.neighbours))):
            include(seen, problem.neighbours[near, number])
        for _ in range(_RANDOM_PLACES):
            include(seen, problem.orders[some_order(chain)].place)


@inlined
def _key(chain: Chain, gain: float, size: float) -> float:
    return -gain / size * (1 + _NOISE * (2 * uniform(chain.rng) - 1))


@inlined
def _sort_waiting(chain: Chain, settings: MoveSettings, taken_off: int) -> None:
    """Required orders first, and then by one of several rules, drawn at random."""
    problem, by_worth, rule = (
        chain.problem,
        uniform(chain.rng) < settings.by_worth_share,
        between(chain.rng, 0, 10),
    )
    for number in range(chain.status[0].waiting):
        order, was_planned, key = (
            chain.waiting[number].index,
            chain.waiting[number].position,
            chain.waiting[number].key,
        )
        row = problem.orders[order]
        if row.required_trip != NONE:
            key = -math.inf
        elif not by_worth:
            distance = problem.places[row.place].round_hours
            key = -row.size if rule < 3 else -distance if rule < 5 else distance if rule < 6 else 0.0
            key += uniform(chain.rng) * (1.0 if rule >= 6 else 0.01)
        elif number < taken_off:
            index = chain.saved.placings[order].trip
            is_late = (
                index != NONE
                and row.due < chain.saved.calls[index, chain.saved.trips[index].calls // 2].arrives
            )
            gain = row.unplanned_penalty - row.late_penalty * is_late
            is_detour = index != NONE and position_of(chain, index, row.place) == NONE
            key = _key(
                chain,
                gain,
                row.size + is_detour * (problem.places[row.place].call_hours + _NEW_STOP_HOURS),
            )
        slot = keep_least(chain.waiting, 0, number, number + 1, key)
        chain.waiting[slot].index, chain.waiting[slot].position = order, was_planned
