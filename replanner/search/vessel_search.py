"""The search's main loop: vessel moves, each judged by a trial, with polishing of the cargo between them."""

import math

from replanner.compiled import entry_point, inlined, kernel, spliced
from replanner.search.chance import tolerated_rise
from replanner.search.memory import recall, remember
from replanner.search.roster import link, take_back
from replanner.search.spans import as_spans
from replanner.search.stowage import LEAST_GAIN
from replanner.search.tables import NONE, Chain, Fleet, Regime
from replanner.search.trials import adopt, open_trials, race, refine, refit_current, set_cluster_limits
from replanner.search.vessel_moves import propose


@entry_point
def advance(tables: Chain, until_steps: float, regime: Regime) -> None:
    """Search until the chain has made so many steps in all. A step is the work of about one cargo move."""
    chain = as_spans(tables)
    score = chain.score[0]
    if score.unsettled:
        _settle(chain)
    while score.steps < until_steps:
        before = score.steps
        if score.polishing_owed >= 0:
            _polish(chain, regime.polishing_steps_per_trip)
            score.polishing_owed -= score.steps - before
        else:
            _try_vessel_move(chain, regime)
        score.polishing_owed += regime.polishing * (score.steps - before)
        if score.objective < score.best_objective - LEAST_GAIN:
            _keep_as_best(chain)


@spliced
def _polish(chain: Chain, steps_per_trip: float) -> None:
    score = chain.score[0]
    index = score.next_polished % len(chain.clusters)
    score.next_polished = index + 1
    cluster, verdict = chain.clusters[index], chain.current.verdicts[index]
    before = verdict.cost
    refine(chain, chain.current, index, 1 + int(steps_per_trip * (cluster.end_trip - cluster.first_trip)))
    score.objective += verdict.cost - before


@spliced
def _try_vessel_move(chain: Chain, regime: Regime) -> None:
    fleet, score = chain.fleet, chain.score[0]
    score.steps += 1
    if propose(fleet, chain.hold.chance):
        penalty = _added_penalty(fleet)
        for position in range(fleet.logbook[0].changes):
            change = fleet.journal[position]
            _suspect(chain, change.subject)
            _suspect_schedule(chain, change.former)
            _suspect_schedule(chain, fleet.duties[change.subject].vessel)
        score.steps += score.on_trial
        open_trials(chain)
        if race(chain, tolerated_rise(chain.hold.chance, regime.temperature * score.worth) - penalty, regime):
            fleet.logbook[0].changes = 0
            score.objective += penalty
            for position in range(score.on_trial):
                adopt(chain, chain.on_trial[position])
        score.on_trial = 0
    take_back(fleet)


@inlined
def _suspect(chain: Chain, trip: int) -> None:
    index = chain.fleet.duties[trip].cluster
    if not chain.clusters[index].suspect:
        chain.clusters[index].suspect = True
        chain.on_trial[chain.score[0].on_trial] = index
        chain.score[0].on_trial += 1


@inlined
def _suspect_schedule(chain: Chain, vessel: int) -> None:
    """A vessel's other trips may have a new latest return."""
    trip = NONE if vessel == NONE else chain.fleet.vessels[vessel].first_trip
    while trip != NONE:
        _suspect(chain, trip)
        trip = chain.fleet.duties[trip].following


@inlined
def _added_penalty(fleet: Fleet) -> float:
    """A trip may be in the journal more than once. Its first entry says where it began."""
    added = 0.0
    for position in range(fleet.logbook[0].changes):
        trip, first = fleet.journal[position].subject, 0
        while fleet.journal[first].subject != trip:
            first += 1
        if first == position:
            added += _penalty(fleet, trip, fleet.duties[trip].vessel)
            added -= _penalty(fleet, trip, fleet.journal[position].former)
    return added


@inlined
def _penalty(fleet: Fleet, trip: int, vessel: int) -> float:
    return 0.0 if vessel == NONE else float(fleet.penalty[trip, vessel])


@kernel
def _keep_as_best(chain: Chain) -> None:
    chain.score[0].best_objective = chain.score[0].objective
    for trip in range(len(chain.best_vessels)):
        chain.best_vessels[trip] = chain.fleet.duties[trip].vessel
    for order in range(len(chain.best_placed)):
        chain.best_placed[order] = chain.current.placed[order]


@spliced
def _settle(chain: Chain) -> None:
    """Go on from the vessels and cargo that stand as the best, with better cargo where it is remembered."""
    fleet, score = chain.fleet, chain.score[0]
    score.unsettled, score.objective = False, 0.0
    for vessel in range(len(fleet.vessels)):
        fleet.vessels[vessel].first_trip, fleet.vessels[vessel].trips = NONE, 0
    for trip in range(len(fleet.duties)):
        link(fleet, chain.best_vessels[trip], trip)
        score.objective += _penalty(fleet, trip, chain.best_vessels[trip])
    for order in range(len(chain.best_placed)):
        chain.current.placed[order] = chain.best_placed[order]
    for index in range(len(chain.clusters)):
        cluster, verdict = chain.clusters[index], chain.trial.verdicts[index]
        verdict.key = set_cluster_limits(chain, index)
        remembered = verdict.cost if recall(chain.memory, chain.trial, index, cluster) else math.inf
        refit_current(chain, index)
        if remembered <= verdict.cost + LEAST_GAIN:
            recall(chain.memory, chain.trial, index, cluster)
        remember(chain.memory, chain.trial, index, cluster)
        chain.current.verdicts[index].cost = 0.0
        adopt(chain, index)
    _keep_as_best(chain)
