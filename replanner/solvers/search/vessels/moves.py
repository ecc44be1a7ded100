"""The moves of the vessel search. Each records its changes in the undo log, and says whether it was made."""

from replanner.solvers.compiling.kernels import inlined, kernel, spliced
from replanner.solvers.compiling.random_draws import RandomState, between, uniform
from replanner.solvers.compiling.records import NONE
from replanner.solvers.search.vessels.schedules import assign, clash, is_available, neighbours, unassign
from replanner.solvers.search.vessels.state import VesselSchedules

REASSIGN_SHARE = 0.35
SWAP_SHARE = 0.35
CANCEL_SHARE = 0.02
"""The shares of each kind of move. The rest exchange the tails of two schedules."""
EXTRA_EJECTION_SHARE = 0.15
"""How often a neighbouring trip is ejected though it fits, since it may leave too little time for cargo."""
TRIES = 6
MOST_EJECTIONS = 3


@kernel
def propose(schedules: VesselSchedules, rng: RandomState) -> bool:
    """Make one random move."""
    trip = between(rng, 0, len(schedules.trips))
    kind, vessel = uniform(rng), schedules.trips[trip].vessel
    if vessel == NONE or kind < REASSIGN_SHARE:
        return _reassign(schedules, rng, trip)
    if kind < REASSIGN_SHARE + SWAP_SHARE:
        return _swap_trips(schedules, trip, _trip_near(schedules, rng, trip))
    if kind < 1.0 - CANCEL_SHARE:
        rank = schedules.trips[trip].rank if uniform(rng) < 0.5 else 0
        return _swap_tails(schedules, vessel, between(rng, 0, len(schedules.vessels)), rank)
    return unassign(schedules, trip)


@inlined
def _trip_near(schedules: VesselSchedules, rng: RandomState, trip: int) -> int:
    """Draw a trip that opens at about the same time, and so fits the same places in a schedule."""
    trips, rank = len(schedules.trips), schedules.trips[trip].rank
    reach = 2 + int(0.6 * uniform(rng) * len(schedules.vessels))
    return int(schedules.trips_by_rank[between(rng, max(0, rank - reach), min(trips, rank + reach + 1))])


@spliced
def _swap_trips(schedules: VesselSchedules, trip: int, other: int) -> bool:
    vessel, second = schedules.trips[trip].vessel, schedules.trips[other].vessel
    if vessel == second or not (unassign(schedules, trip) and unassign(schedules, other)):
        return False
    return assign(schedules, vessel, other) and (second == NONE or assign(schedules, second, trip))


@inlined
def _swap_tails(schedules: VesselSchedules, vessel: int, other: int, rank: int) -> bool:
    """Two vessels exchange their trips from `rank` on, except those that they are required to sail."""
    if vessel == other:
        return False
    for owner in (vessel, other):
        trip = schedules.vessels[owner].first_trip
        while trip != NONE:
            following = schedules.trips[trip].following
            if schedules.trips[trip].rank >= rank:
                unassign(schedules, trip)
            trip = following
    for position in range(schedules.status[0].changes):
        change = schedules.undo_log[position]
        if not assign(schedules, other if change.former == vessel else vessel, change.subject):
            return False
    return True


@spliced
def _reassign(schedules: VesselSchedules, rng: RandomState, trip: int) -> bool:
    """An ejection chain: a trip takes another vessel, and the trips that it displaces look for one too."""
    freed = schedules.trips[trip].vessel
    if not unassign(schedules, trip) or not _assign_by_ejecting(schedules, rng, trip, freed):
        return False
    position, forced = 1, 1
    while position < schedules.status[0].changes:
        displaced, former = schedules.undo_log[position].subject, schedules.undo_log[position].former
        position += 1
        if schedules.trips[displaced].vessel != NONE or assign(schedules, freed, displaced):
            continue
        found = _find_vessel(schedules, rng, displaced, former)
        if not found and forced < MOST_EJECTIONS and uniform(rng) < 0.5:
            forced += 1
            if not _assign_by_ejecting(schedules, rng, displaced, former):
                return False
    if freed != NONE and uniform(rng) < 0.5:
        _find_trip(schedules, rng, freed)
    return True


@kernel
def _assign_by_ejecting(schedules: VesselSchedules, rng: RandomState, trip: int, former: int) -> bool:
    """Give a trip to a vessel drawn at random, which gives up the trips that are in its way."""
    vessel = NONE
    for _ in range(TRIES):
        drawn = between(rng, 0, len(schedules.vessels))
        if drawn != former and is_available(schedules, drawn, trip):
            vessel = drawn
            break
    if vessel == NONE:
        return False
    row = schedules.vessels[vessel]
    while True:
        previous, following = neighbours(schedules, vessel, trip)
        if clash(schedules, previous, trip):
            in_the_way = previous
        elif clash(schedules, trip, following):
            in_the_way = following
        elif row.trip_count >= row.max_trips or uniform(rng) < EXTRA_EJECTION_SHARE:
            in_the_way = _nearer(schedules, rng, trip, previous, following)
        else:
            in_the_way = NONE
        if in_the_way == NONE or not unassign(schedules, in_the_way):
            return assign(schedules, vessel, trip)


@inlined
def _nearer(schedules: VesselSchedules, rng: RandomState, trip: int, previous: int, following: int) -> int:
    """One of a trip's neighbours, more likely the one that opens nearer to it."""
    if previous == NONE or following == NONE:
        return max(previous, following)
    opens = schedules.trips[trip].opens
    before, after = schedules.trips[previous].opens, schedules.trips[following].opens
    return previous if before + uniform(rng) * (after - before) > opens else following


@inlined
def _find_vessel(schedules: VesselSchedules, rng: RandomState, trip: int, former: int) -> bool:
    for _ in range(TRIES):
        vessel = between(rng, 0, len(schedules.vessels))
        if vessel != former and assign(schedules, vessel, trip):
            return True
    return False


@inlined
def _find_trip(schedules: VesselSchedules, rng: RandomState, vessel: int) -> None:
    for _ in range(TRIES):
        trip = between(rng, 0, len(schedules.trips))
        if schedules.trips[trip].vessel == NONE and assign(schedules, vessel, trip):
            return
