"""Faults of the disk and the database."""

import errno
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import psutil
import psycopg

from tests.support.daemon_process import eventually, repeating
from tests.support.faults.context import FaultContext
from tests.support.faults.deployment import LEASE_SECONDS, Daemon

_LONGEST_OUTAGE_SECONDS = 2.0
_REFILL_SECONDS = 0.05
_UNREADY_TIMEOUT_SECONDS = 180
# On a full disk SQLite goes on in the space that its write-ahead log already holds, which can last minutes.
_FULL_DISK_SECONDS = 600


def disk_full(context: FaultContext) -> None:
    """Fill the disk or, if none can be filled, forbid the daemon to write to any file, even its log."""
    leader = context.deployment.ready_leader()
    with _filled(context.deployment.disk) if context.fills_disk else _no_file_may_grow(leader.process):
        _wait_until_unready(
            context, leader, _FULL_DISK_SECONDS if context.fills_disk else _UNREADY_TIMEOUT_SECONDS
        )


def database_locked(context: FaultContext) -> None:
    deployment, leader = context.deployment, context.deployment.ready_leader()
    if deployment.postgres:
        with psycopg.connect(deployment.store_url) as connection:
            connection.execute("LOCK TABLE events, outbox IN EXCLUSIVE MODE")
            _wait_until_unready(context, leader)
    else:
        with closing(sqlite3.connect(deployment.store_file, timeout=60)) as file:
            file.execute("BEGIN EXCLUSIVE")
            _wait_until_unready(context, leader)


def database_stopped(context: FaultContext) -> None:
    """Stop PostgreSQL, at random for less than the lease or for more."""
    postgres, leader = context.deployment.postgres, context.deployment.ready_leader()
    assert postgres is not None
    postgres.kill()
    _wait_until_unready(context, leader)
    time.sleep(context.rng.choice([0, LEASE_SECONDS]))
    postgres.start()


def _wait_until_unready(
    context: FaultContext, leader: Daemon, timeout_seconds: float = _UNREADY_TIMEOUT_SECONDS
) -> None:
    """Wait until the daemon reports that it is not ready, and a random while longer."""
    eventually(lambda: leader.status().get("ready") is False, timeout_seconds)
    time.sleep(context.rng.uniform(0, _LONGEST_OUTAGE_SECONDS))


@contextmanager
def _no_file_may_grow(process: psutil.Process) -> Iterator[None]:
    usual, most = process.rlimit(psutil.RLIMIT_FSIZE)
    process.rlimit(psutil.RLIMIT_FSIZE, (0, most))
    try:
        yield
    finally:
        process.rlimit(psutil.RLIMIT_FSIZE, (usual, most))


@contextmanager
def _filled(disk: Path) -> Iterator[None]:
    """Keep the disk full during the block. SQLite gives space back as its write-ahead log shrinks."""
    filler = disk / "ballast"
    try:
        with repeating(lambda: _fill(filler), _REFILL_SECONDS):
            yield
    finally:
        filler.unlink(missing_ok=True)


def _fill(filler: Path) -> None:
    try:
        with filler.open("ab", buffering=0) as file:
            while True:
                file.write(bytes(1 << 20))
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
