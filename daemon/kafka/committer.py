"""Stores what has been read on a thread of its own, so that reading goes on while the database works."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self

from daemon.ingest.intake import Decoded, Incoming, Intake
from daemon.ingest.receipt import Receipt
from daemon.store import Position

_MAX_PENDING_MESSAGES = 10_000
_MAX_PENDING_BYTES = 16 << 20


class Committer:
    """Batches what is read during one commit into the next. After a failed commit, no other starts."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._thread = ThreadPoolExecutor(1, "committer")
        self._commit: Future[Receipt] | None = None
        self._committing = 0
        self._pending: list[Decoded] = []
        self._pending_bytes = 0
        self._positions: dict[tuple[str, int], Position] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """Wait for the commit under way. Pending messages are dropped: the next consumer reads them again."""
        self._thread.shutdown()
        self._await_commit()

    @property
    def unstored(self) -> int:
        """An upper bound on the messages that were added and are not yet stored."""
        return self._committing + len(self._pending)

    def add(self, messages: Sequence[Incoming], positions: Sequence[Position]) -> None:
        self._pending += self._intake.decode(messages)
        self._pending_bytes += sum(len(message.payload) for message in messages)
        self._positions |= {(position.topic, position.partition): position for position in positions}
        is_full = len(self._pending) >= _MAX_PENDING_MESSAGES or self._pending_bytes >= _MAX_PENDING_BYTES
        if is_full or self._commit is None or self._commit.done():
            self._start_commit()

    def flush(self) -> None:
        """Wait until every message added is stored."""
        self._start_commit()
        self._await_commit()

    def _start_commit(self) -> None:
        self._await_commit()
        if self._pending:
            self._commit = self._thread.submit(self._intake.store, self._pending, [*self._positions.values()])
            self._committing = len(self._pending)
            self._pending, self._pending_bytes, self._positions = [], 0, {}

    def _await_commit(self) -> None:
        if self._commit is not None:
            self._commit.result()
        self._committing = 0
