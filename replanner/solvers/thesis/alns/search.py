"""The loop of algorithms 3 and 6. The first is the second with a single class of operators."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import count
from random import Random
from typing import Any, Generic, NamedTuple, TypeVar

from replanner.errors import InputError
from replanner.model import Allocation, Draft, Problem, evaluate
from replanner.solvers.budget import Budget, MethodResult
from replanner.solvers.thesis.alns.repair import greedy_start, random_start

Destroy = Callable[[Draft, float, Random], None]
"""Takes a share of the vessels or orders out of a draft."""
Repair = Callable[[Draft, Random, Budget], None]
"""Adds vessels or orders to a draft, and keeps it feasible."""
Acceptance = Callable[[float, float], bool]
"""Given the objectives of a candidate and of the current plan: whether to move to the candidate."""

NEW_BEST, BETTER, ACCEPTED, REJECTED = 10, 5, 3, 1
ROUNDING = 1e-9
HISTORY_ITERATIONS = 10

_Choice = TypeVar("_Choice")


def hill_climbing(_first: float) -> Acceptance:
    return lambda candidate, current: candidate <= current


def late_acceptance(first: float) -> Acceptance:
    """Also accepts a plan that is no worse than the current one was some iterations ago."""
    history = deque([first] * HISTORY_ITERATIONS)

    def accepts(candidate: float, current: float) -> bool:
        accepted = candidate <= max(current, history.popleft())
        history.append(candidate if accepted else current)
        return accepted

    return accepts


_OPTIONS: dict[str, dict[str, Any]] = {
    "greedy-start": {"construct": greedy_start},
    "random-start": {"construct": random_start},
    "late-acceptance": {"acceptance": late_acceptance},
    "hill-climbing": {"acceptance": hill_climbing},
}


class OperatorClass(NamedTuple):
    destroyers: tuple[Destroy, ...]
    repairers: tuple[Repair, ...]


class Roulette(Generic[_Choice]):
    """Draws by weights that follow each choice's recent scores."""

    def __init__(self, choices: Sequence[_Choice], memory: float) -> None:
        self._choices = choices
        self._memory = memory
        self._drawn = 0
        self.weights = [1.0] * len(choices)

    def draw(self, rng: Random) -> _Choice:
        (self._drawn,) = rng.choices(range(len(self.weights)), self.weights)
        return self._choices[self._drawn]

    def reward(self, score: float) -> None:
        """Move the weight of the latest draw towards `score`."""
        self.weights[self._drawn] = self._memory * self.weights[self._drawn] + (1 - self._memory) * score


@dataclass(frozen=True)
class Alns:
    """One variant of the method. An iteration is one destruction and one repair."""

    classes: tuple[OperatorClass, ...]
    construct: Callable[[Draft, Random, Budget], None] = greedy_start
    acceptance: Callable[[float], Acceptance] = late_acceptance
    """Makes the acceptance rule from the objective of the first plan."""
    memory: float = 0.8
    """The thesis's lambda: the share of an operator's weight that outlasts a score."""
    shares: tuple[float, float] = (0.01, 0.2)
    """The range from which the thesis's alpha, the share that is destroyed, is drawn."""

    def with_options(self, options: Sequence[str]) -> "Alns":
        method = self
        for option in options:
            if option not in _OPTIONS:
                raise InputError(f"unknown ALNS option {option!r}: choose from {', '.join(_OPTIONS)}")
            method = replace(method, **_OPTIONS[option])
        return method

    def __call__(self, problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
        rng, draft = Random(budget.seed), Draft(problem)
        self.construct(draft, rng, budget)
        plans = evaluate(problem, start), evaluate(problem, draft.allocation())
        best = current = min(plans, key=lambda plan: plan.objective)
        budget.report(best.objective)
        accepts = self.acceptance(current.objective)
        pairs = [(Roulette(d, self.memory), Roulette(r, self.memory)) for d, r in self.classes]
        classes = Roulette(pairs, self.memory)
        for _ in count() if budget.iterations is None else range(budget.iterations):
            if budget.spent:
                break
            destroyers, repairers = classes.draw(rng)
            draft = Draft(problem, current.allocation)
            destroyers.draw(rng)(draft, rng.uniform(*self.shares), rng)
            repairers.draw(rng)(draft, rng, budget)
            candidate, score = evaluate(problem, draft.allocation()), REJECTED
            if accepts(candidate.objective, current.objective):
                score = BETTER if candidate.objective < current.objective - ROUNDING else ACCEPTED
                current = candidate
            if candidate.objective < best.objective - ROUNDING:
                best, score = candidate, NEW_BEST
                budget.report(best.objective)
            for roulette in (classes, destroyers, repairers):
                roulette.reward(score)
        return MethodResult(best.allocation)
