"""Greedy ways to fill a trip, and to bring it back within its limits."""

import math

from replanner.compiled import inlined, kernel
from replanner.search.chance import between, uniform
from replanner.search.rules import loading_hours, overloaded, sail
from replanner.search.stowage import place, retime, try_load
from replanner.search.tables import NONE, Hold, Sailing, Shelf

CAREFUL_DRAWS = 6


@kernel
def fill(hold: Hold, trip: Sailing, first_shelf: int, shelves: int, barred_order: int, blink: float) -> None:
    """Load what fits on some of a trip's shelves, best first, passing over each order with chance `blink`."""
    for turn in range(shelves):
        wrapped = first_shelf + turn >= trip.end_shelf
        shelf = hold.shelves[first_shelf + turn - wrapped * (trip.end_shelf - trip.first_shelf)]
        room = shelf.outbound_limit - shelf.outbound
        hours = math.inf if trip.paced else trip.latest_return - trip.returns
        for index in range(shelf.first_free_offer, shelf.end_offer):
            offer = hold.offers[index]
            # One branch, seldom taken, is much quicker here than three that are hard to predict.
            if not (offer.outbound <= room) & (offer.work_hours <= hours) & (hold.placed[offer.order] < 0):
                continue
            if offer.order != barred_order and uniform(hold.chance) >= blink and try_load(hold, index):
                room = shelf.outbound_limit - shelf.outbound


@inlined
def poor_offer(hold: Hold, shelf: Shelf, draws: int, kept: int) -> int:
    """The worst ranked of some offers drawn from those aboard; NONE if only `kept` could come off."""
    free = shelf.end_aboard - shelf.first_free_offer
    if free == 0 or (free == 1 and hold.aboard[shelf.first_free_offer] == kept):
        return NONE
    worst = NONE
    while worst == NONE or draws > 0:
        drawn = hold.aboard[between(hold.chance, shelf.first_free_offer, shelf.end_aboard)]
        worst = max(worst, NONE if drawn == kept else drawn)
        draws -= 1
    return worst


@inlined
def _slow_offer(hold: Hold, trip: Sailing, draws: int, kept: int) -> int:
    """An offer aboard that gains little for the time that it takes."""
    slowest, least = NONE, math.inf
    for shelf in range(trip.first_shelf, trip.end_shelf):
        drawn = poor_offer(hold, hold.shelves[shelf], draws, kept)
        if drawn != NONE:
            rate = hold.offers[drawn].gain_per_hour * (1.0 + 2.0 * uniform(hold.chance) / draws)
            if slowest == NONE or rate < least:
                slowest, least = drawn, rate
    return slowest


@kernel
def shed(hold: Hold, index: int, draws: int, kept: int) -> bool:
    """Take orders off a trip until it keeps to its limits, and retime it. False if it cannot.

    The more `draws`, the surer it is that the poorest orders go.
    """
    trip, feasible = hold.trips[index], True
    for shelf in range(trip.first_shelf, trip.end_shelf):
        while overloaded(hold, hold.shelves[shelf]):
            poor = poor_offer(hold, hold.shelves[shelf], draws, kept)
            if poor == NONE:
                feasible = False
                break
            place(hold, hold.offers[poor].order, NONE)
    while feasible and trip.latest_return < math.inf:
        if sail(hold, trip, trip.opens + loading_hours(hold, trip)) <= trip.latest_return:
            break
        slow = _slow_offer(hold, trip, draws, kept)
        feasible = slow != NONE
        if feasible:
            place(hold, hold.offers[slow].order, NONE)
    retime(hold, index)
    return feasible


@kernel
def rehome(hold: Hold, former: int) -> None:
    """Load an order that came off one trip on another, if one has room."""
    offer = hold.offers[former].sibling
    while offer != former and hold.placed[hold.offers[former].order] == NONE:
        try_load(hold, offer)
        offer = hold.offers[offer].sibling
