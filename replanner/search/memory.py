"""Keeps the best cargo found under each set of limits, so that effort spent on it is never lost."""

import numpy as np

from replanner.compiled import inlined, kernel
from replanner.search.tables import Cargoes, Cluster, Memory, Verdict


@inlined
def copy_verdict(source: Verdict, target: Verdict) -> None:
    target.key, target.cost = source.key, source.cost
    target.effort, target.upset = source.effort, source.upset


@inlined
def _slot(memory: Memory, key: np.uint64) -> int:
    return int(key % np.uint64(len(memory.verdicts)))


@kernel
def remember(memory: Memory, cargoes: Cargoes, index: int, cluster: Cluster) -> None:
    slot = _slot(memory, cargoes.verdicts[index].key)
    copy_verdict(cargoes.verdicts[index], memory.verdicts[slot])
    for order in range(cluster.end_order - cluster.first_order):
        memory.placed[slot, order] = cargoes.placed[cluster.first_order + order]


@kernel
def recall(memory: Memory, cargoes: Cargoes, index: int, cluster: Cluster) -> bool:
    """Fetch the cargo for the key that `cargoes` has for this cluster, if it is remembered."""
    slot = _slot(memory, cargoes.verdicts[index].key)
    if memory.verdicts[slot].key != cargoes.verdicts[index].key:
        return False
    copy_verdict(memory.verdicts[slot], cargoes.verdicts[index])
    for order in range(cluster.end_order - cluster.first_order):
        cargoes.placed[cluster.first_order + order] = memory.placed[slot, order]
    return True
