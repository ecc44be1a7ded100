"""Rounds what each trip could carry to the whole steps of a relaxation."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from replanner.bounds.candidates import LENIENCE, Candidates, Cargo
from replanner.bounds.grid import Grid, grid_for
from replanner.bounds.relaxation import Floats, Integers, Placing, Relaxation, Sailing
from replanner.record_tables import Table, blank_table, table

MOST_STEPS = 1500
MOST_CELLS = 1_000_000
"""Orders times steps in one trip's tables: a trip with very many orders gets a coarser grid."""
MOST_COUNTED_TRIPS = 8
"""A vessel's limit above this is dropped, since counting costs time for each trip allowed."""


def relax(candidates: Candidates, cargoes: Sequence[Cargo]) -> Relaxation:
    """`cargoes` has an entry for each trip of the schedule."""
    problem = candidates.problem
    counts = np.array([len(cargo.orders) for cargo in cargoes])
    room = np.array([cargo.room for cargo in cargoes])
    busy_hours = np.array([cargo.busy_hours for cargo in cargoes])
    clock, scales = _grids(candidates, room, busy_hours, most_orders=counts.max())
    trip_room = np.column_stack([scale.allowed_by(room[:, hold]) for hold, scale in enumerate(scales)])
    loadable, longest_loading = _loading(candidates, trip_room, clock, scales)

    opens = np.array([*(trip.opens for trip in problem.schedule), np.inf])
    back_by = opens - problem.turnaround_hours
    unhindered = opens[:-1] + [sum(problem.routes[trip.route].sail_hours) for trip in problem.schedule]
    first_next = np.searchsorted(back_by, [cargo.earliest_return - LENIENCE for cargo in cargoes])
    first_next = np.maximum(first_next, np.arange(1, len(opens)))
    last_next = np.maximum(first_next, np.searchsorted(back_by, unhindered + busy_hours))

    trips = zip(counts.cumsum() - counts, counts, longest_loading, first_next, last_next, strict=True)
    limits = [vessel.max_trips or 0 for vessel in problem.vessels.values()]
    return Relaxation(
        placings=_placings(candidates, cargoes, clock, scales),
        trips=table(Sailing, trips),
        available=np.array([cargo.vessels for cargo in cargoes]),
        vessel_room=np.array([scale.allowed_by(candidates.capacity[n]) for n, scale in enumerate(scales)]),
        trip_room=trip_room,
        loadable=loadable,
        time_allowed=clock.allowed_by(np.minimum(back_by - unhindered[:, None], busy_hours[:, None])),
        trip_limit=np.array([limit if limit <= MOST_COUNTED_TRIPS else 0 for limit in limits], np.int32),
        opens=opens,
    )


def _grids(
    candidates: Candidates, room: Floats, busy_hours: Floats, most_orders: int
) -> tuple[Grid, list[Grid]]:
    """One for time, and one for the quantities in each hold."""
    steps = min(MOST_STEPS, 1 + MOST_CELLS // most_orders)
    port_hours = candidates.quantity * candidates.port_rate[candidates.hold]
    clock = grid_for(np.concatenate([port_hours, candidates.offshore_hours]), busy_hours.max(), steps)
    spans = enumerate(room.max(axis=0))
    return clock, [
        grid_for(candidates.quantity[candidates.hold == hold], span, steps) for hold, span in spans
    ]


def _loading(
    candidates: Candidates, trip_room: Integers, clock: Grid, scales: Sequence[Grid]
) -> tuple[Integers, Integers]:
    """What each hold can take in each loading time, and each trip's longest loading time."""
    by_load = [
        clock.taken_by(np.arange(trip_room[:, hold].max() + 1) * scale.step * candidates.port_rate[hold])
        for hold, scale in enumerate(scales)
    ]
    longest = np.max([steps[trip_room[:, hold]] for hold, steps in enumerate(by_load)], axis=0)
    durations = np.arange(longest.max() + 1)
    return np.array([np.searchsorted(steps, durations, "right") - 1 for steps in by_load], np.int32), longest


def _placings(
    candidates: Candidates, cargoes: Sequence[Cargo], clock: Grid, scales: Sequence[Grid]
) -> Table[Placing]:
    units = np.zeros(len(candidates.hold), np.int32)
    for hold, scale in enumerate(scales):
        units[candidates.hold == hold] = scale.taken_by(candidates.quantity[candidates.hold == hold])
    orders = np.concatenate([cargo.orders for cargo in cargoes])
    trips = np.repeat(np.arange(len(cargoes)), [len(cargo.orders) for cargo in cargoes])
    holds_of_trips = trips * len(scales) + candidates.hold[orders]
    squares = np.bincount(holds_of_trips, units[orders].astype(float) ** 2)
    placings: Any = blank_table(Placing, len(orders))
    placings["order"] = orders
    placings["stop"] = np.concatenate([cargo.stops for cargo in cargoes])
    placings["hold"] = candidates.hold[orders]
    placings["units"] = units[orders]
    placings["bulk"] = units[orders] / np.sqrt(np.maximum(squares, 1))[holds_of_trips]
    placings["handling"] = clock.taken_by(candidates.offshore_hours[orders])
    placings["due"] = clock.allowed_by(np.concatenate([cargo.spare_hours for cargo in cargoes]))
    placings["worth"] = np.concatenate([cargo.worth for cargo in cargoes])
    placings["late_loss"] = placings["worth"] - candidates.refuse_cost[orders]
    filled: Table[Placing] = placings
    return filled
