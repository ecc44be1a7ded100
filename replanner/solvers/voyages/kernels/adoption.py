"""Takes in a plan that Python has laid out."""

import math

from replanner.solvers.compiling.kernels import inlined
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.edits import (
    book,
    commit,
    load,
    position_of,
    set_vessel,
)
from replanner.solvers.voyages.kernels.fleet import close, make_fit
from replanner.solvers.voyages.kernels.state import Chain
from replanner.solvers.voyages.kernels.timing import back_for, time_trip


@inlined
def adopt(chain: Chain) -> None:
    """Fill `current`, which has only calls and starts, from the vessels and the orders' trips in `best`.

    The calls' turns hold each trip's place in the queues until it is timed.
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
        _time_or_shed(chain, index)
    status.objective, status.best_objective = 0.0, math.inf
    for index in range(len(trips)):
        status.objective += trips[index].cost
    for order in range(len(problem.orders)):
        status.objective += chain.current.placings[order].penalty
    commit(chain)


@inlined
def _time_or_shed(chain: Chain, index: int) -> None:
    """If it can, the trip lets its vessel's next one start as planned."""
    trip, chain.status[0].waiting = chain.current.trips[index], 0
    if trip.vessel == NONE:
        return
    planned = latest = back_for(chain, trip.following)
    if trip.following != NONE:
        planned = min(
            latest, chain.current.trips[trip.following].starts - chain.problem.base[0].turnaround_hours
        )
    if not (time_trip(chain, index, planned) or time_trip(chain, index, latest)):
        trip.may_clash = chain.problem.trips[index].required_vessel != NONE
        if not make_fit(chain, index) and not trip.may_clash:
            close(chain, index)
