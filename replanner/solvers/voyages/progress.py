"""How far a chain has got."""

import math
import time
from collections.abc import Sequence

import numpy as np

from replanner.solvers.budget import Budget
from replanner.solvers.voyages.kernels.state import Chain

NOMINAL_STEPS_PER_SECOND = 2e6
"""The speed that is assumed in planning the phases. The clock still decides when each ends."""


class Progress:
    """How much of a budget is spent, by the clock or by a chain's steps, whichever is more."""

    def __init__(self, budget: Budget, chains: Sequence[Chain], enough_steps: float) -> None:
        """`enough_steps` end a time limit early, but do not bound the iterations that were asked for."""
        self._budget, self._began = budget, time.monotonic()
        self._most_steps = enough_steps if budget.iterations is None else float(budget.iterations)
        self.expected_steps = min(self._most_steps, budget.seconds_left * NOMINAL_STEPS_PER_SECOND)
        for chain in chains:
            np.asarray(chain.status)["steps"] = 0

    def share_spent(self, chain: Chain) -> float:
        if self._budget.spent or not self._most_steps:
            return math.inf
        by_clock = (time.monotonic() - self._began) / (self._budget.deadline - self._began)
        return max(by_clock, status_of(chain, "steps") / self._most_steps)


def status_of(chain: Chain, field: str) -> float:
    return float(np.asarray(chain.status)[field][0])


def is_feasible(chain: Chain) -> bool:
    """Only a plan that a chain has adopted can fail to be."""
    return status_of(chain, "objective") < math.inf
