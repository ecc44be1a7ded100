"""Greedy ways to fill a trip, and to bring it back within its limits."""

import math

from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.random_draws import between, uniform
from replanner.solvers.compiling.records import NONE
from replanner.solvers.search.cargo.state import CargoState, ProductLoad, TripState
from replanner.solvers.search.cargo.updates import place, retime, try_load
from replanner.solvers.search.cargo.voyage import compute_times, loading_hours, overloaded

CAREFUL_DRAWS = 6
"""Enough draws that the offer which comes off is likely to be one of the worst."""


@kernel
def fill(
    cargo: CargoState, trip: TripState, first_load: int, loads: int, barred_order: int, skip_share: float
) -> None:
    """Add what fits to some of a trip's loads, best first, skipping a share of the orders at random."""
    for turn in range(loads):
        wrapped = first_load + turn >= trip.end_load
        load = cargo.loads[first_load + turn - wrapped * (trip.end_load - trip.first_load)]
        room = load.outbound_limit - load.outbound
        hours = math.inf if trip.paced else trip.latest_return - trip.returns
        for index in range(load.first_free_offer, load.end_offer):
            offer = cargo.offers[index]
            # One branch, seldom taken, is much quicker here than three that are hard to predict.
            if not (offer.outbound <= room) & (offer.work_hours <= hours) & (cargo.placed[offer.order] < 0):
                continue
            if offer.order != barred_order and uniform(cargo.rng) >= skip_share and try_load(cargo, index):
                room = load.outbound_limit - load.outbound


@inlined
def draw_weak_offer(cargo: CargoState, load: ProductLoad, draws: int, kept: int) -> int:
    """The worst ranked of some offers drawn from those aboard; NONE if only `kept` could come off."""
    free = load.end_aboard - load.first_free_offer
    if free == 0 or (free == 1 and cargo.aboard[load.first_free_offer] == kept):
        return NONE
    worst = NONE
    while worst == NONE or draws > 0:
        drawn = cargo.aboard[between(cargo.rng, load.first_free_offer, load.end_aboard)]
        worst = max(worst, NONE if drawn == kept else drawn)
        draws -= 1
    return worst


@inlined
def _draw_slow_offer(cargo: CargoState, trip: TripState, draws: int, kept: int) -> int:
    """An offer aboard that gains little for the time that it takes."""
    slowest, least = NONE, math.inf
    for load in range(trip.first_load, trip.end_load):
        drawn = draw_weak_offer(cargo, cargo.loads[load], draws, kept)
        if drawn != NONE:
            rate = cargo.offers[drawn].gain_per_hour * (1.0 + 2.0 * uniform(cargo.rng) / draws)
            if slowest == NONE or rate < least:
                slowest, least = drawn, rate
    return slowest


@kernel
def unload_to_fit(cargo: CargoState, index: int, draws: int, kept: int) -> bool:
    """Take orders off a trip until it keeps to its limits, and retime it. False if it cannot.

    The more `draws`, the surer it is that the worst orders go. The offer `kept` stays.
    """
    trip, feasible = cargo.trips[index], True
    for load in range(trip.first_load, trip.end_load):
        while overloaded(cargo, cargo.loads[load]):
            weak = draw_weak_offer(cargo, cargo.loads[load], draws, kept)
            if weak == NONE:
                feasible = False
                break
            place(cargo, cargo.offers[weak].order, NONE)
    while feasible and trip.latest_return < math.inf:
        if compute_times(cargo, trip, trip.opens + loading_hours(cargo, trip)) <= trip.latest_return:
            break
        slow = _draw_slow_offer(cargo, trip, draws, kept)
        feasible = slow != NONE
        if feasible:
            place(cargo, cargo.offers[slow].order, NONE)
    retime(cargo, index)
    return feasible


@kernel
def reinsert(cargo: CargoState, former: int) -> None:
    """Load an order that came off one trip on another, if one has room."""
    offer = cargo.offers[former].next_offer
    while offer != former and cargo.placed[cargo.offers[former].order] == NONE:
        try_load(cargo, offer)
        offer = cargo.offers[offer].next_offer
