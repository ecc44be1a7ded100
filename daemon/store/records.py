"""What goes into the store and comes out."""

from typing import NamedTuple


class EventRecord(NamedTuple):
    sequence: int
    source: str
    id: str
    received_at: str
    body: str
    orders: tuple[str, ...]
    """Those that the event names. Each gets a row in `order_events`, by which its history is found."""


class Position(NamedTuple):
    """How far one Kafka partition has been read."""

    topic: str
    partition: int
    topic_id: str
    """A topic that is deleted and made anew has another id, and its offsets start again."""
    next_offset: int


class Rejection(NamedTuple):
    received_at: str
    origin: str
    reason: str
    payload: bytes
    """The message, or the start of an oversized one."""
    size_bytes: int


class PlanRecord(NamedTuple):
    version: int
    through_sequence: int
    """That of the last event that the plan reflects."""
    document: str
    published_at: float = 0.0
    """In seconds since 1970. The store sets it."""


class Message(NamedTuple):
    topic: str
    """Without the prefix."""
    key: str | None
    value: str | None
    """None is a tombstone."""
    version: int
