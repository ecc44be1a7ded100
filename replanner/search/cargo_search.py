"""Plans one cluster's cargo under the limits that are set in the hold."""

import math

from replanner.compiled import inlined, kernel, spliced
from replanner.search.cargo_moves import bring_aboard, pack_around, put_ashore
from replanner.search.chance import between, tolerated_rise, uniform
from replanner.search.packing import CAREFUL_DRAWS, fill, shed
from replanner.search.stowage import LEAST_GAIN, commit, undo
from replanner.search.tables import NONE, Cluster, Hold, Indexes, Shelf

HOTTEST = 0.08
"""In typical orders' worth. A short run starts cooler, since it has no time to come back down."""
SHORT_RUN_STEPS = 50
COOLING = 0.8
FOCUSED_SHARE = 0.5
ASHORE_SHARE = 0.1
KNAPSACK_SHARE = 0.25
NEAR_SHARE = 0.85
KNAPSACK_NOISE = 0.2


@inlined
def copy_cargo(cluster: Cluster, source: Indexes, target: Indexes) -> None:
    for order in range(cluster.first_order, cluster.end_order):
        target[order] = source[order]


@kernel
def refit(hold: Hold, cluster: Cluster, former: Indexes) -> int:
    """Fit the `former` cargo, now in the hold, to the limits of the trips in focus. Counts orders moved."""
    for position in range(hold.tally[0].focused):
        shed(hold, hold.focus[position], CAREFUL_DRAWS, NONE)
        commit(hold)
    for position in range(hold.tally[0].focused):
        _fill_up(hold, hold.focus[position])
    moved = 0
    for order in range(cluster.first_order, cluster.end_order):
        if hold.placed[order] != former[order]:
            moved += 1
            if hold.placed[order] == NONE and hold.offers[former[order]].sibling != former[order]:
                _settle(hold, bring_aboard(hold, hold.offers[former[order]].sibling), 0.0)
    return moved


@spliced
def _fill_up(hold: Hold, index: int) -> None:
    """Fill as if time were free and then shed, so that the products share the time by what they gain."""
    trip = hold.trips[index]
    shelves, latest_return = trip.end_shelf - trip.first_shelf, trip.latest_return
    if latest_return < math.inf and shelves > 1:
        trip.latest_return = math.inf
        fill(hold, trip, trip.first_shelf, shelves, NONE, 0.0)
        trip.latest_return = latest_return
        _settle(hold, shed(hold, index, CAREFUL_DRAWS, NONE), 0.0)
    fill(hold, trip, trip.first_shelf, shelves, NONE, 0.0)
    commit(hold)
    for shelf in range(trip.first_shelf, trip.end_shelf if trip.sails else 0):
        _settle(hold, pack_around(hold, shelf, NONE, 0.0), 0.0)


@inlined
def _settle(hold: Hold, feasible: bool, temperature: float) -> None:
    rise = hold.tally[0].cost - hold.tally[0].former_cost
    if feasible and (
        rise <= 0 or (rise < 8 * temperature and rise < tolerated_rise(hold.chance, temperature))
    ):
        commit(hold)
    else:
        undo(hold)


@kernel
def anneal(hold: Hold, cluster: Cluster, steps: int, worth: float, best: Indexes) -> float:
    """Improve the cargo in the hold, which `best` holds too. Keeps the best there, and gives its cost."""
    best_cost = hold.tally[0].cost
    length = steps / (cluster.end_trip - cluster.first_trip)
    hottest = worth * HOTTEST * length / (length + SHORT_RUN_STEPS)
    for step in range(steps):
        _settle(hold, _move(hold, cluster), hottest * (1.0 - COOLING * step / steps))
        if hold.tally[0].cost < best_cost - LEAST_GAIN:
            best_cost = hold.tally[0].cost
            copy_cargo(cluster, hold.placed, best)
    return best_cost


@spliced
def _move(hold: Hold, cluster: Cluster) -> bool:
    chance, focused = hold.chance, hold.tally[0].focused
    if focused and uniform(chance) < FOCUSED_SHARE:
        trip = hold.trips[hold.focus[between(chance, 0, focused)]]
    else:
        trip = hold.trips[between(chance, cluster.first_trip, cluster.end_trip)]
    if not trip.sails or trip.first_shelf == trip.end_shelf:
        return False
    first, end = hold.shelves[trip.first_shelf].first_offer, hold.shelves[trip.end_shelf - 1].end_offer
    if first == end:
        return False
    # Drawing an offer picks each product as often as it has orders.
    index = hold.offers[between(chance, first, end)].shelf
    shelf = hold.shelves[index]
    if shelf.first_free_offer == shelf.end_offer:
        return False
    if uniform(chance) < ASHORE_SHARE:
        return put_ashore(hold, index)
    offer = _offer_to_try(hold, shelf)
    if uniform(chance) < KNAPSACK_SHARE:
        return pack_around(hold, index, offer, KNAPSACK_NOISE * uniform(chance))
    return bring_aboard(hold, offer)


@inlined
def _offer_to_try(hold: Hold, shelf: Shelf) -> int:
    """Offers ranked far below those aboard are seldom worth a try."""
    chance, reach = hold.chance, shelf.end_offer
    if uniform(chance) < NEAR_SHARE:
        aboard = shelf.end_aboard - shelf.first_free_offer
        reach = min(reach, shelf.first_free_offer + int(2.5 * aboard + 4))
    offer = between(chance, shelf.first_free_offer, reach)
    if hold.placed[hold.offers[offer].order] == offer:
        offer = between(chance, shelf.first_free_offer, reach)
    return offer
