"""Merges a burst of requests for a round into one, and keeps those that come during a round."""

import threading
import time
from typing import NamedTuple

from replanner import Plan
from replanner.rolling import ReplanInput


class Proposal(NamedTuple):
    """A better plan from idle improvement. It goes through the same checks as any other."""

    plan: Plan
    prepared: ReplanInput


class RoundReason(NamedTuple):
    """Why a round is requested. With no field set, it is because events were stored."""

    timer: bool = False
    proposal: Proposal | None = None
    republish: bool = False
    """Kafka's topics differ from the store."""
    restarted: bool = False
    """The last round was given up for newer events."""

    def merged_with(self, later: "RoundReason") -> "RoundReason":
        return RoundReason._make(new or old for old, new in zip(self, later, strict=True))


_EVENTS = RoundReason()


class Trigger:
    """Fires once requests pause for `debounce_seconds`, or `max_wait_seconds` after the first of them."""

    def __init__(self, debounce_seconds: float, max_wait_seconds: float) -> None:
        self._debounce_seconds = debounce_seconds
        self._max_wait_seconds = max_wait_seconds
        self._changed = threading.Condition()
        self._reason: RoundReason | None = None
        self._first_at = self._last_at = 0.0

    def request(self, reason: RoundReason = _EVENTS) -> None:
        with self._changed:
            self._last_at = time.monotonic()
            if self._reason is None:
                self._reason, self._first_at = reason, self._last_at
            else:
                self._reason = self._reason.merged_with(reason)
            self._changed.notify_all()

    def wait(self, timeout_seconds: float) -> RoundReason | None:
        """The reasons of all requests so far, if it fires in that time."""
        deadline = time.monotonic() + timeout_seconds
        with self._changed:
            while (now := time.monotonic()) < (fires_at := self._fires_at()):
                if now >= deadline:
                    return None
                self._changed.wait(min(fires_at, deadline) - now)
            reason, self._reason = self._reason, None
            return reason

    def _fires_at(self) -> float:
        if self._reason is None:
            return float("inf")
        return min(self._last_at + self._debounce_seconds, self._first_at + self._max_wait_seconds)
