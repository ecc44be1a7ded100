"""Where to read each partition from, and which messages have gone for good since it was last read."""

from collections.abc import Iterable
from typing import NamedTuple

from daemon.store.records import Position


class Extent(NamedTuple):
    """What one partition holds now."""

    topic: str
    partition: int
    topic_id: str
    first_offset: int
    end_offset: int


class Start(NamedTuple):
    position: Position
    loss: str | None
    """Why events may be missing before it."""


def starts(extents: Iterable[Extent], stored: Iterable[Position]) -> list[Start]:
    """Of every partition. Once their positions are stored, the same losses are not found again."""
    read = {(position.topic, position.partition): position for position in stored}
    return [_start(extent, read.get((extent.topic, extent.partition))) for extent in extents]


def _start(extent: Extent, read: Position | None) -> Start:
    first = Position(extent.topic, extent.partition, extent.topic_id, extent.first_offset)
    if read is not None and read.topic_id != extent.topic_id:
        # Every topic has a partition 0, which speaks for the rest.
        if extent.partition == 0:
            return Start(first, "the topic was made anew, and is read from its start")
        read = None
    offset = read.next_offset if read else 0
    if offset < extent.first_offset:
        return Start(first, f"retention removed offsets {offset} to {extent.first_offset - 1} unread")
    if offset > extent.end_offset:
        return Start(first, f"the partition has shrunk below offset {offset}, and is read from its start")
    return Start(first._replace(next_offset=offset), None)
