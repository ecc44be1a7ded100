"""What a method may spend, and how it reports back."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from replanner.model import Allocation


class MethodResult(NamedTuple):
    """A feasible allocation, and a bound if the method proves one."""

    allocation: Allocation
    bound: float | None = None
    """A proven lower bound on the `cost` of any plan, surcharges aside."""


def report_nothing(_objective: float) -> None:
    pass


@dataclass(frozen=True)
class Budget:
    """A method stops at the first of: the deadline, the iteration limit, and `stop` being set.

    With an iteration limit and no deadline, the seed alone decides the result.
    """

    deadline: float = math.inf
    """When to stop, in seconds on the `time.monotonic` clock."""
    iterations: int | None = None
    seed: int = 0
    threads: int = 1
    stop: threading.Event = field(default_factory=threading.Event)
    report: Callable[[float], None] = report_nothing
    """Called, from any thread, with the objective of each new best plan."""

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.stop.is_set() else max(0.0, self.deadline - time.monotonic())

    @property
    def spent(self) -> bool:
        return self.seconds_left <= 0

    def silenced(self) -> "Budget":
        """This budget without reports, for a part or a variant of the problem, whose objective differs."""
        return replace(self, report=report_nothing)

    def share(self, share: float, at_least_seconds: float = 0.0) -> "Budget":
        """This budget with only a share of the time that is left."""
        seconds = max(self.seconds_left * share, at_least_seconds)
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))
