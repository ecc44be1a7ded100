"""The one entry point: loads a plan, adds orders to it, and makes moves."""

import math

import numpy as np

from replanner.solvers.compiling.kernels import entry_point, inlined
from replanner.solvers.compiling.random_draws import scramble, tolerated_rise, uniform
from replanner.solvers.compiling.records import NONE, Indexes
from replanner.solvers.compiling.references import by_reference
from replanner.solvers.compiling.spans import as_spans
from replanner.solvers.voyages.kernels.edits import (
    book,
    commit,
    count,
    load,
    member,
    position_of,
    rise,
    roll_back,
    set_vessel,
)
from replanner.solvers.voyages.kernels.fleet import close, make_fit
from replanner.solvers.voyages.kernels.insertion import ALL_TRIPS, insert
from replanner.solvers.voyages.kernels.recreate import recreate, some_order
from replanner.solvers.voyages.kernels.ruin import (
    change_vessel,
    close_trip,
    open_trip,
    remove_orders,
    remove_strings,
)
from replanner.solvers.voyages.kernels.state import Chain, MoveSettings
from replanner.solvers.voyages.kernels.timing import back_for, retime, time_trip

_VESSEL_SHARE = 0.07
"""Of the moves, those that give a trip another vessel."""
_BLINK = 0.02
_NO_CHANGE = 1e-13
"""As a share of the objective. Many moves put everything back as it was."""


@entry_point
def advance(arrays: Chain, adopts: bool, orders: Indexes, until_steps: float, settings: MoveSettings) -> None:
    """If it `adopts`, first time a solution that Python has laid out. Then insert `orders`, and then move."""
    chain = by_reference(as_spans(arrays))
    status = chain.status[0]
    if adopts:
        _adopt(chain)
    status.blink = 0.0
    for order in orders:
        if chain.current.placings[order].trip == NONE:
            status.waiting = 0
            _judge(chain, insert(chain, order, ALL_TRIPS), math.inf, settings)
    for index in range(len(chain.vessel_of) if len(orders) else 0):
        _judge(chain, _choose_speeds(chain, index), 0.0, settings)
    status.blink = _BLINK
    while status.steps < until_steps:
        status.steps, status.moves, status.waiting = status.steps + 0.8, status.moves + 1, 0
        is_feasible, tolerated = _move(chain, settings), tolerated_rise(chain.rng, settings.temperature)
        change, number = rise(chain), 0
        if (
            is_feasible
            and _NO_CHANGE * status.objective < abs(change)
            and change < tolerated + settings.speed_gain
        ):
            while is_feasible and number < count(chain.touched_trips):
                is_feasible, number = _choose_speeds(chain, member(chain.touched_trips, number)), number + 1
        _judge(chain, is_feasible, tolerated, settings)


@inlined
def _choose_speeds(chain: Chain, index: int) -> bool:
    return (
        chain.vessel_of[index] == NONE or not chain.current.trips[index].kept_speeds or retime(chain, index)
    )


@inlined
def _move(chain: Chain, settings: MoveSettings) -> bool:
    order, draw = some_order(chain), uniform(chain.rng)
    place = chain.problem.orders[order].place
    if draw < _VESSEL_SHARE:
        is_feasible = change_vessel(chain)
    elif draw < _VESSEL_SHARE + settings.opening_share:
        is_feasible = open_trip(chain, settings, order)
    elif draw < _VESSEL_SHARE + 2 * settings.opening_share:
        is_feasible = close_trip(chain, settings, order)
    elif uniform(chain.rng) < settings.string_share:
        is_feasible = remove_strings(chain, settings, place, NONE)
    else:
        is_feasible = remove_orders(chain, settings, order)
    return is_feasible and recreate(chain, settings, place)


@inlined
def _judge(chain: Chain, is_feasible: bool, tolerated: float, settings: MoveSettings) -> None:
    status, change = chain.status[0], rise(chain) if is_feasible else math.inf
    if status.objective + change < settings.collect_below:
        for number in range(count(chain.touched_trips)):
            _collect(chain, member(chain.touched_trips, number), status.objective + change)
    if change < tolerated:
        status.objective, status.accepted = status.objective + change, status.accepted + (change != 0)
        commit(chain)
    else:
        roll_back(chain)


@inlined
def _collect(chain: Chain, index: int, plan_objective: float) -> None:
    """Keep the voyage, unless its slot in the hash table has a cheaper way to sail it or a better plan's."""
    trip, key, cost = chain.current.trips[index], np.uint64(0), 0.0
    if not 0 < trip.orders <= len(chain.found_orders):
        return
    for position in range(trip.calls):
        order = chain.current.calls[index, position].first_order
        while order != NONE:
            key += scramble(np.uint64(order + 1))
            cost += chain.current.placings[order].penalty - chain.problem.orders[order].unplanned_penalty
            order = chain.current.placings[order].next_order
    key = scramble(key + np.uint64(index * len(chain.problem.vessels) + trip.vessel))
    slot, cost = np.int64(key % np.uint64(len(chain.found))), cost + trip.cost
    found = chain.found[slot]
    if found.key == key:
        plan_objective = found.plan_objective = min(found.plan_objective, plan_objective)
    if cost >= found.cost if found.key == key else plan_objective >= found.plan_objective:
        return
    found.key, found.trip, found.vessel, found.orders = key, index, trip.vessel, 0
    found.starts, found.returns, found.cost, found.plan_objective = (
        trip.starts,
        trip.returns,
        cost,
        plan_objective,
    )
    for position in range(trip.calls):
        order = chain.current.calls[index, position].first_order
        while order != NONE:
            chain.found_orders[slot, found.orders] = order
            found.orders, order = found.orders + 1, chain.current.placings[order].next_order


@inlined
def _adopt(chain: Chain) -> None:
    """Fill the empty `current` from `best`, which need only have vessels, starts, calls and each order's trip.

    The calls' turns hold each trip's place in the queues until it is timed. Cargo that does not fit comes off.
    """
    problem, trips, given, status = chain.problem, chain.current.trips, chain.best, chain.status[0]
    for index in range(len(trips)):
        if given.trips[index].vessel != NONE:
            set_vessel(chain, index, given.trips[index].vessel)
    for order in range(len(problem.orders)):
        index = given.placings[order].trip
        if index != NONE:
            load(chain, order, index, position_of(chain, index, problem.orders[order].place))
    for index in range(len(trips)):
        book(chain, index)
    for index in range(len(trips)):
        trip, status.waiting = trips[index], 0
        if trip.vessel == NONE:
            continue
        following = trip.following
        planned = (
            trips[following].starts - problem.base[0].turnaround_hours if following != NONE else math.inf
        )
        if time_trip(chain, index, planned) or time_trip(chain, index, back_for(chain, following)):
            continue
        trip.may_clash = problem.trips[index].required_vessel != NONE
        if not make_fit(chain, index) and not trip.may_clash:
            close(chain, index)
    status.objective, status.best_objective = 0.0, math.inf
    for index in range(len(trips)):
        status.objective += trips[index].cost
    for order in range(len(problem.orders)):
        status.objective += chain.current.placings[order].penalty
    commit(chain)
