"""Limits planning's share of the interpreter during a burst of events, so that intake gets most of it."""

import time

_PLANNING_SHARE = 0.1
_LONGEST_REST_SECONDS = 5.0


class CpuThrottle:
    """Measures the CPU time of the thread that calls it, which must be the planner's."""

    def __init__(self) -> None:
        self._since: tuple[float, float] | None = None

    def rest_seconds(self) -> float:
        """How long planning must rest for its work since `begin` to be within its share."""
        if self._since is None:
            return 0.0
        wall, processor = self._since
        owed = (time.thread_time() - processor) / _PLANNING_SHARE - (time.monotonic() - wall)
        return min(max(owed, 0.0), _LONGEST_REST_SECONDS)

    def begin(self) -> None:
        self._since = time.monotonic(), time.thread_time()
