"""A receiver or a daemon that goes away for a while."""

import socket
import threading
from contextlib import contextmanager
from itertools import islice
from types import SimpleNamespace

import pytest

from daemon.ais import fleet, sender, sources
from daemon.client import UnreachableError
from daemon.ingest.receipt import Receipt
from replanner.errors import InputError
from tests.support.daemon_process import eventually


@pytest.mark.parametrize("scheme", ["", "tcp://"])
def test_a_receiver_that_hangs_up_is_called_again(scheme, monkeypatch):
    monkeypatch.setattr(sources, "_FIRST_PAUSE_SECONDS", 0.01)
    with socket.create_server(("127.0.0.1", 0)) as server:

        def serve():
            for data in (b"one\r\ncut sh", b"two\r\n"):
                with server.accept()[0] as connection:
                    connection.sendall(data)

        threading.Thread(target=serve, daemon=True).start()
        said = []
        source = sources.source_named(f"{scheme}127.0.0.1:{server.getsockname()[1]}", said.append)
        assert list(islice(source.lines, 3)) == [b"one", b"cut sh", b"two"]
        source.lines.close()
    assert "closed the connection; trying again" in said[1]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("missing.nmea", "neither a file nor"),
        ("tcp://receiver", "HOST:PORT"),
        ("a:70000", "65535"),
        (".", "folder"),
    ],
)
def test_a_source_that_cannot_be_read_is_refused(name, cause):
    with pytest.raises(InputError, match=cause):
        sources.source_named(name, print)


def daemon_that_fails(errors, received):
    def send(events):
        if error := next(errors, None):
            raise error
        received.extend(events)
        return Receipt(accepted=len(events))

    return contextmanager(lambda: (yield SimpleNamespace(send=send)))


def test_events_wait_for_a_daemon_that_is_away(monkeypatch):
    monkeypatch.setattr(sender, "_RETRY_SECONDS", 0.01)
    away, received, said = UnreachableError("no answer"), [], []
    sending = sender.Sender(daemon_that_fails(iter([away, away, None, away]), received), said.append)
    events = [b"%d" % number for number in range(2500)]
    for event in events:
        sending.add(event)
    sending.close(None)
    assert (received, sending.accepted, sending.unsent, len(said)) == (events, 2500, 0, 4)


def test_a_wrong_token_is_not_waited_out():
    sending = sender.Sender(daemon_that_fails(iter([InputError("token")]), []), print)
    sending.add(b"1")
    with pytest.raises(InputError, match="token"):
        sending.close(None)


def test_the_fleet_is_asked_for_again_after_a_failure(monkeypatch):
    monkeypatch.setattr(fleet, "_REFRESH_SECONDS", 0.01)
    old, new, failures = fleet.Fleet({}, frozenset()), fleet.Fleet({1: "V1"}, frozenset()), [1, 2]

    def fetch():
        if failures and failures.pop():
            raise UnreachableError
        return new

    with fleet.refreshed(old, fetch, print) as latest:
        eventually(lambda: latest() == new)
