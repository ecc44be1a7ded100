"""Each vessel's schedule, as a list of linked duties, with a journal to take a move back."""

from replanner.compiled import inlined, kernel
from replanner.problem import TOLERANCE
from replanner.search.tables import NONE, Fleet


@inlined
def neighbours(fleet: Fleet, vessel: int, trip: int) -> tuple[int, int]:
    """The vessel's trips just before and just after one that is not its own."""
    previous, following = NONE, fleet.vessels[vessel].first_trip
    while following != NONE and fleet.duties[following].rank < fleet.duties[trip].rank:
        previous, following = following, fleet.duties[following].following
    return previous, following


@inlined
def clash(fleet: Fleet, earlier: int, later: int) -> bool:
    """Whether no vessel could sail both, however little it carried."""
    if earlier == NONE or later == NONE:
        return False
    return fleet.duties[earlier].earliest_free > fleet.duties[later].opens + TOLERANCE


@inlined
def arrives_for(fleet: Fleet, vessel: int, trip: int) -> bool:
    return fleet.vessels[vessel].eta <= fleet.duties[trip].opens + TOLERANCE


@kernel
def take(fleet: Fleet, vessel: int, trip: int) -> bool:
    """Give a trip that has no vessel to `vessel`, if its schedule has room."""
    if vessel == NONE or not arrives_for(fleet, vessel, trip):
        return False
    previous, following = neighbours(fleet, vessel, trip)
    hull = fleet.vessels[vessel]
    if hull.trips >= hull.max_trips or clash(fleet, previous, trip) or clash(fleet, trip, following):
        return False
    _note(fleet, trip)
    link(fleet, vessel, trip)
    return True


@kernel
def release(fleet: Fleet, trip: int) -> bool:
    """Leave a trip without a vessel, unless it is required to keep it."""
    if fleet.duties[trip].required:
        return False
    _note(fleet, trip)
    _unlink(fleet, trip)
    return True


@kernel
def take_back(fleet: Fleet) -> None:
    logbook = fleet.logbook[0]
    for position in range(logbook.changes - 1, -1, -1):
        change = fleet.journal[position]
        _unlink(fleet, change.subject)
        link(fleet, change.former, change.subject)
    logbook.changes = 0


@inlined
def _note(fleet: Fleet, trip: int) -> None:
    change = fleet.journal[fleet.logbook[0].changes]
    change.subject, change.former = trip, fleet.duties[trip].vessel
    fleet.logbook[0].changes += 1


@inlined
def link(fleet: Fleet, vessel: int, trip: int) -> None:
    duty = fleet.duties[trip]
    duty.vessel, duty.previous, duty.following = vessel, NONE, NONE
    if vessel != NONE:
        previous, following = neighbours(fleet, vessel, trip)
        _join(fleet, vessel, previous, trip)
        _join(fleet, vessel, trip, following)
        fleet.vessels[vessel].trips += 1


@inlined
def _unlink(fleet: Fleet, trip: int) -> None:
    duty = fleet.duties[trip]
    if duty.vessel != NONE:
        _join(fleet, duty.vessel, duty.previous, duty.following)
        fleet.vessels[duty.vessel].trips -= 1
    duty.vessel, duty.previous, duty.following = NONE, NONE, NONE


@inlined
def _join(fleet: Fleet, vessel: int, earlier: int, later: int) -> None:
    if earlier == NONE:
        fleet.vessels[vessel].first_trip = later
    else:
        fleet.duties[earlier].following = later
    if later != NONE:
        fleet.duties[later].previous = earlier
