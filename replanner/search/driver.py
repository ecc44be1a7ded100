"""Runs the search: one chain to a thread, in rounds, after each of which all go on from the best."""

import logging
import math
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from replanner.allocation import Allocation, Assignment
from replanner.budget import Budget
from replanner.compiled import must_compile
from replanner.problem import Problem, Route, Trip, Vessel
from replanner.search.chains import new_chains
from replanner.search.encoding import Encoding
from replanner.search.rounds import Round, plan_rounds
from replanner.search.tables import Chain, Indexes, Regime
from replanner.search.vessel_search import advance

NOMINAL_STEPS_PER_SECOND = 2e6
"""Only plans the rounds. The clock ends them."""
LONGEST_STRIDE = 30_000
"""Steps between looks at the clock and at `stop`."""
OPENING_STEPS_PER_TRIP = 200
"""Made however short the time, so that there is a plan to give."""
OPENING = Regime(temperature=0.0, polishing=0.0, polishing_steps_per_trip=0.0, hope=0.0, most_trial_steps=0.0)


def search(problem: Problem, start: Allocation, budget: Budget) -> dict[str, Assignment]:
    """The best allocation found from a feasible `start`. `budget.iterations` counts each thread's steps."""
    if not (problem.trips and problem.vessels):
        return dict(start)
    running = Search(problem, start, budget)
    running.run()
    return running.best()


@cache
def prepare() -> None:
    """Compile the kernels, or load them, by searching the smallest problem there is."""
    if must_compile(advance):
        logging.getLogger(__name__).warning("Compiling the search: about half a minute, the first time only.")
    trips, vessels = {"": Trip("", "", 0.0, 0.0)}, {"": Vessel("", {})}
    search(Problem({}, {"": Route((), (0.0,))}, trips, vessels, {}), {}, Budget(iterations=1))


class Search:
    def __init__(self, problem: Problem, start: Allocation, budget: Budget) -> None:
        self._budget = budget
        self._warm = bool(start)
        self._encoding = Encoding(problem)
        self._idle_objective = problem.idle_objective()
        self._most_steps = math.inf if budget.iterations is None else float(budget.iterations)
        self._steps = max(1.0, min(self._most_steps, budget.seconds_left * NOMINAL_STEPS_PER_SECOND))
        self._chains = new_chains(self._encoding, budget.seed, budget.threads, self._steps)
        self._reported = math.inf
        self._go_on_from(*self._encoding.encode(start))
        for chain in self._chains:
            advance(chain, min(self._most_steps, float(OPENING_STEPS_PER_TRIP * len(problem.trips))), OPENING)
        self._report(self._leader())
        self._began = time.monotonic()

    def run(self) -> None:
        begins, steps_per_trip = 0.0, self._steps / len(self._encoding.trips)
        with ThreadPoolExecutor(len(self._chains), thread_name_prefix="search") as pool:
            for round_ in plan_rounds(steps_per_trip, len(self._encoding.vessels), self._warm):
                for running in [pool.submit(self._anneal, chain, begins, round_) for chain in self._chains]:
                    running.result()
                self._go_on_from(self._leader().best_vessels, self._leader().best_placed)
                begins += round_.share
        self._report(self._leader())

    def best(self) -> dict[str, Assignment]:
        allocation = self._encoding.decode(self._leader().best_vessels, self._leader().best_placed)
        required = self._encoding.problem.required
        return {trip: taken for trip, taken in allocation.items() if taken.orders or trip in required}

    def _leader(self) -> Chain:
        return min(self._chains, key=lambda chain: _score(chain, "best_objective"))

    def _go_on_from(self, vessels: Indexes, placed: Indexes) -> None:
        """Each chain takes up the plan and puts in any better cargo that it knows, before the next does."""
        for chain in self._chains:
            chain.best_vessels[:], chain.best_placed[:] = vessels, placed
            np.asarray(chain.score)["unsettled"] = True
            advance(chain, 0.0, OPENING)
            placed = chain.best_placed

    def _anneal(self, chain: Chain, begins: float, round_: Round) -> None:
        stride = min(LONGEST_STRIDE, self._steps * round_.share / 20 + 1)
        while (done := (self._share_spent(chain) - begins) / round_.share) < 1 - 1e-9:
            advance(chain, _score(chain, "steps") + stride, round_.regime_after(max(0.0, done)))
            self._report(chain)

    def _share_spent(self, chain: Chain) -> float:
        if self._budget.spent or not self._most_steps:
            return math.inf
        by_clock = (time.monotonic() - self._began) / (self._budget.deadline - self._began)
        return max(by_clock, _score(chain, "steps") / self._most_steps)

    def _report(self, chain: Chain) -> None:
        objective = self._idle_objective + _score(chain, "best_objective")
        if objective < self._reported:
            self._reported = objective
            self._budget.report(objective)


def _score(chain: Chain, field: str) -> float:
    return float(np.asarray(chain.score)[field][0])
