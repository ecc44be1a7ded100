"""The most that a trip can gain in a mode, with each vessel, at given prices of orders.

An order's worth, less its price, is split between a time knapsack and a capacity knapsack, which each choose
their own cargo. Any split overestimates the gain; moving it towards agreement lowers the estimate.
"""

from typing import Any, NamedTuple

import numpy as np

from replanner.solvers.bounds import capacity_knapsack, time_knapsack
from replanner.solvers.bounds.knapsack import fill
from replanner.solvers.bounds.modes import Mode, Modes
from replanner.solvers.bounds.relaxation import Floats, Integers, Placing, Relaxation
from replanner.solvers.compiling.kernels import entry_point, kernel
from replanner.solvers.compiling.records import Records

HOLD_COUPLING = 2.5
"""How strongly the splits of a hold move together. Moved one by one, they are slow to converge."""


class Pricing(NamedTuple):
    """The prices, and the scratch arrays for pricing modes."""

    price: Floats
    """By order: its Lagrange multiplier."""
    demand: Floats
    """By order: how often the modes priced so far take it, each counted by its `sample_weight`."""
    by_time: time_knapsack.TimeKnapsack
    by_capacity: capacity_knapsack.CapacityKnapsack
    hold_gain: Floats
    """By hold and vessel."""
    excess: Floats
    """By hold: how much more the time knapsack took than the capacity knapsack."""
    total: Floats
    best: Floats
    """By vessel: the gain at one loading time, and at the best so far."""


def empty_pricing(relaxation: Relaxation, price: Floats) -> Pricing:
    trips: Any = relaxation.trips
    placings: Any = relaxation.placings
    holds, vessels = relaxation.vessel_room.shape
    most = trips["placings"].max()
    return Pricing(
        price=price,
        demand=np.zeros(len(price)),
        by_time=time_knapsack.empty(most, placings["stop"].max() + 1, relaxation.time_allowed.max()),
        by_capacity=capacity_knapsack.empty(most, holds, relaxation.trip_room.max()),
        hold_gain=np.zeros((holds, vessels)),
        excess=np.zeros(holds),
        total=np.zeros(vessels),
        best=np.zeros(vessels),
    )


@entry_point
def price_modes(
    relaxation: Relaxation, modes: Modes, work: Pricing, chosen: Integers, step_size: float, same_prices: bool
) -> None:
    """Estimate the gains of the chosen modes, and move their splits one step.

    With `same_prices` as for the last estimates, those still hold, and the lower ones are kept.
    """
    for number in chosen:
        mode = modes.rows[number]
        trip = relaxation.trips[mode.trip]
        cargo: Any = relaxation.placings[trip.first_placing : trip.first_placing + trip.placings]
        _split_worth(work, cargo, modes.capacity_share[number])
        loading = _estimate(relaxation, work, mode, cargo)
        gains = modes.gain[number]
        for vessel in range(len(gains)):
            gain = work.best[vessel] if relaxation.available[mode.trip, vessel] else -np.inf
            gains[vessel] = min(gain, gains[vessel]) if same_prices else gain
        _move_split(work, cargo, modes.capacity_share[number], mode, step_size)
        mode.pricings += 1
        mode.loading_sum += loading
        mode.loading_squares += loading * loading


@kernel
def _split_worth(work: Pricing, cargo: Records[Placing], capacity_share: Floats) -> None:
    for index in range(len(cargo)):
        net = max(cargo[index].worth - work.price[cargo[index].order], 0.0)
        work.by_capacity.gain[index] = net * capacity_share[index]
        work.by_time.gain[index] = net - work.by_capacity.gain[index]
        work.by_capacity.taken[index] = work.by_time.taken[index] = False


@kernel
def _estimate(relaxation: Relaxation, work: Pricing, mode: Mode, cargo: Records[Placing]) -> int:
    """Fill in `best`, mark the cargo for the mode's own vessel, and return that vessel's loading time."""
    by_capacity, by_time = work.by_capacity, work.by_time
    holds = len(by_capacity.room)
    for hold in range(holds):
        loadable = relaxation.loadable[hold, mode.longest_loading]
        by_capacity.room[hold] = min(relaxation.trip_room[mode.trip, hold], loadable)
    allowed = relaxation.time_allowed[mode.trip, mode.last_next]
    allowed = min(allowed, mode.longest_loading + capacity_knapsack.most_handling(by_capacity, cargo))
    longest = min(mode.longest_loading, allowed)
    fill(work.best, -np.inf)
    if longest < mode.shortest_loading:
        return mode.shortest_loading
    capacity_knapsack.solve(by_capacity, cargo)
    calls = time_knapsack.solve(by_time, cargo, allowed, allowed - longest, allowed - mode.shortest_loading)
    loading = _join(relaxation, work, mode, allowed, longest)
    time_knapsack.mark_taken(by_time, cargo, calls, allowed, allowed - loading)
    for hold in range(holds):
        room = min(relaxation.vessel_room[hold, mode.vessel], relaxation.loadable[hold, loading])
        capacity_knapsack.mark_taken(by_capacity, hold, room)
    return loading


@kernel
def _join(relaxation: Relaxation, work: Pricing, mode: Mode, allowed: int, longest: int) -> int:
    """Combine the two knapsacks at each loading time: a longer one leaves less time but loads more."""
    holds, vessels = work.hold_gain.shape
    for hold in range(holds):
        for vessel in range(vessels):
            room = relaxation.vessel_room[hold, vessel]
            work.hold_gain[hold, vessel] = capacity_knapsack.gain_within(work.by_capacity, hold, room)
    best_loading, last_in_time = longest, -np.inf
    for loading in range(longest, mode.shortest_loading - 1, -1):
        in_time = work.by_time.onward[0, allowed - loading]
        if in_time > last_in_time:
            last_in_time = in_time
            fill(work.total, in_time)
            for hold in range(holds):
                loadable = relaxation.loadable[hold, loading]
                loaded = capacity_knapsack.gain_within(work.by_capacity, hold, loadable)
                for vessel in range(vessels):
                    held = work.hold_gain[hold, vessel]
                    work.total[vessel] += held if held < loaded else loaded
            if work.total[mode.vessel] > work.best[mode.vessel]:
                best_loading = loading
            for vessel in range(vessels):
                total, best = work.total[vessel], work.best[vessel]
                work.best[vessel] = total if total > best else best
    return best_loading


@kernel
def _move_split(work: Pricing, cargo: Records[Placing], share: Floats, mode: Mode, step_size: float) -> None:
    """Move an order's worth to the knapsack that left it out, and a hold's to the one that took less."""
    by_capacity, by_time = work.by_capacity, work.by_time
    fill(work.excess, 0.0)
    for index in range(len(cargo)):
        disagreement = 1.0 * by_time.taken[index] - by_capacity.taken[index]
        work.excess[cargo[index].hold] += cargo[index].relative_size * disagreement
    for index in range(len(cargo)):
        placing, stowed, timed = cargo[index], 1.0 * by_capacity.taken[index], 1.0 * by_time.taken[index]
        taken = share[index] * stowed + (1 - share[index]) * timed
        work.demand[placing.order] += mode.sample_weight * taken
        net = by_capacity.gain[index] + by_time.gain[index]
        if net > 0:
            push = timed - stowed + HOLD_COUPLING * placing.relative_size * work.excess[placing.hold]
            share[index] = min(max(share[index] + step_size * placing.worth * push / net, 0.0), 1.0)
