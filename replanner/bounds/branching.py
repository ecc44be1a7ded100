"""Where the dual lets a trip half sail, or come back both early and late, bounds each case apart."""

import heapq
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from replanner.bounds.ascent import Schedule, ascend
from replanner.bounds.dual import Dual

RESUMED = Schedule(first_stride=0.04, last_stride=0.0003, rounds=10, steps=20)
POLISHED = Schedule(first_stride=0.01, last_stride=0.00001, rounds=20, steps=60)
LEAST_DOUBT = 0.05
PATIENCE = 6
"""Branchings in a row that may fail to raise the bound."""


@dataclass(order=True)
class _Case:
    bound: float
    dual: Dual = field(compare=False)
    polished: bool = False


class _Question(NamedTuple):
    """Does `trip` sail, in a mode that frees its vessel by position `free_by` of the schedule?"""

    doubt: float
    trip: int
    free_by: int


def branch(dual: Dual, bound: float, cpu_seconds: float) -> Iterator[float]:
    """Every plan falls under one open case, so the least of their bounds holds for all."""
    cases = [_Case(bound, dual)]
    until, failures = time.thread_time() + cpu_seconds, 0
    while failures < PATIENCE and time.thread_time() < until:
        weakest = heapq.heappop(cases)
        question = max(_questions(weakest.dual), default=None)
        if question is not None:
            for answer in _answers(weakest.dual, question):
                heapq.heappush(cases, _Case(max(weakest.bound, *ascend(answer, RESUMED)), answer))
        elif not weakest.polished:
            heapq.heappush(
                cases, _Case(max(weakest.bound, *ascend(weakest.dual, POLISHED)), weakest.dual, True)
            )
        else:
            return
        failures = 0 if cases[0].bound > weakest.bound else failures + 1
        yield cases[0].bound


def _questions(dual: Dual) -> Iterator[_Question]:
    """Those that the fleet's use leaves open."""
    trips, free_from, use = (dual.modes.column(name) for name in ("trip", "first_next", "use"))
    for trip in np.unique(trips):
        own = trips == trip
        use_by = np.bincount(free_from[own], use[own]).cumsum()
        sails = use_by[-1]
        if not dual.must_sail[trip] and (doubt := min(sails, 1 - sails)) > LEAST_DOUBT:
            yield _Question(doubt, trip, len(use_by) - 1)
        middle = int(np.argmin(np.abs(use_by - sails / 2)))
        if (doubt := min(use_by[middle], sails - use_by[middle])) > LEAST_DOUBT:
            # Returns that differ little are often mere ties, so whether a trip sails is asked first.
            yield _Question(doubt / 2, trip, middle)


def _answers(dual: Dual, question: _Question) -> tuple[Dual, Dual]:
    others = dual.modes.column("trip") != question.trip
    early = dual.modes.column("first_next") <= question.free_by
    yes, no = dual.copy(np.flatnonzero(others | early)), dual.copy(np.flatnonzero(others | ~early))
    yes.must_sail[question.trip] = True
    return yes, no
