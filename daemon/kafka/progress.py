"""How far the Kafka reader has got, for other threads to check and to wait on."""

import math
import threading
import time


class ReaderProgress:
    """The reader works in passes. Each reads up to the partitions' ends as they were when it began."""

    def __init__(self) -> None:
        self.connected = False
        self.lag = 0
        """The number of messages known to be waiting."""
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
        """The longest that a message may have waited. It is infinite until the first pass is complete."""
        return time.monotonic() - self._complete_at

    def catch_up(self, timeout_seconds: float) -> bool:
        """Wait until every message that is on any partition now has been stored."""
        with self._changed:
            self._asked_at = asked_at = time.monotonic()
            self._changed.wait_for(
                lambda: self._complete_at >= asked_at or not self.connected, timeout_seconds
            )
            return self._complete_at >= asked_at

    def _is_awaited_since(self, pass_started: float) -> bool:
        return self._asked_at > pass_started

    def _complete(self, pass_started: float) -> None:
        with self._changed:
            self._complete_at = pass_started
            self._changed.notify_all()

    def _reset(self, connected: bool) -> None:
        with self._changed:
            self.connected, self._complete_at = connected, -math.inf
            self._changed.notify_all()
