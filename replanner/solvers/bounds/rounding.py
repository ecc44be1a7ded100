"""Rounds what each trip could carry to the whole steps of a relaxation."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from replanner.model import TOLERANCE
from replanner.solvers.bounds.candidates import WIDE_TOLERANCE, Candidates, TripCandidates
from replanner.solvers.bounds.relaxation import Floats, Integers, Placing, Relaxation, RelaxedTrip
from replanner.solvers.compiling.records import Records, blank_records, make_records

MOST_STEPS = 1500
MOST_CELLS = 1_000_000
"""The most orders times steps in one trip's knapsacks: a trip with very many orders gets a coarser grid."""
MOST_COUNTED_TRIPS = 8
"""The highest limit on a vessel's trips that is kept, since each trip allowed adds a layer of work."""
INFINITE_STEPS = 2**30
"""More steps than any grid has."""

_FINEST_STEP = 1e-4
_NOISE_STEPS = 1e-9


class Grid(NamedTuple):
    """Hours or quantities as whole steps, rounded so that whatever fits in truth still fits."""

    step: float

    def taken_by(self, amounts: ArrayLike) -> Integers:
        """The amounts in steps, rounded down."""
        return _whole(np.asarray(amounts) / self.step + _NOISE_STEPS)

    def allowed_by(self, limits: ArrayLike) -> Integers:
        """The limits in steps, such that amounts which together keep within a limit still do on the grid."""
        return _whole((np.asarray(limits) + 2 * TOLERANCE) / self.step + 1e5 * _NOISE_STEPS)


def _grid_for(amounts: Floats, span: float, most_steps: int) -> Grid:
    """A grid that covers `span` in at most `most_steps`, and is exact for the amounts if it can be."""
    finest = max(span / most_steps, _FINEST_STEP)
    decade = 10.0 ** math.floor(math.log10(finest))
    # People state amounts in decimals, so a round step leaves many of them exact.
    step = next(digit * decade for digit in (1, 2, 5, 10) if digit * decade >= finest)
    thousandths = np.rint(amounts[amounts <= span] / step * 1000).astype(np.int64)
    return Grid(step * max(1.0, int(np.gcd.reduce(thousandths, initial=0)) / 1000))


def _whole(steps: Floats) -> Integers:
    return np.floor(np.clip(steps, -1, INFINITE_STEPS)).astype(np.int32)


def relax(candidates: Candidates, by_trip: Sequence[TripCandidates]) -> Relaxation:
    """The relaxation of a problem. `by_trip` has an entry for each trip of the schedule."""
    problem = candidates.problem
    counts = np.array([len(trip.orders) for trip in by_trip])
    room = np.array([trip.room for trip in by_trip])
    busy_hours = np.array([trip.busy_hours for trip in by_trip])
    most_steps = min(MOST_STEPS, 1 + MOST_CELLS // counts.max())
    time_grid, hold_grids = _grids(candidates, room, busy_hours, most_steps)
    trip_room = np.column_stack([grid.allowed_by(room[:, hold]) for hold, grid in enumerate(hold_grids)])
    loadable, longest_loading = _loading(candidates, trip_room, time_grid, hold_grids)

    opens = np.array([*(trip.opens for trip in problem.schedule), np.inf])
    back_by = opens - problem.turnaround_hours
    steady_returns = np.array([trip.steady_return for trip in by_trip])
    first_next = np.searchsorted(back_by, [trip.earliest_return - WIDE_TOLERANCE for trip in by_trip])
    first_next = np.maximum(first_next, np.arange(1, len(opens)))
    last_next = np.maximum(first_next, np.searchsorted(back_by, steady_returns + busy_hours))

    trips = zip(counts.cumsum() - counts, counts, longest_loading, first_next, last_next, strict=True)
    limits = [vessel.max_trips or 0 for vessel in problem.vessels.values()]
    return Relaxation(
        placings=_placings(candidates, by_trip, time_grid, hold_grids),
        trips=make_records(RelaxedTrip, trips),
        available=np.array([trip.vessels for trip in by_trip]),
        vessel_room=np.array([grid.allowed_by(candidates.capacity[n]) for n, grid in enumerate(hold_grids)]),
        trip_room=trip_room,
        loadable=loadable,
        time_allowed=time_grid.allowed_by(np.minimum(back_by - steady_returns[:, None], busy_hours[:, None])),
        trip_limit=np.array([limit if limit <= MOST_COUNTED_TRIPS else 0 for limit in limits], np.int32),
        opens=opens,
    )


def _grids(candidates: Candidates, room: Floats, busy_hours: Floats, steps: int) -> tuple[Grid, list[Grid]]:
    """A grid for time, and one for the quantities in each hold, each of at most so many steps."""
    quantity, holds = candidates.quantity, candidates.hold
    hours = np.concatenate([quantity * candidates.port_rate[holds], candidates.offshore_hours])
    by_hold = [_grid_for(quantity[holds == hold], span, steps) for hold, span in enumerate(room.max(axis=0))]
    return _grid_for(hours, busy_hours.max(), steps), by_hold


def _loading(
    candidates: Candidates, trip_room: Integers, time_grid: Grid, hold_grids: Sequence[Grid]
) -> tuple[Integers, Integers]:
    """What each hold can take in each loading time, and each trip's longest loading time."""
    by_load = [
        time_grid.taken_by(np.arange(trip_room[:, hold].max() + 1) * grid.step * candidates.port_rate[hold])
        for hold, grid in enumerate(hold_grids)
    ]
    longest = np.max([steps[trip_room[:, hold]] for hold, steps in enumerate(by_load)], axis=0)
    durations = np.arange(longest.max() + 1)
    return np.array([np.searchsorted(steps, durations, "right") - 1 for steps in by_load], np.int32), longest


def _placings(
    candidates: Candidates, by_trip: Sequence[TripCandidates], time_grid: Grid, hold_grids: Sequence[Grid]
) -> Records[Placing]:
    units = np.zeros(len(candidates.hold), np.int32)
    for hold, grid in enumerate(hold_grids):
        units[candidates.hold == hold] = grid.taken_by(candidates.quantity[candidates.hold == hold])
    orders = np.concatenate([trip.orders for trip in by_trip])
    trips = np.repeat(np.arange(len(by_trip)), [len(trip.orders) for trip in by_trip])
    holds_of_trips = trips * len(hold_grids) + candidates.hold[orders]
    squares = np.bincount(holds_of_trips, units[orders].astype(float) ** 2)
    placings: Any = blank_records(Placing, len(orders))
    placings["order"] = orders
    placings["stop"] = np.concatenate([trip.stops for trip in by_trip])
    placings["hold"] = candidates.hold[orders]
    placings["units"] = units[orders]
    placings["relative_size"] = units[orders] / np.sqrt(np.maximum(squares, 1))[holds_of_trips]
    placings["handling"] = time_grid.taken_by(candidates.offshore_hours[orders])
    placings["due"] = time_grid.allowed_by(np.concatenate([trip.spare_hours for trip in by_trip]))
    placings["worth"] = np.concatenate([trip.worth for trip in by_trip])
    placings["late_loss"] = placings["worth"] - candidates.refuse_cost[orders]
    return cast(Records[Placing], placings)
