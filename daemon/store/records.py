"""The records that the store reads and writes."""

from typing import NamedTuple


class EventRecord(NamedTuple):
    sequence: int
    source: str
    id: str
    received_at: str
    body: str
    orders: tuple[str, ...]
    """The orders that the event names. Each gets a row in `order_events`, to find its history by."""


class Position(NamedTuple):
    """How far one Kafka partition has been read."""

    topic: str
    partition: int
    topic_id: str
    """A topic that is deleted and created again has another id, and its offsets start again."""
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
    """The sequence number of the last event that the plan reflects."""
    document: str
    published_at: float = 0.0
    """When it was stored, in seconds since 1970. The store sets it."""


class Message(NamedTuple):
    topic: str
    """The topic's name without the prefix."""
    key: str | None
    value: str | None
    """None is a tombstone."""
    version: int
