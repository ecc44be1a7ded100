"""Gathers a burst of requests into one, and loses none that comes while a plan is being made."""

import threading
import time


class Trigger:
    """Fires once requests pause for `debounce_seconds`, or `max_wait_seconds` after the first of them."""

    def __init__(self, debounce_seconds: float, max_wait_seconds: float) -> None:
        self._debounce_seconds = debounce_seconds
        self._max_wait_seconds = max_wait_seconds
        self._changed = threading.Condition()
        self._first_at: float | None = None
        self._last_at = 0.0

    def request(self) -> None:
        with self._changed:
            self._last_at = time.monotonic()
            if self._first_at is None:
                self._first_at = self._last_at
            self._changed.notify_all()

    def wait(self, timeout_seconds: float) -> bool:
        """Whether it fired in that time. Firing takes up every request made so far."""
        deadline = time.monotonic() + timeout_seconds
        with self._changed:
            while (now := time.monotonic()) < (fires_at := self._fires_at()):
                if now >= deadline:
                    return False
                self._changed.wait(min(fires_at, deadline) - now)
            self._first_at = None
            return True

    def _fires_at(self) -> float:
        if self._first_at is None:
            return float("inf")
        return min(self._last_at + self._debounce_seconds, self._first_at + self._max_wait_seconds)
