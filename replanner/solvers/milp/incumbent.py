"""The best plan so far. Whatever HiGHS returns is checked against the reference definition here."""

from replanner.model import BOUND_ROUNDING, Allocation, Problem, evaluate
from replanner.model.repair import repair
from replanner.solvers import honoured
from replanner.solvers.budget import Budget, MethodResult


class Incumbent:
    def __init__(self, problem: Problem, start: Allocation, budget: Budget) -> None:
        self.problem = problem
        self.plan = evaluate(problem, start)
        self._report = budget.report

    def offer(self, allocation: Allocation) -> bool:
        """Keep `allocation`, repaired where HiGHS's rounding broke a rule, if it is better. Says whether."""
        plan = evaluate(self.problem, repair(self.problem, allocation))
        better = plan.objective < self.plan.objective - 1e-9
        if better:
            self.plan = plan
            self._report(plan.objective)
        return better

    def found(self, bound: float = -1.0) -> MethodResult:
        """The best plan, with HiGHS's `bound` on the objective wherever that is a bound on the cost too."""
        usable = bound >= -BOUND_ROUNDING and self.problem.rules <= honoured.BY_MILP_BOUND
        checked = self.plan.with_bound(max(0.0, bound) if usable else None)
        return MethodResult(checked.allocation, checked.bound)
