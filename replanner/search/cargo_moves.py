"""The moves of the cargo search. Each leaves its changes uncommitted, and says whether they are feasible."""

import math

from replanner.compiled import kernel, spliced
from replanner.search.chance import between
from replanner.search.knapsack import repack
from replanner.search.packing import CAREFUL_DRAWS, fill, poor_offer, rehome, shed
from replanner.search.stowage import place, retime
from replanner.search.tables import NONE, Hold

BLINK = 0.1


@kernel
def bring_aboard(hold: Hold, index: int) -> bool:
    """Take up an offer whatever must come off for it, and fill the room that this leaves."""
    offer = hold.offers[index]
    former = hold.placed[offer.order]
    if former == index or offer.outbound > hold.shelves[offer.shelf].outbound_limit:
        return False
    place(hold, offer.order, index)
    if not shed(hold, offer.trip, between(hold.chance, 2, 5), index):
        return False
    displaced = hold.tally[0].changes
    if former != NONE:
        retime(hold, hold.offers[former].trip)
        _refill(hold, hold.offers[former].shelf, NONE)
    for change in range(1, displaced):
        rehome(hold, hold.journal[change].former)
    if displaced > 1:
        _refill(hold, offer.shelf, NONE)
    return True


@kernel
def put_ashore(hold: Hold, shelf: int) -> bool:
    """Take a few orders off a shelf, and fill it again without the first of them."""
    for _ in range(between(hold.chance, 1, 4)):
        poor = poor_offer(hold, hold.shelves[shelf], 2, NONE)
        if poor != NONE:
            place(hold, hold.offers[poor].order, NONE)
    removed = hold.tally[0].changes
    if removed == 0:
        return False
    retime(hold, hold.shelves[shelf].trip)
    _refill(hold, shelf, hold.journal[0].subject)
    for change in range(removed):
        rehome(hold, hold.journal[change].former)
    return True


@kernel
def pack_around(hold: Hold, shelf: int, index: int, noise: float) -> bool:
    """Take up an offer, unless it is NONE. Then repack its shelf, and the one that its order came from."""
    former = NONE
    if index != NONE:
        former = hold.placed[hold.offers[index].order]
        place(hold, hold.offers[index].order, index)
    repack(hold, shelf, index, noise)
    if not shed(hold, hold.shelves[shelf].trip, CAREFUL_DRAWS, index):
        return False
    if former != NONE and former != index:
        repack(hold, hold.offers[former].shelf, NONE, noise)
        if not shed(hold, hold.offers[former].trip, CAREFUL_DRAWS, NONE):
            return False
    for change in range(hold.tally[0].changes):
        if hold.journal[change].former != NONE:
            rehome(hold, hold.journal[change].former)
    return True


@spliced
def _refill(hold: Hold, shelf: int, barred_order: int) -> None:
    """Room on a shelf is of use to its own product. Time before a latest return is of use to all."""
    trip = hold.trips[hold.shelves[shelf].trip]
    shelves = trip.end_shelf - trip.first_shelf if trip.latest_return < math.inf else 1
    fill(hold, trip, shelf, shelves, barred_order, BLINK)
