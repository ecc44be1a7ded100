"""Runs `psvplan ais` until its source ends or it is stopped, and sums up."""

import json
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from daemon.ais.fleet import Fleet, refreshed
from daemon.ais.pipeline import Pipeline
from daemon.ais.sender import Sender
from daemon.ais.sources import source_named
from daemon.ais.tracks import Thinning
from daemon.cli.shared.destination import Destination
from daemon.client import UnreachableError
from daemon.runtime.clock import wall_time
from replanner.errors import InputError
from replanner.text.words import counted

_FILE_PATIENCE_SECONDS = 120.0
"""A file can be read again, so the wait for the daemon has an end. What came by a pipe cannot."""
_STOPPING_SECONDS = 5.0


def run_ais(name: str, to: Destination, thinning: Thinning, *, dry_run: bool) -> None:
    source, fleet = source_named(name, _say), _fleet(to, waits=True)
    for gap in fleet.gaps:
        _say(gap)
    if not fleet.vessels:
        advice = (
            "no vessel can be followed: give each its mmsi, in the vessels' table or in vessel.registered"
        )
        if source.is_file:
            raise InputError(advice)
        _say(f"So far {advice}")
    with refreshed(fleet, lambda: _fleet(to, waits=False), _say) as latest, _sigterm_as_ctrl_c():
        pipeline = Pipeline(source, latest, thinning, wall_time, _say)
        if dry_run:
            _read(pipeline, lambda event: print(event, flush=True))
        else:
            _send(pipeline, to, _FILE_PATIENCE_SECONDS if source.is_file else None)
    if pipeline.tally.faults and not pipeline.tally.sentences:
        raise InputError(f"{source.name} has no AIS sentence that can be read, such as !AIVDM,1,1,,A,…*5C")


def _fleet(to: Destination, *, waits: bool) -> Fleet:
    with to.connect_http(waits=waits) as daemon:
        try:
            return Fleet.of(daemon.base())
        except (ValueError, KeyError):
            raise UnreachableError("the answer to GET /v1/base is not that of a psvplan daemon") from None


def _read(pipeline: Pipeline, take: Callable[[str], None]) -> bool:
    """Whether the source came to its end, and was not stopped."""
    has_ended = False
    with suppress(KeyboardInterrupt):
        for event in pipeline.events():
            take(json.dumps(event))
        has_ended = True
    for event in pipeline.last_events():
        take(json.dumps(event))
    for line in pipeline.tally.summary():
        _say(line)
    return has_ended


def _send(pipeline: Pipeline, to: Destination, patience_seconds: float | None) -> None:
    sender = Sender(to.connect, _say)
    has_ended = _read(pipeline, lambda event: sender.add(event.encode()))
    with suppress(KeyboardInterrupt):
        sender.close(patience_seconds if has_ended else _STOPPING_SECONDS)
    taken = f"{sender.accepted:,} accepted, {sender.duplicates:,} duplicates"
    if to.settings.kafka and not to.url:
        taken = f"{sender.accepted:,} sent to Kafka"
    print(f"{taken}, {sender.rejected:,} rejected")
    if sender.unsent:
        raise UnreachableError(f"{counted(sender.unsent, 'event')} did not reach the daemon")
    if sender.rejected:
        raise InputError(f"the daemon rejected {counted(sender.rejected, 'event')}")


@contextmanager
def _sigterm_as_ctrl_c() -> Iterator[None]:
    """Only an exception ends a read that is waiting."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def _say(notice: str) -> None:
    print(notice, file=sys.stderr, flush=True)
