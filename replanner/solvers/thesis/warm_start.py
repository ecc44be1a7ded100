"""Complete plans for HiGHS to start from."""

from dataclasses import replace

from replanner.model import Allocation, Assignment, Draft, Problem
from replanner.model.repair import repair
from replanner.solvers.budget import Budget
from replanner.solvers.fifo import fifo
from replanner.solvers.milp.incumbent import Incumbent


def warm_start(problem: Problem, start: Allocation, budget: Budget) -> Incumbent:
    """The better of `start` and the operator's practice, which is worth its few milliseconds at any limit."""
    best = Incumbent(problem, start, budget)
    best.offer(fifo(problem, start, Budget()).allocation)
    return best


def made_feasible(problem: Problem, solved: Allocation) -> dict[str, Assignment]:
    """A relaxation's integer decisions, made feasible. A trip with only fractions aboard keeps its vessel."""
    kept = repair(problem, solved)
    draft = Draft(problem, kept)
    for trip, (vessel, _, _) in solved.items():
        if trip not in kept and draft.can_assign(problem.trips[trip], problem.vessels[vessel]):
            draft.assign(problem.trips[trip], problem.vessels[vessel])
            kept[trip] = Assignment(vessel)
    return kept


def completed(problem: Problem, kept: Allocation, rest: Allocation) -> Allocation:
    """The feasible `kept`, then what fits of `rest`, then what the operator's practice adds."""
    both = repair(replace(problem, required=kept), rest)
    return fifo(replace(problem, required=both), {}, Budget()).allocation
