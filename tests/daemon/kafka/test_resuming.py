"""No offset is skipped without a word, and no loss is told twice."""

import pytest

from daemon.kafka.resuming import OffsetRange, start_positions
from daemon.store.records import Position


@pytest.mark.parametrize(
    ("partition", "read", "first", "offset", "loss"),
    [
        (0, None, 0, 0, None),
        (0, ("same", 7), 7, 7, None),
        (0, ("same", 10), 0, 10, None),
        (0, ("same", 3), 7, 7, "retention removed offsets 3 to 6 unread"),
        (1, None, 7, 7, "retention removed offsets 0 to 6 unread"),
        (0, ("same", 11), 2, 2, "the partition has shrunk below offset 11, and is read from its start"),
        (0, ("older", 5), 0, 0, "the topic was made anew, and is read from its start"),
        (1, ("older", 5), 0, 0, None),
    ],
)
def test_where_reading_resumes(partition, read, first, offset, loss):
    extent = OffsetRange("psv.orders", partition, "same", first, 10)
    position = Position("psv.orders", partition, "same", offset)
    assert start_positions([extent], [Position("psv.orders", partition, *read)] if read else []) == [
        (position, loss)
    ]
    assert start_positions([extent], [position]) == [(position, None)]
