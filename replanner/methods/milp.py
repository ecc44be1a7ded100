"""The multi-trip problem as one mixed-integer program."""

from collections.abc import Callable

from replanner.allocation import Allocation
from replanner.budget import Budget, Found
from replanner.methods.warm_start import warm_start
from replanner.models.placings import Placings, require_linear
from replanner.models.size import placings_within
from replanner.models.thesis import ThesisModel
from replanner.models.tight import TightModel
from replanner.problem import Problem


def milp(problem: Problem, start: Allocation, budget: Budget) -> Found:
    require_linear(problem, "milp")
    return _solve(TightModel, problem, start, budget)


def milp_thesis(problem: Problem, start: Allocation, budget: Budget) -> Found:
    """The baseline: the big-M model of Seimetz Chagas 2022, section 4.1."""
    require_linear(problem, "milp-thesis")
    return _solve(ThesisModel, problem, start, budget)


def _solve(
    formulate: Callable[[Placings], TightModel | ThesisModel],
    problem: Problem,
    start: Allocation,
    budget: Budget,
) -> Found:
    best = warm_start(problem, start, budget)
    placings = placings_within(problem, budget)
    if placings is None:
        return best.found()
    if not placings.pairs:
        return best.found(bound=best.plan.objective)
    model = formulate(placings)
    outcome = model.program.solve(
        model.values(best.plan.allocation),
        budget,
        on_solution=lambda values: best.offer(model.allocation(values)),
    )
    if outcome.values is not None:
        best.offer(model.allocation(outcome.values))
    return best.found(outcome.bound)
