"""Judges a vessel move by a *trial*: planning the cargo of the clusters whose limits it changes."""

import math

import numpy as np

from replanner.solvers.compiling.kernels import inlined, kernel, spliced
from replanner.solvers.compiling.records import NONE
from replanner.solvers.search.cargo.annealing import anneal, copy_cargo, refit
from replanner.solvers.search.cargo.updates import load_cluster
from replanner.solvers.search.vessels.cargo_cache import copy_estimate, fetch, store
from replanner.solvers.search.vessels.limits import set_limits
from replanner.solvers.search.vessels.state import CargoEstimate, Chain, ClusterCargoes, SearchSettings

FIRST_REFINING_STEPS = 16
STEPS_PER_SETUP = 3
"""The time that `load_cluster` takes, in cargo moves."""
STEPS_PER_REFIT = 8


@kernel
def set_cluster_limits(chain: Chain, index: int) -> np.uint64:
    """Set a cluster's limits, put the trips whose limits are new in focus, and return the limits' key."""
    cargo, cluster = chain.cargo, chain.clusters[index]
    key = np.uint64(0)
    cargo.status[0].focused = 0
    for trip in range(cluster.first_trip, cluster.end_trip):
        trip_key = set_limits(cargo, chain.schedules, trip)
        key ^= trip_key
        if trip_key != chain.schedules.trips[trip].planned_key:
            cargo.focus[cargo.status[0].focused] = trip
            cargo.status[0].focused += 1
    return key


@spliced
def open_trials(chain: Chain) -> None:
    """Keep on trial the clusters whose limits did change. Each gets a cargo: from the cache, or greedily."""
    status = chain.status[0]
    affected_count, status.on_trial = status.on_trial, 0
    for position in range(affected_count):
        index = chain.on_trial[position]
        cluster, estimate = chain.clusters[index], chain.trial.estimates[index]
        cluster.affected = False
        estimate.key = set_cluster_limits(chain, index)
        if estimate.key == chain.current.estimates[index].key:
            continue
        chain.on_trial[status.on_trial] = index
        status.on_trial += 1
        if not fetch(chain.cache, chain.trial, index, cluster):
            refit_current(chain, index)
            store(chain.cache, chain.trial, index, cluster)


@spliced
def refit_current(chain: Chain, index: int) -> None:
    """Make the trial cargo from the current one."""
    cargo, cluster, estimate = chain.cargo, chain.clusters[index], chain.trial.estimates[index]
    load_cluster(cargo, cluster, chain.current.placed)
    moved = refit(cargo, cluster, chain.current.placed)
    copy_cargo(cluster, cargo.placed, chain.trial.placed)
    estimate.cost, estimate.steps_spent = cargo.status[0].cost, 0.0
    estimate.disruption = math.sqrt(1.0 + moved)
    chain.status[0].steps += STEPS_PER_SETUP + STEPS_PER_REFIT * cargo.status[0].focused + moved


@spliced
def refine(chain: Chain, cargoes: ClusterCargoes, index: int, steps: int) -> None:
    """Anneal a cluster's cargo for some steps, and cache the result."""
    cluster, estimate = chain.clusters[index], cargoes.estimates[index]
    set_cluster_limits(chain, index)
    load_cluster(chain.cargo, cluster, cargoes.placed)
    estimate.cost = anneal(chain.cargo, cluster, steps, chain.status[0].typical_gain, cargoes.placed)
    estimate.steps_spent += steps
    chain.status[0].steps += STEPS_PER_SETUP + steps
    store(chain.cache, cargoes, index, cluster)


@inlined
def _uncertainty(estimate: CargoEstimate) -> float:
    """How much more refining might save, up to a constant factor."""
    return estimate.disruption / math.sqrt(1.0 + estimate.steps_spent / FIRST_REFINING_STEPS)


@spliced
def refine_until_decided(chain: Chain, tolerated: float, settings: SearchSettings) -> bool:
    """Whether the cargoes on trial can cost at most `tolerated` more than the current ones.

    Refines the most promising one, until they do or the savings still expected could not make up the rest.
    """
    while True:
        rise, expected_saving, largest_saving, most_promising = 0.0, 0.0, 0.0, NONE
        for position in range(chain.status[0].on_trial):
            index = chain.on_trial[position]
            estimate = chain.trial.estimates[index]
            rise += estimate.cost - chain.current.estimates[index].cost
            if estimate.steps_spent < settings.most_trial_steps:
                saving = settings.expected_saving * chain.status[0].typical_gain * _uncertainty(estimate)
                expected_saving += saving
                if saving > largest_saving:
                    largest_saving, most_promising = saving, index
        if rise <= tolerated:
            return True
        if most_promising == NONE or rise - expected_saving > tolerated:
            return False
        steps = FIRST_REFINING_STEPS + int(chain.trial.estimates[most_promising].steps_spent)
        refine(chain, chain.trial, most_promising, steps)


@kernel
def adopt(chain: Chain, index: int) -> None:
    """Make a cluster's trial cargo the current one."""
    cluster = chain.clusters[index]
    chain.status[0].objective += chain.trial.estimates[index].cost - chain.current.estimates[index].cost
    copy_estimate(chain.trial.estimates[index], chain.current.estimates[index])
    copy_cargo(cluster, chain.trial.placed, chain.current.placed)
    for trip in range(cluster.first_trip, cluster.end_trip):
        chain.schedules.trips[trip].planned_key = set_limits(chain.cargo, chain.schedules, trip)
