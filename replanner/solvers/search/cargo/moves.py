"""The moves of the cargo search. Each leaves its changes uncommitted, and says whether they are feasible."""

import math

from replanner.solvers.compiling.kernels import kernel, spliced
from replanner.solvers.compiling.random_draws import between
from replanner.solvers.compiling.records import NONE
from replanner.solvers.search.cargo import greedy
from replanner.solvers.search.cargo.knapsack import repack
from replanner.solvers.search.cargo.state import CargoState
from replanner.solvers.search.cargo.updates import place, retime

SKIP_SHARE = 0.1


@kernel
def insert_order(cargo: CargoState, index: int) -> bool:
    """Take an offer, unload whatever must come off for it, and fill the room that this leaves."""
    offer = cargo.offers[index]
    former = cargo.placed[offer.order]
    if former == index or offer.outbound > cargo.loads[offer.load].outbound_limit:
        return False
    place(cargo, offer.order, index)
    if not greedy.unload_to_fit(cargo, offer.trip, between(cargo.rng, 2, 5), index):
        return False
    displaced = cargo.status[0].changes
    if former != NONE:
        retime(cargo, cargo.offers[former].trip)
        _refill(cargo, cargo.offers[former].load, NONE)
    for change in range(1, displaced):
        greedy.reinsert(cargo, cargo.undo_log[change].former)
    if displaced > 1:
        _refill(cargo, offer.load, NONE)
    return True


@kernel
def remove_orders(cargo: CargoState, load: int) -> bool:
    """Take a few orders out of a load, and fill it again without the first of them."""
    for _ in range(between(cargo.rng, 1, 4)):
        weak = greedy.draw_weak_offer(cargo, cargo.loads[load], 2, NONE)
        if weak != NONE:
            place(cargo, cargo.offers[weak].order, NONE)
    removed = cargo.status[0].changes
    if removed == 0:
        return False
    retime(cargo, cargo.loads[load].trip)
    _refill(cargo, load, cargo.undo_log[0].subject)
    for change in range(removed):
        greedy.reinsert(cargo, cargo.undo_log[change].former)
    return True


@kernel
def repack_around(cargo: CargoState, load: int, index: int, noise: float) -> bool:
    """Take an offer, unless it is NONE. Then repack its load, and the one that its order came from."""
    former = NONE
    if index != NONE:
        former = cargo.placed[cargo.offers[index].order]
        place(cargo, cargo.offers[index].order, index)
    repack(cargo, load, index, noise)
    if not greedy.unload_to_fit(cargo, cargo.loads[load].trip, greedy.CAREFUL_DRAWS, index):
        return False
    if former != NONE and former != index:
        repack(cargo, cargo.offers[former].load, NONE, noise)
        if not greedy.unload_to_fit(cargo, cargo.offers[former].trip, greedy.CAREFUL_DRAWS, NONE):
            return False
    for change in range(cargo.status[0].changes):
        if cargo.undo_log[change].former != NONE:
            greedy.reinsert(cargo, cargo.undo_log[change].former)
    return True


@spliced
def _refill(cargo: CargoState, load: int, barred_order: int) -> None:
    """Fill a load again, and the trip's other loads too if it has a latest return, since they share time."""
    trip = cargo.trips[cargo.loads[load].trip]
    loads = trip.end_load - trip.first_load if trip.latest_return < math.inf else 1
    greedy.fill(cargo, trip, load, loads, barred_order, SKIP_SHARE)
