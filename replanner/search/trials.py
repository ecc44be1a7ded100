"""Finds what a change of vessels is worth, by planning the cargo of the clusters that it touches."""

import math

import numpy as np

from replanner.compiled import inlined, kernel, spliced
from replanner.search.cargo_search import anneal, copy_cargo, refit
from replanner.search.limits import set_limits
from replanner.search.memory import copy_verdict, recall, remember
from replanner.search.stowage import load_cluster
from replanner.search.tables import NONE, Cargoes, Chain, Regime, Verdict

FIRST_REFINING_STEPS = 16
STEPS_PER_LOAD = 3
"""Putting a cluster in the hold takes about as long as this many cargo moves."""
STEPS_PER_REFIT = 8


@kernel
def set_cluster_limits(chain: Chain, index: int) -> np.uint64:
    """Set a cluster's limits, put the trips whose limits are new in focus, and give the key."""
    hold, cluster = chain.hold, chain.clusters[index]
    key = np.uint64(0)
    hold.tally[0].focused = 0
    for trip in range(cluster.first_trip, cluster.end_trip):
        trip_key = set_limits(hold, chain.fleet, trip)
        key ^= trip_key
        if trip_key != chain.fleet.duties[trip].settled_key:
            hold.focus[hold.tally[0].focused] = trip
            hold.tally[0].focused += 1
    return key


@spliced
def open_trials(chain: Chain) -> None:
    """Keep the suspect clusters whose limits have changed. Each gets a cargo: from memory, or greedily."""
    score = chain.score[0]
    suspects, score.on_trial = score.on_trial, 0
    for position in range(suspects):
        index = chain.on_trial[position]
        cluster, verdict = chain.clusters[index], chain.trial.verdicts[index]
        cluster.suspect = False
        verdict.key = set_cluster_limits(chain, index)
        if verdict.key == chain.current.verdicts[index].key:
            continue
        chain.on_trial[score.on_trial] = index
        score.on_trial += 1
        if not recall(chain.memory, chain.trial, index, cluster):
            refit_current(chain, index)
            remember(chain.memory, chain.trial, index, cluster)


@spliced
def refit_current(chain: Chain, index: int) -> None:
    """Make the trial cargo from the current one."""
    hold, cluster, verdict = chain.hold, chain.clusters[index], chain.trial.verdicts[index]
    load_cluster(hold, cluster, chain.current.placed)
    moved = refit(hold, cluster, chain.current.placed)
    copy_cargo(cluster, hold.placed, chain.trial.placed)
    verdict.cost, verdict.effort, verdict.upset = hold.tally[0].cost, 0.0, math.sqrt(1.0 + moved)
    chain.score[0].steps += STEPS_PER_LOAD + STEPS_PER_REFIT * hold.tally[0].focused + moved


@spliced
def refine(chain: Chain, cargoes: Cargoes, index: int, steps: int) -> None:
    cluster, verdict = chain.clusters[index], cargoes.verdicts[index]
    set_cluster_limits(chain, index)
    load_cluster(chain.hold, cluster, cargoes.placed)
    verdict.cost = anneal(chain.hold, cluster, steps, chain.score[0].worth, cargoes.placed)
    verdict.effort += steps
    chain.score[0].steps += STEPS_PER_LOAD + steps
    remember(chain.memory, cargoes, index, cluster)


@inlined
def _doubt(verdict: Verdict) -> float:
    """How much more effort might yet save, to a factor."""
    return verdict.upset / math.sqrt(1.0 + verdict.effort / FIRST_REFINING_STEPS)


@spliced
def race(chain: Chain, tolerated: float, regime: Regime) -> bool:
    """Refine the cargoes on trial until their cost rises by less than `tolerated`, or there is no hope."""
    while True:
        rise, hope, most_hope, hopeful = 0.0, 0.0, 0.0, NONE
        for position in range(chain.score[0].on_trial):
            index = chain.on_trial[position]
            verdict = chain.trial.verdicts[index]
            rise += verdict.cost - chain.current.verdicts[index].cost
            if verdict.effort < regime.most_trial_steps:
                own_hope = regime.hope * chain.score[0].worth * _doubt(verdict)
                hope += own_hope
                if own_hope > most_hope:
                    most_hope, hopeful = own_hope, index
        if rise <= tolerated:
            return True
        if hopeful == NONE or rise - hope > tolerated:
            return False
        refine(chain, chain.trial, hopeful, FIRST_REFINING_STEPS + int(chain.trial.verdicts[hopeful].effort))


@kernel
def adopt(chain: Chain, index: int) -> None:
    """Make a cluster's trial cargo the current one."""
    cluster = chain.clusters[index]
    chain.score[0].objective += chain.trial.verdicts[index].cost - chain.current.verdicts[index].cost
    copy_verdict(chain.trial.verdicts[index], chain.current.verdicts[index])
    copy_cargo(cluster, chain.trial.placed, chain.current.placed)
    for trip in range(cluster.first_trip, cluster.end_trip):
        chain.fleet.duties[trip].settled_key = set_limits(chain.hold, chain.fleet, trip)
