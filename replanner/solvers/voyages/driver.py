"""Runs the search, with one chain to a thread.

On a small problem the chains search apart, each for a whole plan. On a large one they take a part each, and
the parts are put together and drawn again many times.
"""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from replanner.model import Allocation, Assignment, Problem
from replanner.solvers.budget import Budget
from replanner.solvers.voyages import cooling
from replanner.solvers.voyages.cooling import Phase
from replanner.solvers.voyages.kernels.annealing import advance
from replanner.solvers.voyages.kernels.problem import ProblemTables
from replanner.solvers.voyages.kernels.state import Chain, MoveSettings, Solution
from replanner.solvers.voyages.progress import Progress, is_feasible, status_of
from replanner.solvers.voyages.setup.chains import new_chain
from replanner.solvers.voyages.setup.numbering import Numbering, indexes
from replanner.solvers.voyages.setup.outlines import (
    Outlines,
    allocation_in,
    lay_out,
    outlines_in,
    outlines_of,
)
from replanner.solvers.voyages.setup.parts import Part, divide
from replanner.solvers.voyages.setup.tables import along_routes, problem_tables
from replanner.solvers.voyages.stakes import Stakes, stakes_of

MOST_BATCH_STEPS = 10_000
"""The most steps between two looks at the clock and at `stop`."""
BATCH_ORDERS = 3_000
"""So many orders are inserted however short the time, so that there is a plan to return."""
OPENING_SHARE = 0.2
"""Of a voyage's cost, for its first order in a first plan. Few orders would pay for a whole voyage alone."""

ROUTES_SHARE = 0.12
"""A large new plan keeps to its routes for this share of the budget. They give it a good shape quickly."""
ENOUGH_STEPS_PER_PAIR = 10_000
"""For each pair among the orders and trips. A small problem then ends long before its time limit."""
KEPT_WITHIN_CALLS = 2.0
"""How much worse than the best a plan may be, in `Stakes.call`, for its voyages to be kept."""

_NO_ORDERS = indexes(())
_Result = TypeVar("_Result")


def can_search(problem: Problem) -> bool:
    return bool(problem.trips and problem.vessels and problem.orders)


