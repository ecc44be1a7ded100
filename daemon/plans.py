"""The current plan, and word of each new one."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Self

from daemon.store.records import PlanRecord
from daemon.store.store import Store
from replanner.rolling.published import NOTHING_PUBLISHED, Published
from replanner.rolling.shapes import PublishedPlan


@dataclass(frozen=True)
class Edition:
    """One version of the plan, in each form that a reader wants."""

    published: Published
    document: PublishedPlan
    text: str
    published_at: float = field(default_factory=time.time)

    @classmethod
    def from_record(cls, record: PlanRecord) -> Self:
        document = json.loads(record.document)
        return cls(Published.from_document(document), document, record.document, record.published_at)

    @property
    def version(self) -> int:
        return self.published.version

    @property
    def age_seconds(self) -> float:
        return max(0.0, time.time() - self.published_at)


class Plans:
    def __init__(self) -> None:
        self.latest: Edition | None = None
        self._listeners: set[Callable[[], object]] = set()

    @property
    def published(self) -> Published:
        return self.latest.published if self.latest else NOTHING_PUBLISHED

    @property
    def version(self) -> int:
        """0 before the first plan."""
        return self.published.version

    def announce(self, edition: Edition) -> None:
        # A leader paused between storing a plan and announcing it may wake to find later ones.
        if edition.version > self.version:
            self._show(edition)

    def adopt(self, stored: PlanRecord | None) -> None:
        """The store is right, even if it was restored and has gone back."""
        if (stored and stored.document) != (self.latest and self.latest.text):
            self._show(stored and Edition.from_record(stored))

    def follow(self, store: Store) -> None:
        if store.plan_version() != self.version:
            self.adopt(store.plan())

    @contextmanager
    def listening(self, listener: Callable[[], object]) -> Iterator[None]:
        """`listener` is called on another thread after each new plan, so it must be quick."""
        self._listeners.add(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)

    def _show(self, edition: Edition | None) -> None:
        self.latest = edition
        for listener in self._listeners.copy():
            listener()
