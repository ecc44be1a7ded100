"""Keeps the voyages of good plans, for HiGHS to choose among."""

import numpy as np

from replanner.solvers.compiling.kernels import inlined
from replanner.solvers.compiling.random_draws import scramble
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.state import Chain


@inlined
def collect(chain: Chain, index: int, plan_objective: float) -> None:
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
