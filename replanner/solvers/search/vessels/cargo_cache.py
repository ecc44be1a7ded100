"""Keeps the best cargo found under each set of limits, so that the steps spent on it are not repeated."""

import numpy as np

from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.search.cargo.state import ClusterRange
from replanner.solvers.search.vessels.state import CargoCache, CargoEstimate, ClusterCargoes


@inlined
def copy_estimate(source: CargoEstimate, target: CargoEstimate) -> None:
    target.key, target.cost = source.key, source.cost
    target.steps_spent, target.disruption = source.steps_spent, source.disruption


@inlined
def _slot(cache: CargoCache, key: np.uint64) -> int:
    return int(key % np.uint64(len(cache.estimates)))


@kernel
def store(cache: CargoCache, cargoes: ClusterCargoes, index: int, cluster: ClusterRange) -> None:
    slot = _slot(cache, cargoes.estimates[index].key)
    copy_estimate(cargoes.estimates[index], cache.estimates[slot])
    for order in range(cluster.end_order - cluster.first_order):
        cache.placed[slot, order] = cargoes.placed[cluster.first_order + order]


@kernel
def fetch(cache: CargoCache, cargoes: ClusterCargoes, index: int, cluster: ClusterRange) -> bool:
    """Copy in the cargo for the key that `cargoes` has for this cluster. False if it is not cached."""
    slot = _slot(cache, cargoes.estimates[index].key)
    if cache.estimates[slot].key != cargoes.estimates[index].key:
        return False
    copy_estimate(cache.estimates[slot], cargoes.estimates[index])
    for order in range(cluster.end_order - cluster.first_order):
        cargoes.placed[cluster.first_order + order] = cache.placed[slot, order]
    return True
