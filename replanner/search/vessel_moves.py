"""The moves of the vessel search. Each leaves its changes in the journal, and says whether it was made."""

from replanner.compiled import inlined, kernel, spliced
from replanner.search.chance import Chance, between, uniform
from replanner.search.roster import arrives_for, clash, neighbours, release, take
from replanner.search.tables import NONE, Fleet

REASSIGN_SHARE = 0.35
SWAP_SHARE = 0.35
CANCEL_SHARE = 0.02
"""The moves that these three leave exchange the tails of two schedules."""
NEEDLESS_RELEASE_SHARE = 0.15
"""A neighbouring trip that fits may still leave too little time for cargo."""
TRIES = 6
LONGEST_CHAIN = 3


@kernel
def propose(fleet: Fleet, chance: Chance) -> bool:
    trip = between(chance, 0, len(fleet.duties))
    kind = uniform(chance)
    if fleet.duties[trip].vessel == NONE or kind < REASSIGN_SHARE:
        return _reassign(fleet, chance, trip)
    if kind < REASSIGN_SHARE + SWAP_SHARE:
        return _swap_trips(fleet, trip, _trip_near(fleet, chance, trip))
    if kind < 1.0 - CANCEL_SHARE:
        rank = fleet.duties[trip].rank if uniform(chance) < 0.5 else 0
        return _swap_tails(fleet, fleet.duties[trip].vessel, between(chance, 0, len(fleet.vessels)), rank)
    return release(fleet, trip)


@inlined
def _trip_near(fleet: Fleet, chance: Chance, trip: int) -> int:
    """Trips that open at about the same time fit the same places in a schedule."""
    trips, rank = len(fleet.duties), fleet.duties[trip].rank
    reach = 2 + int(0.6 * uniform(chance) * len(fleet.vessels))
    return int(fleet.schedule[between(chance, max(0, rank - reach), min(trips, rank + reach + 1))])


@spliced
def _swap_trips(fleet: Fleet, trip: int, other: int) -> bool:
    vessel, other_vessel = fleet.duties[trip].vessel, fleet.duties[other].vessel
    if vessel == other_vessel or not (release(fleet, trip) and release(fleet, other)):
        return False
    return take(fleet, vessel, other) and (other_vessel == NONE or take(fleet, other_vessel, trip))


@inlined
def _swap_tails(fleet: Fleet, vessel: int, other: int, rank: int) -> bool:
    """Two vessels exchange their trips from `rank` on, except those that they are required to sail."""
    if vessel == other:
        return False
    for owner in (vessel, other):
        trip = fleet.vessels[owner].first_trip
        while trip != NONE:
            following = fleet.duties[trip].following
            if fleet.duties[trip].rank >= rank:
                release(fleet, trip)
            trip = following
    for position in range(fleet.logbook[0].changes):
        change = fleet.journal[position]
        if not take(fleet, other if change.former == vessel else vessel, change.subject):
            return False
    return True


@spliced
def _reassign(fleet: Fleet, chance: Chance, trip: int) -> bool:
    """An ejection chain: a trip takes another vessel, and the trips that it displaces look for one too."""
    freed = fleet.duties[trip].vessel
    if not release(fleet, trip) or not _force(fleet, chance, trip, freed):
        return False
    position, forced = 1, 1
    while position < fleet.logbook[0].changes:
        displaced, former = fleet.journal[position].subject, fleet.journal[position].former
        position += 1
        if fleet.duties[displaced].vessel != NONE or take(fleet, freed, displaced):
            continue
        if (
            not _find_room(fleet, chance, displaced, former)
            and forced < LONGEST_CHAIN
            and uniform(chance) < 0.5
        ):
            forced += 1
            if not _force(fleet, chance, displaced, former):
                return False
    if freed != NONE and uniform(chance) < 0.5:
        _find_work(fleet, chance, freed)
    return True


@kernel
def _force(fleet: Fleet, chance: Chance, trip: int, former: int) -> bool:
    """Give a trip to a vessel drawn at random, which gives up the trips that are in its way."""
    vessel = NONE
    for _ in range(TRIES):
        drawn = between(chance, 0, len(fleet.vessels))
        if drawn != former and arrives_for(fleet, drawn, trip):
            vessel = drawn
            break
    if vessel == NONE:
        return False
    while True:
        previous, following = neighbours(fleet, vessel, trip)
        if clash(fleet, previous, trip):
            in_the_way = previous
        elif clash(fleet, trip, following):
            in_the_way = following
        elif (
            fleet.vessels[vessel].trips >= fleet.vessels[vessel].max_trips
            or uniform(chance) < NEEDLESS_RELEASE_SHARE
        ):
            in_the_way = _nearer(fleet, chance, trip, previous, following)
        else:
            in_the_way = NONE
        if in_the_way == NONE or not release(fleet, in_the_way):
            return take(fleet, vessel, trip)


@inlined
def _nearer(fleet: Fleet, chance: Chance, trip: int, previous: int, following: int) -> int:
    """One of a trip's neighbours, more likely the one that opens nearer to it."""
    if previous == NONE or following == NONE:
        return max(previous, following)
    opens = fleet.duties[trip].opens
    before, after = fleet.duties[previous].opens, fleet.duties[following].opens
    return previous if before + uniform(chance) * (after - before) > opens else following


@inlined
def _find_room(fleet: Fleet, chance: Chance, trip: int, former: int) -> bool:
    for _ in range(TRIES):
        vessel = between(chance, 0, len(fleet.vessels))
        if vessel != former and take(fleet, vessel, trip):
            return True
    return False


@inlined
def _find_work(fleet: Fleet, chance: Chance, vessel: int) -> None:
    for _ in range(TRIES):
        trip = between(chance, 0, len(fleet.duties))
        if fleet.duties[trip].vessel == NONE and take(fleet, vessel, trip):
            return
