"""The multi-trip problem as one mixed-integer program."""

from replanner.model import Allocation, Problem
from replanner.solvers.budget import Budget, MethodResult
from replanner.solvers.milp.running import solve_program
from replanner.solvers.milp.size import placings_within
from replanner.solvers.milp.thesis_model import ThesisModel
from replanner.solvers.milp.tight_model import TightModel
from replanner.solvers.thesis.warm_start import warm_start


def milp(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    return _solve(TightModel, problem, start, budget)


def milp_thesis(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    """The baseline: the big-M model of Seimetz Chagas 2022, section 4.1."""
    return _solve(ThesisModel, problem, start, budget)


def _solve(
    formulate: type[TightModel | ThesisModel], problem: Problem, start: Allocation, budget: Budget
) -> MethodResult:
    best = warm_start(problem, start, budget)
    placings = placings_within(problem, budget)
    if placings is None:
        return best.found()
    if not placings.pairs:
        return best.found(bound=best.plan.objective)
    model = formulate(placings)
    program, first = model.program, model.values(best.plan.allocation)
    result = solve_program(program, first, budget, on_solution=lambda own: best.offer(model.allocation(own)))
    if result.values is not None:
        best.offer(model.allocation(result.values))
    return best.found(result.bound)
