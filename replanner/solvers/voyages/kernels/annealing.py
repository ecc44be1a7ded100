"""The one entry point: loads a plan, adds orders to it, and makes moves."""

import math

from replanner.solvers.compiling.kernels import entry_point, inlined
from replanner.solvers.compiling.random_draws import tolerated_rise, uniform
from replanner.solvers.compiling.records import NONE, Indexes
from replanner.solvers.compiling.references import by_reference
from replanner.solvers.compiling.spans import as_spans
from replanner.solvers.voyages.kernels.adoption import adopt
from replanner.solvers.voyages.kernels.collecting import collect
from replanner.solvers.voyages.kernels.edits import (
    commit,
    count,
    member,
    rise,
    roll_back,
)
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
from replanner.solvers.voyages.kernels.timing import retime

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
        adopt(chain)
    status.blink = 0.0
    for order in orders:
        if chain.current.placings[order].trip == NONE:
            status.waiting = 0
            _judge(chain, insert(chain, order, ALL_TRIPS), math.inf, settings)
    for index in range(len(chain.vessel_of) if len(orders) else 0):
        _judge(chain, _choose_speeds(chain, index), 0.0, settings)
    status.blink = _BLINK
    while status.steps < until_steps:
        status.steps, status.waiting = status.steps + 0.8, 0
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
            collect(chain, member(chain.touched_trips, number), status.objective + change)
    if change < tolerated:
        status.objective += change
        commit(chain)
    else:
        roll_back(chain)
