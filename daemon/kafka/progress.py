"""How far the reader has got, for other threads to ask and to wait on."""

import math
import threading
import time


class Progress:
    """The reader goes in laps, each up to the partitions' ends as they were at its start."""

    def __init__(self) -> None:
        self.connected = False
        self.lag = 0
        """Messages known to be waiting."""
        self._changed = threading.Condition()
        self._asked_at = self._complete_at = -math.inf

    @property
    def ready(self) -> bool:
        """Whether Kafka answers, and what it held on connecting has been read."""
        return self.connected and self._complete_at > -math.inf

    @property
    def behind(self) -> bool:
        return self.lag > 0 or not self.ready

    @property
    def unread_seconds(self) -> float:
        """The longest that a message may have waited. Infinite until the first lap is complete."""
        return time.monotonic() - self._complete_at

    def catch_up(self, timeout_seconds: float) -> bool:
        """Wait until every message that is on any partition now has been stored."""
        with self._changed:
            self._asked_at = asked_at = time.monotonic()
            self._changed.wait_for(
                lambda: self._complete_at >= asked_at or not self.connected, timeout_seconds
            )
            return self._complete_at >= asked_at

    def _is_awaited_since(self, lap_started: float) -> bool:
        return self._asked_at > lap_started

    def _complete(self, lap_started: float) -> None:
        with self._changed:
            self._complete_at = lap_started
            self._changed.notify_all()

    def _break_off(self, connected: bool) -> None:
        with self._changed:
            self.connected, self._complete_at = connected, -math.inf
            self._changed.notify_all()
