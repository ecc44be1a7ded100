"""The search's main loop: vessel moves, each judged by a trial, and between them polishing of the cargo."""

import math

from replanner.solvers.compiling.kernels import entry_point, inlined, kernel, spliced
from replanner.solvers.compiling.random_draws import tolerated_rise
from replanner.solvers.compiling.records import NONE
from replanner.solvers.compiling.spans import as_spans
from replanner.solvers.search.cargo.updates import LEAST_GAIN
from replanner.solvers.search.vessels import trials
from replanner.solvers.search.vessels.cargo_cache import fetch, store
from replanner.solvers.search.vessels.moves import propose
from replanner.solvers.search.vessels.schedules import link, undo_changes
from replanner.solvers.search.vessels.state import Chain, SearchSettings, VesselSchedules


@entry_point
def advance(arrays: Chain, until_steps: float, settings: SearchSettings) -> None:
    """Search until the chain has made so many steps in all. A step is the work of about one cargo move."""
    chain = as_spans(arrays)
    status = chain.status[0]
    if status.must_restart:
        _restart_from_best(chain)
    while status.steps < until_steps:
        before = status.steps
        if status.polishing_steps_due >= 0:
            _polish(chain, settings.polishing_steps_per_trip)
            status.polishing_steps_due -= status.steps - before
        else:
            _try_vessel_move(chain, settings)
        status.polishing_steps_due += settings.polishing_share * (status.steps - before)
        if status.objective < status.best_objective - LEAST_GAIN:
            _keep_as_best(chain)


@spliced
def _polish(chain: Chain, steps_per_trip: float) -> None:
    """Anneal the current cargo of the next cluster in turn."""
    status = chain.status[0]
    index = status.next_polished % len(chain.clusters)
    status.next_polished = index + 1
    cluster, estimate = chain.clusters[index], chain.current.estimates[index]
    before = estimate.cost
    steps = 1 + int(steps_per_trip * (cluster.end_trip - cluster.first_trip))
    trials.refine(chain, chain.current, index, steps)
    status.objective += estimate.cost - before


@spliced
def _try_vessel_move(chain: Chain, settings: SearchSettings) -> None:
    schedules, status = chain.schedules, chain.status[0]
    status.steps += 1
    if propose(schedules, chain.cargo.rng):
        penalty = _added_penalty(schedules)
        for position in range(schedules.status[0].changes):
            change = schedules.undo_log[position]
            _mark_affected(chain, change.subject)
            _mark_schedule_affected(chain, change.former)
            _mark_schedule_affected(chain, schedules.trips[change.subject].vessel)
        status.steps += status.on_trial
        trials.open_trials(chain)
        tolerated = tolerated_rise(chain.cargo.rng, settings.temperature * status.typical_gain) - penalty
        if trials.refine_until_decided(chain, tolerated, settings):
            schedules.status[0].changes = 0
            status.objective += penalty
            for position in range(status.on_trial):
                trials.adopt(chain, chain.on_trial[position])
        status.on_trial = 0
    undo_changes(schedules)


@inlined
def _mark_affected(chain: Chain, trip: int) -> None:
    index = chain.schedules.trips[trip].cluster
    if not chain.clusters[index].affected:
        chain.clusters[index].affected = True
        chain.on_trial[chain.status[0].on_trial] = index
        chain.status[0].on_trial += 1


@inlined
def _mark_schedule_affected(chain: Chain, vessel: int) -> None:
    """Mark the clusters of all the vessel's trips, since each may have a new latest return."""
    trip = NONE if vessel == NONE else chain.schedules.vessels[vessel].first_trip
    while trip != NONE:
        _mark_affected(chain, trip)
        trip = chain.schedules.trips[trip].following


@inlined
def _added_penalty(schedules: VesselSchedules) -> float:
    """What the move adds in sailing surcharges. A trip's first entry in the undo log has its old vessel."""
    added = 0.0
    for position in range(schedules.status[0].changes):
        trip, first = schedules.undo_log[position].subject, 0
        while schedules.undo_log[first].subject != trip:
            first += 1
        if first == position:
            added += _penalty(schedules, trip, schedules.trips[trip].vessel)
            added -= _penalty(schedules, trip, schedules.undo_log[position].former)
    return added


@inlined
def _penalty(schedules: VesselSchedules, trip: int, vessel: int) -> float:
    return 0.0 if vessel == NONE else float(schedules.penalty[trip, vessel])


@kernel
def _keep_as_best(chain: Chain) -> None:
    chain.status[0].best_objective = chain.status[0].objective
    for trip in range(len(chain.best_vessels)):
        chain.best_vessels[trip] = chain.schedules.trips[trip].vessel
    for order in range(len(chain.best_placed)):
        chain.best_placed[order] = chain.current.placed[order]


@spliced
def _restart_from_best(chain: Chain) -> None:
    """Make the best vessels and cargo the current ones, with better cargo wherever the cache has it."""
    schedules, status = chain.schedules, chain.status[0]
    status.must_restart, status.objective = False, 0.0
    for vessel in range(len(schedules.vessels)):
        schedules.vessels[vessel].first_trip, schedules.vessels[vessel].trip_count = NONE, 0
    for trip in range(len(schedules.trips)):
        link(schedules, chain.best_vessels[trip], trip)
        status.objective += _penalty(schedules, trip, chain.best_vessels[trip])
    for order in range(len(chain.best_placed)):
        chain.current.placed[order] = chain.best_placed[order]
    for index in range(len(chain.clusters)):
        cluster, estimate = chain.clusters[index], chain.trial.estimates[index]
        estimate.key = trials.set_cluster_limits(chain, index)
        cached_cost = estimate.cost if fetch(chain.cache, chain.trial, index, cluster) else math.inf
        trials.refit_current(chain, index)
        if cached_cost <= estimate.cost + LEAST_GAIN:
            fetch(chain.cache, chain.trial, index, cluster)
        store(chain.cache, chain.trial, index, cluster)
        chain.current.estimates[index].cost = 0.0
        trials.adopt(chain, index)
    _keep_as_best(chain)