class Search:
    """Begins with a feasible `start` and what can be added to it. Each chain can keep `kept` voyages."""

    def __init__(self, problem: Problem, start: Allocation, budget: Budget, kept: int = 0) -> None:
        self.numbering = Numbering(problem)
        self.tables = problem_tables(self.numbering)
        self.objective = math.inf
        self.best: Solution | None = None
        self.outlines: Outlines = outlines_of(self.numbering, start)
        """These three are of the best plan so far."""
        self._start, self._report, self._collects = dict(start), budget.report, kept > 0
        self._is_warm = any(own.orders for trip, own in start.items() if own != problem.required.get(trip))
        self._kept_within, self._reported = 0.0, math.inf
        self._enough_steps = ENOUGH_STEPS_PER_PAIR * (len(problem.orders) + len(problem.trips)) ** 2
        self._rng = np.random.default_rng(budget.seed % 2**64)
        seeds = self._rng.integers(2**63, size=budget.threads).tolist()
        self.chains = [new_chain(self.tables, self.numbering, self.outlines, seed, kept) for seed in seeds]
        routed = sum(
            own == "free" and bool(stops)
            for own, stops in zip(self.numbering.itineraries, self.numbering.stops, strict=True)
        )
        if not self._is_warm and cooling.is_large(len(problem.orders), routed):
            self._use(along_routes(self.tables, self.numbering))
        self._add_orders(budget)

    def anneal(self, budget: Budget) -> None:
        """Spend the budget, whose `iterations` are each thread's steps."""
        is_on_routes = self.chains[0].problem is not self.tables
        if is_on_routes:
            steps = None if budget.iterations is None else int(ROUTES_SHARE * budget.iterations)
            self._cool(replace(budget.share(ROUTES_SHARE), iterations=steps), is_good=False)
            self._use(self.tables)
            self._add_orders(budget)
            budget = replace(budget, iterations=budget.iterations and budget.iterations - (steps or 0))
        self._cool(budget, is_good=self._is_warm or is_on_routes)

    def polish(self, budget: Budget) -> None:
        if self.best is not None:
            self._run(
                cooling.polishing(self._stakes(self.best)),
                Progress(budget, self.chains, self._enough_steps / 10),
            )

    def try_outlines(self, outlines: Outlines) -> Chain:
        """Keep this plan, less any cargo that does not fit, if it is the best so far. Gives its chain."""
        self._adopt(self.chains[0], outlines, {})
        self._keep_best(self.chains[:1])
        return self.chains[0]

    def allocation(self) -> dict[str, Assignment]:
        """The start, if the kernels could not time it: it may depend on a stop that has no cargo."""
        found = self._start if self.best is None else allocation_in(self.best, self.numbering)
        required = self.numbering.problem.required
        return {trip: own for trip, own in found.items() if own.orders or trip in required}

    def _use(self, tables: ProblemTables) -> None:
        self.chains = [chain._replace(problem=tables) for chain in self.chains]

    def _stakes(self, plan: Solution) -> Stakes:
        return stakes_of(self.chains[0].problem, plan)

    def _add_orders(self, budget: Budget) -> None:
        _in_parallel([partial(self._begin, chain, budget) for chain in self.chains])
        self._keep_best()

    def _cool(self, budget: Budget, is_good: bool) -> None:
        progress = Progress(budget, self.chains, self._enough_steps)
        if self.best is None or not progress.expected_steps:
            return
        self._run(first := cooling.first_phase(self._stakes(self.best), self._is_warm), progress)
        stakes, threads = self._stakes(self.best), len(self.chains)
        self._kept_within = KEPT_WITHIN_CALLS * stakes.call
        for phase in cooling.later_phases(stakes, first.ends, progress.expected_steps, threads, is_good):
            self._run(phase, progress)

    def _adopt(self, chain: Chain, outlines: Outlines, others: Outlines) -> None:
        lay_out(chain, self.numbering, outlines, others)
        advance(chain, True, _NO_ORDERS, 0.0, MoveSettings())

    def _begin(self, chain: Chain, budget: Budget) -> None:
        """Adopt the start, and add to it, the orders that are worth most for their size first."""
        self._adopt(chain, self.outlines, {})
        orders, status = np.asarray(self.tables.orders), np.asarray(chain.status)
        ranked = indexes(np.argsort(-orders["unplanned_penalty"] / orders["size"], kind="stable"))
        status["opening_share"] = 1.0 if self._is_warm else OPENING_SHARE
        for first in range(0, len(ranked) if is_feasible(chain) else 0, BATCH_ORDERS):
            if not (first and budget.spent):
                advance(chain, False, ranked[first : first + BATCH_ORDERS], 0.0, MoveSettings())
        status["opening_share"] = 1.0

    def _run(self, phase: Phase, progress: Progress) -> None:
        if progress.share_spent(self.chains[0]) >= phase.ends:
            return
        if phase.divisions:
            self._run_divided(phase, progress)
            return
        for chain in self.chains if phase.from_best else ():
            self._adopt(chain, self.outlines, {})
        _in_parallel([partial(self._move, chain, phase, phase.ends, progress, True) for chain in self.chains])
        self._keep_best()

    def _run_divided(self, phase: Phase, progress: Progress) -> None:
        """Trips of two parts may come to want one installation at once. Joining the parts makes one wait."""

        def improve(chain: Chain, part: Part, until: float) -> Outlines:
            own = chain._replace(problem=part.tables)
            self._adopt(own, part.outlines, part.others)
            self._move(own, phase, until, progress, is_whole=False)
            return outlines_in(own.current) if is_feasible(own) else part.outlines

        outlines = self.outlines if phase.from_best else outlines_in(self.chains[0].current)
        for until in np.linspace(phase.begins, phase.ends, phase.divisions + 1)[1:]:
            if progress.share_spent(self.chains[0]) >= until:
                continue
            if not outlines:
                self._run(phase._replace(divisions=0, from_best=True), progress)
                return
            parts = divide(self.chains[0].problem, self.numbering, outlines, len(self.chains), self._rng)
            jobs = [partial(improve, *pair, until) for pair in zip(self.chains, parts, strict=True)]
            whole = self.try_outlines(
                {trip: own for found in _in_parallel(jobs) for trip, own in found.items()}
            )
            outlines = outlines_in(whole.current) if is_feasible(whole) else self.outlines
        self._adopt(self.chains[0], outlines, {})

    def _move(self, chain: Chain, phase: Phase, until: float, progress: Progress, is_whole: bool) -> None:
        batch_steps = min(MOST_BATCH_STEPS, progress.expected_steps * (phase.ends - phase.begins) / 30 + 1)
        while (spent := progress.share_spent(chain)) < until - 1e-9 and is_feasible(chain):
            settings = phase.settings_at(spent)
            if is_whole and self._collects:
                best = min(self.objective, status_of(chain, "best_objective"))
                settings = settings._replace(collect_below=best + self._kept_within)
            advance(chain, False, _NO_ORDERS, status_of(chain, "steps") + batch_steps, settings)
            if is_whole:
                self._note(status_of(chain, "best_objective"))

    def _note(self, objective: float) -> None:
        if objective < self._reported:
            self._reported = objective
            self._report(objective)

    def _keep_best(self, chains: Sequence[Chain] = ()) -> None:
        chain = min(chains or self.chains, key=lambda chain: status_of(chain, "best_objective"))
        if (objective := status_of(chain, "best_objective")) < self.objective - 1e-12 * abs(objective):
            self.objective, self.best = objective, Solution(*(np.array(table) for table in chain.best))
            self.outlines = outlines_in(self.best)
            self._note(objective)


def _in_parallel(jobs: Sequence[Callable[[], _Result]]) -> list[_Result]:
    with ThreadPoolExecutor(len(jobs), thread_name_prefix="voyages") as pool:
        others = [pool.submit(job) for job in jobs[1:]]
        return [jobs[0](), *(running.result() for running in others)]
