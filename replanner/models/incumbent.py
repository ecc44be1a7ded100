"""The best plan so far. Nothing that a solver says is believed before it has been checked here."""

from replanner.allocation import Allocation
from replanner.budget import Budget, Found
from replanner.plan import evaluate
from replanner.problem import Problem
from replanner.repair import repair

ROUNDING = 1e-6


class Incumbent:
    def __init__(self, problem: Problem, start: Allocation, budget: Budget) -> None:
        self.problem = problem
        self.plan = evaluate(problem, start)
        self._report = budget.report

    def offer(self, allocation: Allocation) -> bool:
        """Whether `allocation`, mended where a solver's rounding broke a rule, is the new best."""
        plan = evaluate(self.problem, repair(self.problem, allocation))
        better = plan.objective < self.plan.objective - 1e-9
        if better:
            self.plan = plan
            self._report(plan.objective)
        return better

    def found(self, bound: float = -1.0) -> Found:
        """`bound` is a solver's, on the objective. With surcharges it says nothing about the cost."""
        cost = self.plan.cost
        credible = -ROUNDING <= bound <= cost + ROUNDING * (1 + cost)
        usable = credible and not self.problem.surcharges
        return Found(self.plan.allocation, max(0.0, min(bound, cost)) if usable else None)
