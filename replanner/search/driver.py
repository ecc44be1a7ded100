"""Runs the search: one chain to a thread, in rounds, after each of which all go on from the best."""

import logging
import math
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import NamedTuple

import numpy as np

from replanner.allocation import Allocation, Assignment
from replanner.budget import Budget
from replanner.compiled import must_compile
from replanner.problem import Problem, Route, Trip, Vessel
from replanner.search.chains import new_chains
from replanner.search.encoding import Encoding
from replanner.search.tables import Chain, Indexes
from replanner.search.vessel_search import advance

NOMINAL_STEPS_PER_SECOND = 3e6
"""Only plans the rounds. The clock ends them."""
MOST_STEPS_BETWEEN_LOOKS = 40_000
"""At the clock, the temperature and `stop`."""


class Round(NamedTuple):
    """Temperatures are in typical orders' worth, and fall geometrically."""

    ends: float
    """As a share of the budget."""
    hottest: float
    coldest: float
    polishing: float
    effort: float


def search(problem: Problem, start: Allocation, budget: Budget) -> dict[str, Assignment]:
    """The best allocation found from a feasible `start`. `budget.iterations` counts each thread's steps."""
    if not (problem.trips and problem.vessels):
        return dict(start)
    search = Search(problem, budget)
    search.go_on_from(start)
    search.run(warm=bool(start))
    return search.best()


@cache
def prepare() -> None:
    """Compile the kernels, or load them, by searching the smallest problem there is."""
    if must_compile(advance):
        logging.getLogger(__name__).warning(
            "Compiling the search. This takes about 20 s, the first time only."
        )
    trips, vessels = {"": Trip("", "", 0.0, 0.0)}, {"": Vessel("", {})}
    search(Problem({}, {"": Route((), (0.0,))}, trips, vessels, {}), {}, Budget(iterations=1))


class Search:
    def __init__(self, problem: Problem, budget: Budget) -> None:
        self._budget = budget
        self._encoding = Encoding(problem)
        self._idle_objective = self._encoding.idle_objective()
        iterations = math.inf if budget.iterations is None else budget.iterations
        seconds = max(0.0, budget.deadline - time.monotonic())
        self._steps = max(1.0, min(iterations, seconds * NOMINAL_STEPS_PER_SECOND))
        self._chains = new_chains(self._encoding, budget.seed, budget.threads, self._steps)
        self._began = time.monotonic()
        self._reported = math.inf

    def go_on_from(self, allocation: Allocation) -> None:
        self._restart(*self._encoding.encode(allocation))

    def run(self, warm: bool) -> None:
        begins = 0.0
        with ThreadPoolExecutor(len(self._chains), thread_name_prefix="search") as pool:
            for round_ in _rounds(self._steps / len(self._encoding.trips), warm):
                for running in [pool.submit(self._anneal, chain, begins, round_) for chain in self._chains]:
                    running.result()
                self._restart(self._leader().best_vessels, self._leader().best_placed)
                begins = round_.ends

    def best(self) -> dict[str, Assignment]:
        allocation = self._encoding.decode(self._leader().best_vessels, self._leader().best_placed)
        required = self._encoding.problem.required
        return {trip: taken for trip, taken in allocation.items() if taken.orders or trip in required}

    def _leader(self) -> Chain:
        return min(self._chains, key=lambda chain: _score(chain, "best_objective"))

    def _restart(self, vessels: Indexes, placed: Indexes) -> None:
        for chain in self._chains:
            chain.best_vessels[:], chain.best_placed[:] = vessels, placed
            np.asarray(chain.score)["unsettled"] = True

    def _anneal(self, chain: Chain, begins: float, round_: Round) -> None:
        stride = min(MOST_STEPS_BETWEEN_LOOKS, self._steps * (round_.ends - begins) / 30 + 1)
        while (done := self._share_spent(chain)) < round_.ends:
            cooled = (done - begins) / (round_.ends - begins)
            temperature = round_.hottest * (round_.coldest / round_.hottest) ** cooled
            advance(chain, _score(chain, "steps") + stride, temperature, round_.polishing, round_.effort)
            objective = self._idle_objective + _score(chain, "best_objective")
            if objective < self._reported:
                self._reported = objective
                self._budget.report(objective)

    def _share_spent(self, chain: Chain) -> float:
        budget = self._budget
        if budget.spent or budget.iterations == 0:
            return 1.0
        by_clock = (time.monotonic() - self._began) / (budget.deadline - self._began)
        return max(by_clock, _score(chain, "steps") / (budget.iterations or math.inf))


def _score(chain: Chain, field: str) -> float:
    return float(np.asarray(chain.score)[field][0])


def _rounds(steps_per_trip: float, warm: bool) -> Iterator[Round]:
    effort = 60 * math.sqrt(steps_per_trip / 3e4)
    if warm:
        yield Round(0.3, 0.05, 0.02, 0.3, effort)
    yield Round(0.9, 1.0, 0.05, 0.1, effort)
    yield Round(1.0, 0.01, 0.01, 1.0, min(20_000, steps_per_trip / 30))
