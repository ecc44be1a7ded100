"""Branch and bound on the dual, where it lets a trip half sail, or come back both early and late."""

import heapq
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from replanner.solvers.bounds.ascent import StepSchedule, ascend
from replanner.solvers.bounds.dual import Dual

CHILD_ASCENT = StepSchedule(first_step_size=0.04, last_step_size=0.0003, rounds=10, steps=20)
LEAF_ASCENT = StepSchedule(first_step_size=0.01, last_step_size=0.00001, rounds=20, steps=60)
LEAST_FRACTIONALITY = 0.05
MOST_FAILURES = 6
"""How many branchings in a row may fail to raise the bound."""


@dataclass(order=True)
class _Node:
    bound: float
    dual: Dual = field(compare=False)
    polished: bool = False


class _Branching(NamedTuple):
    """A split on whether `trip` sails and frees its vessel by position `free_by` of the schedule."""

    fractionality: float
    trip: int
    free_by: int


def branch(dual: Dual, bound: float, cpu_seconds: float) -> Iterator[float]:
    """The bound after each branching: the least over the open nodes, since every plan falls under one."""
    nodes = [_Node(bound, dual)]
    until, failures = time.thread_time() + cpu_seconds, 0
    while failures < MOST_FAILURES and time.thread_time() < until:
        weakest = heapq.heappop(nodes)
        branching = max(_branchings(weakest.dual), default=None)
        if branching is not None:
            for child in _children(weakest.dual, branching):
                heapq.heappush(nodes, _Node(max(weakest.bound, *ascend(child, CHILD_ASCENT)), child))
        elif not weakest.polished:
            raised = max(weakest.bound, *ascend(weakest.dual, LEAF_ASCENT))
            heapq.heappush(nodes, _Node(raised, weakest.dual, polished=True))
        else:
            return
        failures = 0 if nodes[0].bound > weakest.bound else failures + 1
        yield nodes[0].bound


def _branchings(dual: Dual) -> Iterator[_Branching]:
    """The splits on which the vessels' use of the modes is fractional."""
    trips, free_from, use = (dual.modes.column(name) for name in ("trip", "first_next", "use"))
    for trip in np.unique(trips):
        own = trips == trip
        use_by = np.bincount(free_from[own], use[own]).cumsum()
        sails = use_by[-1]
        if not dual.must_sail[trip] and (fractionality := min(sails, 1 - sails)) > LEAST_FRACTIONALITY:
            yield _Branching(fractionality, trip, len(use_by) - 1)
        middle = int(np.argmin(np.abs(use_by - sails / 2)))
        if (fractionality := min(use_by[middle], sails - use_by[middle])) > LEAST_FRACTIONALITY:
            # Returns that differ little are often mere ties, so whether a trip sails is asked first.
            yield _Branching(fractionality / 2, trip, middle)


def _children(dual: Dual, branching: _Branching) -> tuple[Dual, Dual]:
    others = dual.modes.column("trip") != branching.trip
    early = dual.modes.column("first_next") <= branching.free_by
    yes, no = dual.copy(np.flatnonzero(others | early)), dual.copy(np.flatnonzero(others | ~early))
    yes.must_sail[branching.trip] = True
    return yes, no
