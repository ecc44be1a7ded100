"""What became of a batch of events."""

import json
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Self

from replanner.rolling.decoding import MAX_EVENT_BYTES


@dataclass(frozen=True)
class Refusal:
    index: int
    """The event's place in its batch, from 0."""
    id: str | None
    reason: str

    @classmethod
    def of(cls, index: int, payload: bytes, reason: str) -> Self:
        with suppress(ValueError, RecursionError, TypeError, KeyError):
            if isinstance(name := json.loads(payload[:MAX_EVENT_BYTES])["id"], str):
                return cls(index, name, reason)
        return cls(index, None, reason)


@dataclass
class Receipt:
    accepted: int = 0
    duplicates: int = 0
    rejected: list[Refusal] = field(default_factory=list)
