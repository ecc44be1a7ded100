"""Chooses a shelf's orders as a knapsack, by branch and bound (Horowitz and Sahni, 1974).

A tank holds only a few orders, so greedy filling wastes much of it. What an order does to the arrivals
of the others is left out here, and is judged afterwards.
"""

import math

from replanner.compiled import inlined, kernel
from replanner.problem import TOLERANCE
from replanner.record_tables import Table
from replanner.search.chance import uniform
from replanner.search.rules import loading_hours, sail
from replanner.search.stowage import LEAST_GAIN, place
from replanner.search.tables import NONE, Hold, Item, Shelf

MOST_NODES = 100
SPARE_ITEMS = 12
"""Unplanned orders listed beyond as many as are aboard."""
TOLL_PER_HOUR = 1.0
"""With noise, work at an early stop is charged up to this share of its gain, for delaying the later ones."""


@kernel
def repack(hold: Hold, index: int, kept: int, noise: float) -> None:
    """Choose anew among the orders on a shelf and those on no trip. The caller sheds and retimes."""
    shelf = hold.shelves[index]
    room = _spare_room(hold, shelf)
    for slot in range(shelf.first_free_offer, shelf.end_aboard):
        room += hold.offers[hold.aboard[slot]].outbound * (hold.aboard[slot] != kept)
    if room < 0 or shelf.has_backload:
        return
    count = _list_items(hold, shelf, kept, noise)
    _choose(hold.items, count, room, MOST_NODES)
    for position in range(count):
        item = hold.items[position]
        order = hold.offers[item.offer].order
        if item.chosen != (hold.placed[order] == item.offer):
            place(hold, order, item.offer if item.chosen else NONE)


@inlined
def _spare_room(hold: Hold, shelf: Shelf) -> float:
    """What capacity and the latest return leave, in units. Notes the trip's arrivals on the way."""
    trip = hold.trips[shelf.trip]
    loading = loading_hours(hold, trip)
    spare_hours = trip.latest_return - sail(hold, trip, trip.opens + loading)
    loads_longest = shelf.outbound * shelf.port_hours_per_unit >= loading
    hours_per_unit = shelf.most_work_per_unit + shelf.port_hours_per_unit * loads_longest
    return min(
        shelf.outbound_limit - shelf.outbound, spare_hours / hours_per_unit if hours_per_unit else math.inf
    )


@inlined
def _list_items(hold: Hold, shelf: Shelf, kept: int, noise: float) -> int:
    """List the orders aboard and the best of the unplanned ones, by falling value for their size."""
    count, wanted = 0, SPARE_ITEMS
    trip = hold.trips[shelf.trip]
    toll = TOLL_PER_HOUR * noise * uniform(hold.chance) / max(1, trip.end_call - trip.first_call)
    for index in range(shelf.first_free_offer, shelf.end_offer):
        offer = hold.offers[index]
        placed = hold.placed[offer.order]
        if index == kept or not (placed == index or (placed == NONE and wanted > 0)):
            continue
        wanted -= placed == NONE and shelf.end_aboard - shelf.first_free_offer <= count
        value = offer.gain - offer.late_penalty * (hold.calls[offer.call].arrives > offer.due + TOLERANCE)
        value -= toll * offer.gain * offer.work_hours * (trip.end_call - 1 - offer.call)
        value = max(0.0, value) * (1.0 + noise * uniform(hold.chance))
        density, position = value / (offer.outbound + TOLERANCE), count
        while position > 0 and hold.items[position - 1].density < density:
            ahead = hold.items[position - 1]
            _write(hold.items[position], ahead.offer, ahead.size, ahead.value, ahead.density)
            position -= 1
        _write(hold.items[position], index, offer.outbound, value, density)
        count += 1
    return count


@inlined
def _write(item: Item, offer: int, size: float, value: float, density: float) -> None:
    item.offer, item.size, item.value, item.density, item.chosen = offer, size, value, density, False


@inlined
def _choose(items: Table[Item], count: int, room: float, most_nodes: int) -> None:
    """Mark the best choice found. `items[depth].taken` serves as the stack of the items taken."""
    first, depth, value, best = 0, 0, 0.0, 0.0
    for _ in range(most_nodes):
        end, run_room, run_value = first, room, value
        while end < count and items[end].size <= run_room:
            run_room, run_value, end = run_room - items[end].size, run_value + items[end].value, end + 1
        if run_value + (run_room * items[end].density if end < count else 0.0) > best + LEAST_GAIN:
            for position in range(first, end):
                items[depth].taken = position
                depth += 1
            room, value, first = run_room, run_value, end + 1
            while first < count and items[first].size > room:
                first += 1
            if first < count:
                continue
            if value > best:
                best = value
                _mark(items, count, depth)
        if depth == 0:
            return
        depth -= 1
        dropped = items[depth].taken
        room, value, first = room + items[dropped].size, value - items[dropped].value, dropped + 1


@inlined
def _mark(items: Table[Item], count: int, depth: int) -> None:
    for position in range(count):
        items[position].chosen = False
    for level in range(depth):
        items[items[level].taken].chosen = True
