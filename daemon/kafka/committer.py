"""Stores what has been read on a thread of its own, so that reading goes on while the database works."""

from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self

from daemon.intake import Decoded, Incoming, Intake
from daemon.receipt import Receipt
from daemon.store.records import Position

_MOST_HELD_MESSAGES = 10_000
_MOST_HELD_BYTES = 16 << 20


class Committer:
    """All that is read during one commit goes into the next. Once one has failed, no other starts."""

    def __init__(self, intake: Intake) -> None:
        self._intake = intake
        self._thread = ThreadPoolExecutor(1, "committer")
        self._commit: Future[Receipt] | None = None
        self._committing = 0
        self._held: list[Decoded] = []
        self._held_bytes = 0
        self._positions: dict[tuple[str, int], Position] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        """What is still held is read again by the next consumer, since its offsets were not stored."""
        self._thread.shutdown()
        self._await_commit()

    @property
    def unstored(self) -> int:
        """At most so many messages."""
        return self._committing + len(self._held)

    def add(self, messages: Sequence[Incoming], positions: Sequence[Position]) -> None:
        self._held += self._intake.decode(messages)
        self._held_bytes += sum(len(message.payload) for message in messages)
        self._positions |= {(position.topic, position.partition): position for position in positions}
        is_full = len(self._held) >= _MOST_HELD_MESSAGES or self._held_bytes >= _MOST_HELD_BYTES
        if is_full or self._commit is None or self._commit.done():
            self._start_commit()

    def flush(self) -> None:
        """Returns once all is stored."""
        self._start_commit()
        self._await_commit()

    def _start_commit(self) -> None:
        self._await_commit()
        if self._held:
            self._commit = self._thread.submit(self._intake.store, self._held, [*self._positions.values()])
            self._committing, self._held, self._held_bytes, self._positions = len(self._held), [], 0, {}

    def _await_commit(self) -> None:
        if self._commit is not None:
            self._commit.result()
        self._committing = 0
