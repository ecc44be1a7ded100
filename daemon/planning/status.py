"""What other threads can see of the planner."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from daemon.planning.problem_builder import RoundInput


class PlannerStatus:
    def __init__(self) -> None:
        self.last_input: RoundInput | None = None
        """What the last round worked on. None during a round, and after one that failed."""
        self.last_round_failed = False
        self._round_began: float | None = None

    @property
    def busy_seconds(self) -> float:
        """How long the round under way has run; 0 between rounds."""
        began = self._round_began
        return 0.0 if began is None else time.monotonic() - began

    @contextmanager
    def during_round(self) -> Iterator[RoundInput | None]:
        """Yields the input of the round before."""
        last, self.last_input, self._round_began, failed = self.last_input, None, time.monotonic(), True
        try:
            yield last
            failed = False
        finally:
            self.last_round_failed, self._round_began = failed, None
