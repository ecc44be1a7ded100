"""An offset is stored with its events, and never ahead of an event that was not."""

import threading

import pytest

from daemon.ingest.intake import Incoming
from daemon.kafka.committer import Committer
from daemon.store.errors import StoreError
from daemon.store.records import Position


class SlowIntake:
    """Each commit waits until it is let through."""

    def __init__(self, fault=None):
        self.commits, self.gate, self.fault = [], threading.Event(), fault

    def decode(self, messages):
        return [(message, "unread") for message in messages]

    def store(self, decoded, positions):
        assert self.gate.wait(30)
        offsets = {position.partition: position.next_offset for position in positions}
        self.commits.append(([message.origin for message, _ in decoded], offsets))
        if self.fault:
            raise self.fault


def read(committer, partition, offset):
    committer.add([Incoming(b"{}", f"{partition}:{offset}")], [Position("t", partition, "id", offset + 1)])


def test_what_is_read_during_a_commit_goes_into_the_next_in_order():
    with Committer(intake := SlowIntake()) as committer:
        for partition, offset in ((0, 0), (0, 1), (1, 0), (0, 2)):
            read(committer, partition, offset)
        assert committer.unstored == 4
        intake.gate.set()
        committer.flush()
        assert committer.unstored == 0
    assert intake.commits == [(["0:0"], {0: 1}), (["0:1", "1:0", "0:2"], {0: 3, 1: 1})]


def test_no_commit_follows_one_that_failed():
    intake = SlowIntake(StoreError("the disk is full"))
    with pytest.raises(StoreError, match="disk is full"), Committer(intake) as committer:
        read(committer, 0, 0)
        read(committer, 0, 1)
        intake.gate.set()
        for _ in range(2):
            with pytest.raises(StoreError):
                committer.flush()
    assert intake.commits == [(["0:0"], {0: 1})]
