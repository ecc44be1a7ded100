"""What a round hands to its solver."""

import threading
from collections.abc import Callable
from typing import NamedTuple

from replanner.model import Plan, Problem
from replanner.solvers.solve import solve


class SolveLimit(NamedTuple):
    seconds: float | None = None
    steps: int | None = None
    threads: int = 2

    @classmethod
    def repeatable(cls, steps: int) -> "SolveLimit":
        """A limit under which the same input always gives the same plan, on one core."""
        return cls(steps=steps, threads=1)


class SolverInput(NamedTuple):
    """The part of a round's input that is sent to the process that solves it."""

    problem: Problem
    fallback: Plan
    """The current plan, repaired. The search starts from it."""
    method: str
    seed: int = 0

    def solve(self, limit: SolveLimit, stop: threading.Event | None = None) -> Plan:
        return solve(
            self.problem,
            self.method,
            time_limit=limit.seconds,
            iterations=limit.steps,
            seed=self.seed,
            start=self.fallback,
            threads=limit.threads,
            stop=stop,
        )


Solver = Callable[[SolverInput], Plan]
