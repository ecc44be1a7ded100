"""Where the methods that need a first plan get one."""

from replanner.allocation import Allocation
from replanner.budget import Budget
from replanner.methods.fifo import fifo
from replanner.models.incumbent import Incumbent
from replanner.problem import Problem


def warm_start(problem: Problem, start: Allocation, budget: Budget) -> Incumbent:
    """The better of `start` and the operator's practice, which is worth its few milliseconds at any limit."""
    best = Incumbent(problem, start, budget)
    best.offer(fifo(problem, start, Budget()).allocation)
    return best
