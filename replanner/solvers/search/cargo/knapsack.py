"""Chooses the orders of one load as a knapsack, by branch and bound (Horowitz and Sahni, 1974).

A tank holds only a few orders, so greedy filling wastes much of it. What an order does to the others' times
is left out here, and is judged afterwards.
"""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.random_draws import uniform
from replanner.solvers.compiling.records import NONE, Records
from replanner.solvers.search.cargo.state import CargoState, KnapsackItem, ProductLoad
from replanner.solvers.search.cargo.updates import LEAST_GAIN, place
from replanner.solvers.search.cargo.voyage import compute_times, loading_hours

MOST_NODES = 100
SPARE_ITEMS = 12
"""How many unplanned orders are listed, beyond as many as are aboard."""
DELAY_CHARGE_PER_HOUR = 1.0
"""The most that noise takes off an order's gain, as a share, for each hour that it delays later stops."""


@kernel
def repack(cargo: CargoState, index: int, kept: int, noise: float) -> None:
    """Choose anew among a load's orders and those on no trip. The caller then calls `unload_to_fit`."""
    load = cargo.loads[index]
    room = _spare_room(cargo, load)
    for slot in range(load.first_free_offer, load.end_aboard):
        room += cargo.offers[cargo.aboard[slot]].outbound * (cargo.aboard[slot] != kept)
    if room < 0 or load.has_backload:
        return
    count = _list_items(cargo, load, kept, noise)
    _choose(cargo.items, count, room)
    for position in range(count):
        item = cargo.items[position]
        order = cargo.offers[item.offer].order
        if item.chosen != (cargo.placed[order] == item.offer):
            place(cargo, order, item.offer if item.chosen else NONE)


@inlined
def _spare_room(cargo: CargoState, load: ProductLoad) -> float:
    """The units that capacity and the latest return leave room for. Also updates the trip's deliveries."""
    trip = cargo.trips[load.trip]
    loading = loading_hours(cargo, trip)
    spare_hours = trip.latest_return - compute_times(cargo, trip, trip.opens + loading)
    loads_longest = load.outbound * load.port_hours_per_unit >= loading
    hours_per_unit = load.most_work_per_unit + load.port_hours_per_unit * loads_longest
    room_in_time = spare_hours / hours_per_unit if hours_per_unit else math.inf
    return min(load.outbound_limit - load.outbound, room_in_time)


@inlined
def _list_items(cargo: CargoState, load: ProductLoad, kept: int, noise: float) -> int:
    """List the orders aboard and the best of the unplanned ones, by falling value for their size."""
    count, wanted = 0, SPARE_ITEMS
    trip = cargo.trips[load.trip]
    charge = DELAY_CHARGE_PER_HOUR * noise * uniform(cargo.rng) / max(1, trip.end_call - trip.first_call)
    for index in range(load.first_free_offer, load.end_offer):
        offer = cargo.offers[index]
        placed = cargo.placed[offer.order]
        if index == kept or not (placed == index or (placed == NONE and wanted > 0)):
            continue
        wanted -= placed == NONE and load.end_aboard - load.first_free_offer <= count
        value = offer.gain - offer.late_penalty * (cargo.calls[offer.call].delivers > offer.due + TOLERANCE)
        value -= charge * offer.gain * offer.work_hours * (trip.end_call - 1 - offer.call)
        value = max(0.0, value) * (1.0 + noise * uniform(cargo.rng))
        density, position = value / (offer.outbound + TOLERANCE), count
        while position > 0 and cargo.items[position - 1].density < density:
            ahead = cargo.items[position - 1]
            _write(cargo.items[position], ahead.offer, ahead.size, ahead.value, ahead.density)
            position -= 1
        _write(cargo.items[position], index, offer.outbound, value, density)
        count += 1
    return count


@inlined
def _write(item: KnapsackItem, offer: int, size: float, value: float, density: float) -> None:
    item.offer, item.size, item.value, item.density, item.chosen = offer, size, value, density, False


@inlined
def _choose(items: Records[KnapsackItem], count: int, room: float) -> None:
    """Mark the best choice found. `items[depth].taken` serves as the stack of the items taken."""
    first, depth, value, best = 0, 0, 0.0, 0.0
    for _ in range(MOST_NODES):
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
def _mark(items: Records[KnapsackItem], count: int, depth: int) -> None:
    for position in range(count):
        items[position].chosen = False
    for level in range(depth):
        items[items[level].taken].chosen = True
