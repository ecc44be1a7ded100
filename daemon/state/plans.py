"""The current plan, and listeners for each new one."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Self

from daemon.store import PlanRecord, Store
from replanner.reports.live import PublishedPlan, published_from
from replanner.rolling import NOTHING_PUBLISHED, Published


@dataclass(frozen=True)
class PlanVersion:
    """One version of the plan, in each form that a reader wants."""

    published: Published
    document: PublishedPlan
    text: str
    published_at: float = field(default_factory=time.time)

    @classmethod
    def from_record(cls, record: PlanRecord) -> Self:
        document = json.loads(record.document)
        return cls(published_from(document), document, record.document, record.published_at)

    @property
    def version(self) -> int:
        return self.published.version

    @property
    def age_seconds(self) -> float:
        return max(0.0, time.time() - self.published_at)


class PublishedPlans:
    def __init__(self) -> None:
        self.latest: PlanVersion | None = None
        self._listeners: set[Callable[[], object]] = set()

    @property
    def published(self) -> Published:
        return self.latest.published if self.latest else NOTHING_PUBLISHED

    @property
    def version(self) -> int:
        """0 before the first plan."""
        return self.published.version

    @property
    def is_fallback(self) -> bool:
        """Whether the current plan is a repaired one, which went out because the solver gave none."""
        return bool(self.latest and self.latest.document["fallback"])

    def announce(self, plan: PlanVersion) -> None:
        # A leader paused between storing a plan and announcing it may wake to find later ones.
        if plan.version > self.version:
            self._show(plan)

    def adopt(self, stored: PlanRecord | None) -> None:
        """Takes the stored plan as the current one, even if a restore has made it an older one."""
        if (stored and stored.document) != (self.latest and self.latest.text):
            self._show(stored and PlanVersion.from_record(stored))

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

    def _show(self, plan: PlanVersion | None) -> None:
        self.latest = plan
        for listener in self._listeners.copy():
            listener()
