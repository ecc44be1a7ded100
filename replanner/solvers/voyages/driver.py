"""Runs the search: one chain to a thread, each cooling once or several times."""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from replanner.model import Allocation, Assignment, Problem
from replanner.solvers.budget import Budget
from replanner.solvers.compiling.records import Indexes
from replanner.solvers.voyages import cooling
from replanner.solvers.voyages.kernels.annealing import advance
from replanner.solvers.voyages.kernels.state import Chain, MoveSettings
from replanner.solvers.voyages.setup import chains
from replanner.solvers.voyages.setup.chains import Outlines
from replanner.solvers.voyages.setup.numbering import Numbering, indexes
from replanner.solvers.voyages.setup.tables import problem_tables

NOMINAL_STEPS_PER_SECOND = 2e6
"""The speed that is assumed in planning the phases. The clock still decides when each ends."""
MOST_BATCH_STEPS = 10_000
"""The most steps between two looks at the clock and at `stop`."""
BATCH_ORDERS = 3_000
"""So many orders are inserted however short the time, so that there is a plan to return."""
OPENING_SHARE = 0.2
"""Of a voyage's cost, for its first order in a first plan. Few orders would pay for a whole voyage alone."""

_NO_ORDERS = indexes(())


def can_search(problem: Problem) -> bool:
    return bool(problem.trips and problem.vessels and problem.orders)


class Search:
    """Each chain can keep `kept` of the voyages that it finds."""

    def __init__(self, problem: Problem, start: Allocation, budget: Budget, kept: int = 0) -> None:
        self.numbering = Numbering(problem)
        self.tables = problem_tables(self.numbering)
        self.objective = math.inf
        self._allocation, self._report, self._collects = dict(start), budget.report, kept > 0
        self._is_warm = any(own.orders for own in start.values())
        self.outlines: Outlines = chains.outlines_of(self.numbering, start)
        """Of the best plan so far."""
        seeds = np.random.SeedSequence(budget.seed % 2**64).generate_state(budget.threads, np.uint64)
        self.chains = [
            chains.new_chain(self.tables, self.numbering, self.outlines, seed, kept) for seed in seeds
        ]
        self._on_each(lambda chain: self._begin(chain, budget))
        self._keep_best()

    def anneal(self, budget: Budget, *, polishing: bool = False) -> None:
        """Spend the budget. Where the start could not be timed, there is nothing to search from."""
        most_steps = math.inf if budget.iterations is None else float(budget.iterations)
        steps = min(most_steps, budget.seconds_left * NOMINAL_STEPS_PER_SECOND)
        if not steps or self.objective == math.inf:
            return
        began, first_steps = time.monotonic(), {id(chain): _status(chain, "steps") for chain in self.chains}

        def spent(chain: Chain) -> float:
            by_clock = math.inf if budget.spent else (time.monotonic() - began) / (budget.deadline - began)
            return max(by_clock, (_status(chain, "steps") - first_steps[id(chain)]) / most_steps)

        for phase in cooling.plan_phases(self.best_chain(), steps, self._is_warm, polishing):
            if not budget.spent:
                self._on_each(lambda chain, phase=phase: self._cool(chain, phase, spent, steps))  # type: ignore[misc]
                self._keep_best()

    def adopt_best(self) -> Chain:
        """A chain that is at the best plan so far."""
        self.try_outlines(self.outlines)
        return self.chains[0]

    def try_outlines(self, outlines: Outlines) -> bool:
        """Whether this plan, less any cargo that does not fit, is the best so far."""
        before = self.objective
        self._adopt(self.chains[0], outlines)
        self._keep_best()
        return self.objective < before

    def allocation(self) -> dict[str, Assignment]:
        required = self.numbering.problem.required
        return {trip: own for trip, own in self._allocation.items() if own.orders or trip in required}

    def _on_each(self, work: Callable[[Chain], None]) -> None:
        with ThreadPoolExecutor(len(self.chains), thread_name_prefix="voyages") as pool:
            others = [pool.submit(work, chain) for chain in self.chains[1:]]
            work(self.chains[0])
            for running in others:
                running.result()

    def _adopt(self, chain: Chain, outlines: Outlines) -> None:
        chains.lay_out(chain, self.numbering, outlines)
        advance(chain, True, _NO_ORDERS, 0.0, MoveSettings())

    def _begin(self, chain: Chain, budget: Budget) -> None:
        """Adopt the start, and add to it, the orders that are worth most for their size first."""
        self._adopt(chain, self.outlines)
        orders, status = np.asarray(self.tables.orders), np.asarray(chain.status)
        ranked: Indexes = indexes(np.argsort(-orders["unplanned_penalty"] / orders["size"], kind="stable"))
        status["opening_share"] = 1.0 if self._is_warm else OPENING_SHARE
        for first in range(0, len(ranked) if _status(chain, "objective") < math.inf else 0, BATCH_ORDERS):
            if not (first and budget.spent):
                advance(chain, False, ranked[first : first + BATCH_ORDERS], 0.0, MoveSettings())
        status["opening_share"] = 1.0

    def _cool(
        self, chain: Chain, phase: cooling.Phase, spent: Callable[[Chain], float], steps: float
    ) -> None:
        if phase.from_best:
            self._adopt(chain, self.outlines)
        batch_steps = min(MOST_BATCH_STEPS, steps * (phase.ends - phase.begins) / 30 + 1)
        while (done := (spent(chain) - phase.begins) / (phase.ends - phase.begins)) < 1 - 1e-9:
            settings = phase.settings_after(max(0.0, done))
            if self._collects:
                best = min(self.objective, _status(chain, "best_objective"))
                settings = settings._replace(collect_below=best + phase.collected_within)
            if _status(chain, "objective") == math.inf:
                return
            advance(chain, False, _NO_ORDERS, _status(chain, "steps") + batch_steps, settings)

    def best_chain(self) -> Chain:
        return min(self.chains, key=lambda chain: _status(chain, "best_objective"))

    def _keep_best(self) -> None:
        chain = self.best_chain()
        if (objective := _status(chain, "best_objective")) < self.objective - 1e-12 * abs(objective):
            self.objective, self.outlines = objective, chains.best_outlines(chain)
            self._allocation = chains.best_allocation(chain, self.numbering)
            self._report(objective)


def _status(chain: Chain, field: str) -> float:
    return float(np.asarray(chain.status)[field][0])
