"""Whole plans for HiGHS to start from."""

from dataclasses import replace

from replanner.allocation import Allocation, Assignment
from replanner.budget import Budget
from replanner.draft import Draft
from replanner.methods.fifo import fifo
from replanner.models.incumbent import Incumbent
from replanner.problem import Problem
from replanner.repair import repair


def warm_start(problem: Problem, start: Allocation, budget: Budget) -> Incumbent:
    """The better of `start` and the operator's practice, which is worth its few milliseconds at any limit."""
    best = Incumbent(problem, start, budget)
    best.offer(fifo(problem, start, Budget()).allocation)
    return best


def completed(problem: Problem, decided: Allocation, rest: Allocation | None = None) -> Allocation:
    """A feasible allocation: what fits of `decided`, then of `rest`, then what the operator's practice adds.

    A trip in `decided` keeps its vessel even with no cargo, for a relaxation may have loaded only fractions.
    """
    kept = repair(problem, decided)
    draft = Draft(replace(problem, required=kept))
    for trip, (vessel, _) in decided.items():
        if trip not in kept and draft.can_assign(problem.trips[trip], problem.vessels[vessel]):
            draft.assign(problem.trips[trip], problem.vessels[vessel])
            kept[trip] = Assignment(vessel)
    if rest is not None:
        kept = repair(replace(problem, required=kept), {t: own for t, own in rest.items() if t not in kept})
    return fifo(replace(problem, required=kept), {}, Budget()).allocation
