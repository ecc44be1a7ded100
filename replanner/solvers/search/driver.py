"""Runs the search: one chain to a thread, in phases, after each of which all restart from the best plan."""

import logging
import math
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np

from replanner.model import Allocation, Assignment, Problem, Route, Trip, Vessel
from replanner.solvers.budget import Budget
from replanner.solvers.compiling.kernels import must_compile
from replanner.solvers.compiling.records import Indexes
from replanner.solvers.search.phases import Phase, plan_phases
from replanner.solvers.search.setup.chains import new_chains
from replanner.solvers.search.setup.encoding import Encoding
from replanner.solvers.search.vessels.annealing import advance
from replanner.solvers.search.vessels.state import Chain, SearchSettings

NOMINAL_STEPS_PER_SECOND = 2e6
"""The speed that is assumed in planning the phases. The clock still decides when each ends."""
MOST_BATCH_STEPS = 30_000
"""The most steps between two looks at the clock and at `stop`."""
GREEDY_STEPS_PER_TRIP = 200
"""Steps that are made at temperature 0 however short the time, so that there is a plan to return."""
GREEDY = SearchSettings()


def search(problem: Problem, start: Allocation, budget: Budget) -> dict[str, Assignment]:
    """The best allocation found from a feasible `start`. `budget.iterations` counts each thread's steps."""
    if not (problem.trips and problem.vessels):
        return dict(start)
    return Search(problem, start, budget).run()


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
        self._restart_from(*self._encoding.encode(start))
        for chain in self._chains:
            advance(chain, min(self._most_steps, float(GREEDY_STEPS_PER_TRIP * len(problem.trips))), GREEDY)
        self._report(self._best_chain())
        self._began = time.monotonic()

    def run(self) -> dict[str, Assignment]:
        begins, steps_per_trip = 0.0, self._steps / len(self._encoding.trips)
        with ThreadPoolExecutor(len(self._chains), thread_name_prefix="search") as pool:
            for phase in plan_phases(steps_per_trip, len(self._encoding.vessels), self._warm):
                for running in [pool.submit(self._anneal, chain, begins, phase) for chain in self._chains]:
                    running.result()
                self._restart_from(self._best_chain().best_vessels, self._best_chain().best_placed)
                begins += phase.share
        best = self._best_chain()
        self._report(best)
        allocation = self._encoding.decode(best.best_vessels, best.best_placed)
        required = self._encoding.problem.required
        return {trip: taken for trip, taken in allocation.items() if taken.orders or trip in required}

    def _best_chain(self) -> Chain:
        return min(self._chains, key=lambda chain: _status(chain, "best_objective"))

    def _restart_from(self, vessels: Indexes, placed: Indexes) -> None:
        """Restart each chain in turn from this plan. Each adds any better cargo that it has cached."""
        for chain in self._chains:
            chain.best_vessels[:], chain.best_placed[:] = vessels, placed
            np.asarray(chain.status)["must_restart"] = True
            advance(chain, 0.0, GREEDY)
            placed = chain.best_placed

    def _anneal(self, chain: Chain, begins: float, phase: Phase) -> None:
        batch_steps = min(MOST_BATCH_STEPS, self._steps * phase.share / 20 + 1)
        while (done := (self._share_spent(chain) - begins) / phase.share) < 1 - 1e-9:
            advance(chain, _status(chain, "steps") + batch_steps, phase.settings_after(max(0.0, done)))
            self._report(chain)

    def _share_spent(self, chain: Chain) -> float:
        if self._budget.spent or not self._most_steps:
            return math.inf
        by_clock = (time.monotonic() - self._began) / (self._budget.deadline - self._began)
        return max(by_clock, _status(chain, "steps") / self._most_steps)

    def _report(self, chain: Chain) -> None:
        objective = self._idle_objective + _status(chain, "best_objective")
        if objective < self._reported:
            self._reported = objective
            self._budget.report(objective)


def _status(chain: Chain, field: str) -> float:
    return float(np.asarray(chain.status)[field][0])
