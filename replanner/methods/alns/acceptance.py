"""The acceptance rules. Each is made from the objective of the first plan."""

from collections import deque
from collections.abc import Callable

Acceptance = Callable[[float, float], bool]
"""Given the objectives of a candidate and of the current plan: whether to move to the candidate."""

HISTORY_ITERATIONS = 10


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
