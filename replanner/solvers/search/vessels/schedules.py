"""Changes the vessels' schedules, and logs each change so that a move can be undone."""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.records import NONE
from replanner.solvers.search.vessels.state import VesselSchedules


@inlined
def neighbours(schedules: VesselSchedules, vessel: int, trip: int) -> tuple[int, int]:
    """The vessel's trips just before and just after one that is not its own."""
    previous, following = NONE, schedules.vessels[vessel].first_trip
    while following != NONE and schedules.trips[following].rank < schedules.trips[trip].rank:
        previous, following = following, schedules.trips[following].following
    return previous, following


@inlined
def clash(schedules: VesselSchedules, earlier: int, later: int) -> bool:
    """Whether no vessel could sail both, however little it carried."""
    if earlier == NONE or later == NONE:
        return False
    return schedules.trips[earlier].earliest_free > schedules.trips[later].opens + TOLERANCE


@inlined
def is_available(schedules: VesselSchedules, vessel: int, trip: int) -> bool:
    """Whether the vessel's ETA and outages let it sail the trip."""
    return bool(schedules.latest_return[trip, vessel] > -math.inf)


@kernel
def assign(schedules: VesselSchedules, vessel: int, trip: int) -> bool:
    """Give a trip that has no vessel to `vessel`, if its schedule has room."""
    if vessel == NONE or not is_available(schedules, vessel, trip):
        return False
    previous, following = neighbours(schedules, vessel, trip)
    at_limit = schedules.vessels[vessel].trip_count >= schedules.vessels[vessel].max_trips
    if at_limit or clash(schedules, previous, trip) or clash(schedules, trip, following):
        return False
    _log_change(schedules, trip)
    link(schedules, vessel, trip)
    return True


@kernel
def unassign(schedules: VesselSchedules, trip: int) -> bool:
    """Leave a trip without a vessel, unless it is required to keep it."""
    if schedules.trips[trip].required:
        return False
    _log_change(schedules, trip)
    _unlink(schedules, trip)
    return True


@kernel
def undo_changes(schedules: VesselSchedules) -> None:
    status = schedules.status[0]
    for position in range(status.changes - 1, -1, -1):
        change = schedules.undo_log[position]
        _unlink(schedules, change.subject)
        link(schedules, change.former, change.subject)
    status.changes = 0


@inlined
def _log_change(schedules: VesselSchedules, trip: int) -> None:
    change = schedules.undo_log[schedules.status[0].changes]
    change.subject, change.former = trip, schedules.trips[trip].vessel
    schedules.status[0].changes += 1


@inlined
def link(schedules: VesselSchedules, vessel: int, trip: int) -> None:
    """Put a trip in a vessel's schedule, unchecked and unlogged."""
    scheduled = schedules.trips[trip]
    scheduled.vessel, scheduled.previous, scheduled.following = vessel, NONE, NONE
    if vessel != NONE:
        previous, following = neighbours(schedules, vessel, trip)
        _join(schedules, vessel, previous, trip)
        _join(schedules, vessel, trip, following)
        schedules.vessels[vessel].trip_count += 1


@inlined
def _unlink(schedules: VesselSchedules, trip: int) -> None:
    scheduled = schedules.trips[trip]
    if scheduled.vessel != NONE:
        _join(schedules, scheduled.vessel, scheduled.previous, scheduled.following)
        schedules.vessels[scheduled.vessel].trip_count -= 1
    scheduled.vessel, scheduled.previous, scheduled.following = NONE, NONE, NONE


@inlined
def _join(schedules: VesselSchedules, vessel: int, earlier: int, later: int) -> None:
    if earlier == NONE:
        schedules.vessels[vessel].first_trip = later
    else:
        schedules.trips[earlier].following = later
    if later != NONE:
        schedules.trips[later].previous = earlier
