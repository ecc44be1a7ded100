"""The current plan, and word of each new one."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, Self

from replanner.rolling.published import NOTHING_PUBLISHED, Published


@dataclass(frozen=True)
class Edition:
    """One version of the plan, in each form that a reader wants."""

    published: Published
    document: dict[str, Any]
    text: str
    _since: float = field(default_factory=time.monotonic)

    @classmethod
    def from_text(cls, text: str) -> Self:
        document = json.loads(text)
        return cls(Published.from_document(document), document, text)

    @property
    def version(self) -> int:
        return self.published.version

    @property
    def age_seconds(self) -> float:
        return time.monotonic() - self._since


class Plans:
    def __init__(self, latest: Edition | None = None) -> None:
        self.latest = latest
        self._listeners: set[Callable[[], object]] = set()

    @property
    def published(self) -> Published:
        return self.latest.published if self.latest else NOTHING_PUBLISHED

    @property
    def version(self) -> int:
        """0 before the first plan."""
        return self.published.version

    def announce(self, edition: Edition) -> None:
        self.latest = edition
        for listener in self._listeners.copy():
            listener()

    @contextmanager
    def listening(self, listener: Callable[[], object]) -> Iterator[None]:
        """`listener` is called on the planner's thread after each new plan, so it must be quick."""
        self._listeners.add(listener)
        try:
            yield
        finally:
            self._listeners.remove(listener)
