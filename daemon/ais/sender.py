"""Sends events on a thread of its own, and keeps them for as long as the daemon is away."""

import threading
import time
from collections.abc import Callable
from contextlib import AbstractContextManager

from daemon.client import UnreachableError
from daemon.client.connection import Connection

_BATCH_EVENTS = 1000
_RETRY_SECONDS = 2.0
_REASONS_SHOWN = 5


class Sender:
    """Reading goes on meanwhile, or sentences that the clock dates would be dated late."""

    def __init__(
        self, connect: Callable[[], AbstractContextManager[Connection]], say: Callable[[str], None]
    ) -> None:
        self._connect, self._say = connect, say
        self.accepted = self.duplicates = self.rejected = 0
        self._unsent: list[bytes] = []
        self._changed = threading.Condition()
        self._is_closed = self._is_away = False
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._run, name="sender", daemon=True)
        self._thread.start()

    @property
    def unsent(self) -> int:
        return len(self._unsent)

    def add(self, event: bytes) -> None:
        """Raises any error that no waiting would cure, such as a wrong token."""
        if self._failure:
            raise self._failure
        with self._changed:
            self._unsent.append(event)
            self._changed.notify_all()

    def close(self, patience_seconds: float | None) -> None:
        """Waits until all is sent, or until nothing has been for `patience_seconds`."""
        with self._changed:
            self._is_closed = True
            self._changed.notify_all()
            while self._unsent and not self._failure and self._changed.wait(patience_seconds):
                pass
        if self._failure:
            raise self._failure
        if not self._unsent:
            self._thread.join(_RETRY_SECONDS)

    def _run(self) -> None:
        while self._next_batch():
            try:
                with self._connect() as connection:
                    while batch := self._next_batch():
                        self._send(connection, batch)
            except UnreachableError as error:
                if not self._is_away:
                    self._say(f"{error} Events are kept until it answers.")
                self._is_away = True
                time.sleep(_RETRY_SECONDS)
            except Exception as error:
                with self._changed:
                    self._failure = error
                    self._changed.notify_all()
                return

    def _next_batch(self) -> list[bytes]:
        """Waits for events. There are none only at the end."""
        with self._changed:
            self._changed.wait_for(lambda: self._unsent or self._is_closed)
            return self._unsent[:_BATCH_EVENTS]

    def _send(self, connection: Connection, batch: list[bytes]) -> None:
        receipt = connection.send(batch)
        if self._is_away:
            self._say("The daemon answers again")
        self._is_away = False
        for refusal in receipt.rejected[: max(0, _REASONS_SHOWN - self.rejected)]:
            self._say(f"Rejected {refusal.id}: {refusal.reason}")
        with self._changed:
            self.accepted += receipt.accepted
            self.duplicates += receipt.duplicates
            self.rejected += len(receipt.rejected)
            del self._unsent[: len(batch)]
            self._changed.notify_all()
