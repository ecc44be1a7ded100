"""Where to read each partition from, and which messages have gone for good since it was last read."""

from collections.abc import Iterable
from typing import NamedTuple

from daemon.store import Position


class OffsetRange(NamedTuple):
    """The range of offsets that one partition holds now."""

    topic: str
    partition: int
    topic_id: str
    first_offset: int
    end_offset: int


class Start(NamedTuple):
    position: Position
    loss: str | None
    """Why events before this position may have been lost, if any may."""


def start_positions(ranges: Iterable[OffsetRange], stored: Iterable[Position]) -> list[Start]:
    """Where to start in each partition. Once these positions are stored, a loss is not found again."""
    read = {(position.topic, position.partition): position for position in stored}
    return [_start(offsets, read.get((offsets.topic, offsets.partition))) for offsets in ranges]


def _start(offsets: OffsetRange, read: Position | None) -> Start:
    first = Position(offsets.topic, offsets.partition, offsets.topic_id, offsets.first_offset)
    if read is not None and read.topic_id != offsets.topic_id:
        # Every topic has a partition 0, so the loss is reported once, there.
        if offsets.partition == 0:
            return Start(first, "the topic was made anew, and is read from its start")
        read = None
    offset = read.next_offset if read else 0
    if offset < offsets.first_offset:
        return Start(first, f"retention removed offsets {offset} to {offsets.first_offset - 1} unread")
    if offset > offsets.end_offset:
        return Start(first, f"the partition has shrunk below offset {offset}, and is read from its start")
    return Start(first._replace(next_offset=offset), None)
