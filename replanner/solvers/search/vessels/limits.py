"""What a vessel's schedule means for a trip's cargo: capacities and a latest return.

A limit that no cargo could reach is lifted, so that schedules which differ only there share a key.
"""

import math

import numpy as np

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.random_draws import scramble
from replanner.solvers.compiling.records import NONE
from replanner.solvers.search.cargo.state import CargoState
from replanner.solvers.search.vessels.state import VesselSchedules


@kernel
def set_limits(cargo: CargoState, schedules: VesselSchedules, index: int) -> np.uint64:
    """Set a trip's limits in the cargo's state, and return a hash of the trip and those limits."""
    trip, scheduled = cargo.trips[index], schedules.trips[index]
    key = scramble(np.uint64(index + 1))
    trip.sails = scheduled.vessel != NONE
    trip.latest_return = math.inf
    loading_hours = work_hours = 0.0
    for product in range(trip.end_load - trip.first_load):
        load = cargo.loads[trip.first_load + product]
        capacity = schedules.capacity[scheduled.vessel, product] + TOLERANCE if trip.sails else -1.0
        load.capacity = min(capacity, load.most_aboard)
        load.outbound_limit = min(capacity, load.most_outbound)
        key = _mixed_in(key, load.capacity)
        loading_hours = max(loading_hours, load.outbound_limit * load.port_hours_per_unit)
        work_hours += (load.outbound_limit + load.has_backload * load.most_aboard) * load.most_work_per_unit
    latest = schedules.latest_return[index, scheduled.vessel] if trip.sails else math.inf
    if scheduled.following != NONE:
        latest = min(
            latest, schedules.trips[scheduled.following].opens - schedules.status[0].turnaround_hours
        )
    if trip.paced or latest + TOLERANCE < trip.opens + loading_hours + trip.sail_hours + work_hours:
        trip.latest_return = latest + TOLERANCE
    return _mixed_in(key, trip.latest_return)


@inlined
def _mixed_in(key: np.uint64, limit: float) -> np.uint64:
    return scramble(key ^ np.float64(limit).view(np.uint64))
