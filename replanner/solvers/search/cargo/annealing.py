"""Simulated annealing over one cluster's cargo, under the limits that are set on its trips."""

import math

from replanner.solvers.compiling.kernels import inlined, kernel, spliced
from replanner.solvers.compiling.random_draws import between, tolerated_rise, uniform
from replanner.solvers.compiling.records import NONE, Indexes
from replanner.solvers.search.cargo.greedy import CAREFUL_DRAWS, fill, unload_to_fit
from replanner.solvers.search.cargo.moves import insert_order, remove_orders, repack_around
from replanner.solvers.search.cargo.state import CargoState, ClusterRange, ProductLoad
from replanner.solvers.search.cargo.updates import LEAST_GAIN, commit, undo

HOTTEST = 0.08
"""The starting temperature, in typical gains. A short run starts cooler, since it has less time to cool."""
SHORT_RUN_STEPS = 50
COOLING = 0.8
FOCUSED_SHARE = 0.5
REMOVAL_SHARE = 0.1
KNAPSACK_SHARE = 0.25
NEAR_SHARE = 0.85
KNAPSACK_NOISE = 0.2


@inlined
def copy_cargo(cluster: ClusterRange, source: Indexes, target: Indexes) -> None:
    for order in range(cluster.first_order, cluster.end_order):
        target[order] = source[order]


@kernel
def refit(cargo: CargoState, cluster: ClusterRange, former: Indexes) -> int:
    """Fit the loaded cargo, `former`, to the limits of the trips in focus. Returns the orders moved."""
    for position in range(cargo.status[0].focused):
        unload_to_fit(cargo, cargo.focus[position], CAREFUL_DRAWS, NONE)
        commit(cargo)
    for position in range(cargo.status[0].focused):
        _fill_up(cargo, cargo.focus[position])
    moved = 0
    for order in range(cluster.first_order, cluster.end_order):
        if cargo.placed[order] != former[order]:
            moved += 1
            if cargo.placed[order] == NONE and cargo.offers[former[order]].next_offer != former[order]:
                _accept_or_undo(cargo, insert_order(cargo, cargo.offers[former[order]].next_offer), 0.0)
    return moved


@spliced
def _fill_up(cargo: CargoState, index: int) -> None:
    """Fill a trip as if time were free and then unload, so that products share the time by gain."""
    trip = cargo.trips[index]
    loads, latest_return = trip.end_load - trip.first_load, trip.latest_return
    if latest_return < math.inf and loads > 1:
        trip.latest_return = math.inf
        fill(cargo, trip, trip.first_load, loads, NONE, 0.0)
        trip.latest_return = latest_return
        _accept_or_undo(cargo, unload_to_fit(cargo, index, CAREFUL_DRAWS, NONE), 0.0)
    fill(cargo, trip, trip.first_load, loads, NONE, 0.0)
    commit(cargo)
    for load in range(trip.first_load, trip.end_load if trip.sails else 0):
        _accept_or_undo(cargo, repack_around(cargo, load, NONE, 0.0), 0.0)


@inlined
def _accept_or_undo(cargo: CargoState, feasible: bool, temperature: float) -> None:
    rise = cargo.status[0].cost - cargo.status[0].former_cost
    if feasible and (rise <= 0 or (rise < 8 * temperature and rise < tolerated_rise(cargo.rng, temperature))):
        commit(cargo)
    else:
        undo(cargo)


@kernel
def anneal(cargo: CargoState, cluster: ClusterRange, steps: int, typical_gain: float, best: Indexes) -> float:
    """Improve the loaded cargo, of which `best` is a copy. Keeps the best there, and returns its cost."""
    best_cost = cargo.status[0].cost
    length = steps / (cluster.end_trip - cluster.first_trip)
    hottest = typical_gain * HOTTEST * length / (length + SHORT_RUN_STEPS)
    for step in range(steps):
        _accept_or_undo(cargo, _move(cargo, cluster), hottest * (1.0 - COOLING * step / steps))
        if cargo.status[0].cost < best_cost - LEAST_GAIN:
            best_cost = cargo.status[0].cost
            copy_cargo(cluster, cargo.placed, best)
    return best_cost


@spliced
def _move(cargo: CargoState, cluster: ClusterRange) -> bool:
    """Make one random move, and say whether it is feasible."""
    rng, focused = cargo.rng, cargo.status[0].focused
    if focused and uniform(rng) < FOCUSED_SHARE:
        trip = cargo.trips[cargo.focus[between(rng, 0, focused)]]
    else:
        trip = cargo.trips[between(rng, cluster.first_trip, cluster.end_trip)]
    if not trip.sails or trip.first_load == trip.end_load:
        return False
    first, end = cargo.loads[trip.first_load].first_offer, cargo.loads[trip.end_load - 1].end_offer
    if first == end:
        return False
    # Drawing an offer picks each product as often as it has orders.
    index = cargo.offers[between(rng, first, end)].load
    load = cargo.loads[index]
    if load.first_free_offer == load.end_offer:
        return False
    if uniform(rng) < REMOVAL_SHARE:
        return remove_orders(cargo, index)
    offer = _offer_to_try(cargo, load)
    if uniform(rng) < KNAPSACK_SHARE:
        return repack_around(cargo, index, offer, KNAPSACK_NOISE * uniform(rng))
    return insert_order(cargo, offer)


@inlined
def _offer_to_try(cargo: CargoState, load: ProductLoad) -> int:
    """Draw an offer, usually from near the top: those ranked far below the ones aboard seldom help."""
    rng, reach = cargo.rng, load.end_offer
    if uniform(rng) < NEAR_SHARE:
        aboard = load.end_aboard - load.first_free_offer
        reach = min(reach, load.first_free_offer + int(2.5 * aboard + 4))
    offer = between(rng, load.first_free_offer, reach)
    if cargo.placed[cargo.offers[offer].order] == offer:
        offer = between(rng, load.first_free_offer, reach)
    return offer
