"""What a vessel's schedule means for a trip's cargo: capacities and a latest return.

A limit that no cargo could reach is lifted, so that schedules which differ only there share a key.
"""

import math

import numpy as np

from replanner.compiled import inlined, kernel
from replanner.problem import TOLERANCE
from replanner.search.chance import scramble
from replanner.search.tables import NONE, Fleet, Hold


@kernel
def set_limits(hold: Hold, fleet: Fleet, index: int) -> np.uint64:
    """Set a trip's limits in the hold, and give a key that stands for the trip under them."""
    trip, duty = hold.trips[index], fleet.duties[index]
    key = scramble(np.uint64(index + 1))
    trip.sails = duty.vessel != NONE
    trip.latest_return = math.inf
    loading_hours = work_hours = 0.0
    for product in range(trip.end_shelf - trip.first_shelf):
        shelf = hold.shelves[trip.first_shelf + product]
        capacity = fleet.capacity[duty.vessel, product] + TOLERANCE if trip.sails else -1.0
        shelf.capacity = min(capacity, shelf.most_aboard)
        shelf.outbound_limit = min(capacity, shelf.most_outbound)
        key = _with(key, shelf.capacity)
        loading_hours = max(loading_hours, shelf.outbound_limit * shelf.port_hours_per_unit)
        work_hours += (
            shelf.outbound_limit + shelf.has_backload * shelf.most_aboard
        ) * shelf.most_work_per_unit
    if duty.following != NONE:
        latest = fleet.duties[duty.following].opens - fleet.logbook[0].turnaround_hours + TOLERANCE
        if trip.paced or latest < trip.opens + loading_hours + trip.sail_hours + work_hours:
            trip.latest_return = latest
    return _with(key, trip.latest_return)


@inlined
def _with(key: np.uint64, limit: float) -> np.uint64:
    return scramble(key ^ np.float64(limit).view(np.uint64))
