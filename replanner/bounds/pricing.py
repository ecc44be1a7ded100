"""The most that a trip can gain in a mode, with each vessel, at given prices of orders.

An order's worth, less its price, is split between the timetable and the stowage, which choose their
cargo apart. Any split overestimates the gain; moving it towards agreement lowers the estimate.
"""

from typing import Any, NamedTuple

import numpy as np

from replanner.bounds.knapsack import fill
from replanner.bounds.modes import Mode, Modes
from replanner.bounds.relaxation import Floats, Integers, Placing, Relaxation
from replanner.bounds.stowage import (
    Stowage,
    empty_stowage,
    gain_within,
    most_handling,
    solve_stowage,
    trace_stowage,
)
from replanner.bounds.timetable import Timetable, empty_timetable, solve_timetable, trace_timetable
from replanner.compiled import entry_point, kernel
from replanner.record_tables import Table

HOLD_PUSH = 2.5
"""How strongly the splits of a hold move together. One order at a time, a hold is slow to agree."""


class Pricing(NamedTuple):
    price: Floats
    """By order."""
    demand: Floats
    """By order: how often the modes priced so far take it, each counted by its `stands_for`."""
    timetable: Timetable
    stowage: Stowage
    hold_gain: Floats
    """By hold and vessel."""
    excess: Floats
    """By hold: how much more the timetable took than the stowage."""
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
        timetable=empty_timetable(most, placings["stop"].max() + 1, relaxation.time_allowed.max()),
        stowage=empty_stowage(most, holds, relaxation.trip_room.max()),
        hold_gain=np.zeros((holds, vessels)),
        excess=np.zeros(holds),
        total=np.zeros(vessels),
        best=np.zeros(vessels),
    )


@entry_point
def price_modes(
    relaxation: Relaxation, modes: Modes, work: Pricing, chosen: Integers, stride: float, same_prices: bool
) -> None:
    """Estimate the gains of the chosen modes, and move their splits one stride.

    With `same_prices` as for the last estimates, those still hold, and the lower ones are kept.
    """
    for number in chosen:
        mode = modes.table[number]
        trip = relaxation.trips[mode.trip]
        cargo: Any = relaxation.placings[trip.first_placing : trip.first_placing + trip.placings]
        _split_worth(work, cargo, modes.stowage_share[number])
        loading = _estimate(relaxation, work, mode, cargo)
        gains = modes.gain[number]
        for vessel in range(len(gains)):
            gain = work.best[vessel] if relaxation.available[mode.trip, vessel] else -np.inf
            gains[vessel] = min(gain, gains[vessel]) if same_prices else gain
        _move_split(work, cargo, modes.stowage_share[number], mode, stride)
        mode.pricings += 1
        mode.loading_sum += loading
        mode.loading_squares += loading * loading


@kernel
def _split_worth(work: Pricing, cargo: Table[Placing], stowage_share: Floats) -> None:
    for index in range(len(cargo)):
        net = max(cargo[index].worth - work.price[cargo[index].order], 0.0)
        work.stowage.gain[index] = net * stowage_share[index]
        work.timetable.gain[index] = net - work.stowage.gain[index]
        work.stowage.taken[index] = work.timetable.taken[index] = False


@kernel
def _estimate(relaxation: Relaxation, work: Pricing, mode: Mode, cargo: Table[Placing]) -> int:
    """Fill in `best`, mark the cargo for the mode's own vessel, and return that vessel's loading time."""
    stowage, timetable = work.stowage, work.timetable
    holds = len(stowage.room)
    for hold in range(holds):
        loadable = relaxation.loadable[hold, mode.longest_loading]
        stowage.room[hold] = min(relaxation.trip_room[mode.trip, hold], loadable)
    allowed = relaxation.time_allowed[mode.trip, mode.last_next]
    allowed = min(allowed, mode.longest_loading + most_handling(stowage, cargo))
    longest = min(mode.longest_loading, allowed)
    fill(work.best, -np.inf)
    if longest < mode.shortest_loading:
        return mode.shortest_loading
    solve_stowage(stowage, cargo)
    calls = solve_timetable(timetable, cargo, allowed, allowed - longest, allowed - mode.shortest_loading)
    loading = _join(relaxation, work, mode, allowed, longest)
    trace_timetable(timetable, cargo, calls, allowed, allowed - loading)
    for hold in range(holds):
        room = min(relaxation.vessel_room[hold, mode.vessel], relaxation.loadable[hold, loading])
        trace_stowage(stowage, hold, room)
    return loading


@kernel
def _join(relaxation: Relaxation, work: Pricing, mode: Mode, allowed: int, longest: int) -> int:
    """Longer loading leaves the timetable less time and gives the stowage more room: try each length."""
    holds, vessels = work.hold_gain.shape
    for hold in range(holds):
        for vessel in range(vessels):
            work.hold_gain[hold, vessel] = gain_within(
                work.stowage, hold, relaxation.vessel_room[hold, vessel]
            )
    best_loading, last_in_time = longest, -np.inf
    for loading in range(longest, mode.shortest_loading - 1, -1):
        in_time = work.timetable.onward[0, allowed - loading]
        if in_time > last_in_time:
            last_in_time = in_time
            fill(work.total, in_time)
            for hold in range(holds):
                loaded = gain_within(work.stowage, hold, relaxation.loadable[hold, loading])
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
def _move_split(work: Pricing, cargo: Table[Placing], share: Floats, mode: Mode, stride: float) -> None:
    """An order's worth moves to the side that left it out, and a hold's to the side that took less."""
    stowage, timetable = work.stowage, work.timetable
    fill(work.excess, 0.0)
    for index in range(len(cargo)):
        work.excess[cargo[index].hold] += cargo[index].bulk * (
            1.0 * timetable.taken[index] - stowage.taken[index]
        )
    for index in range(len(cargo)):
        placing, stowed, timed = cargo[index], 1.0 * stowage.taken[index], 1.0 * timetable.taken[index]
        work.demand[placing.order] += mode.stands_for * (share[index] * stowed + (1 - share[index]) * timed)
        net = stowage.gain[index] + timetable.gain[index]
        if net > 0:
            push = timed - stowed + HOLD_PUSH * placing.bulk * work.excess[placing.hold]
            share[index] = min(max(share[index] + stride * placing.worth * push / net, 0.0), 1.0)
