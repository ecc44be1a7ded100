from types import SimpleNamespace

import pytest

from daemon.planning.trigger import RoundReason, Trigger


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    monkeypatch.setattr("daemon.planning.trigger.time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def fired(trigger, clock, requests, until):
    times = []
    for clock.now in range(until):
        if clock.now in requests:
            trigger.request()
        if trigger.wait(0):
            times.append(clock.now)
    return times


def test_a_burst_fires_once_when_it_pauses(clock):
    assert fired(Trigger(3, 100), clock, {0, 2, 4}, until=50) == [7]


def test_a_stream_that_never_pauses_fires_at_the_maximum_wait(clock):
    assert fired(Trigger(3, 10), clock, range(25), until=50) == [10, 21, 27]


def test_a_request_made_while_nobody_waits_is_kept(clock):
    trigger = Trigger(3, 10)
    trigger.request()
    clock.now = 1000
    assert [trigger.wait(0), trigger.wait(0)] == [RoundReason(), None]


def test_requests_that_fire_together_keep_each_reason_and_the_latest_proposal(clock):
    trigger = Trigger(0, 0)
    for reason in (
        RoundReason(timer=True, proposal="first"),
        RoundReason(proposal="second"),
        RoundReason(republish=True),
    ):
        trigger.request(reason)
    trigger.request()
    assert trigger.wait(0) == RoundReason(timer=True, proposal="second", republish=True)
    trigger.request()
    assert trigger.wait(0) == RoundReason()
