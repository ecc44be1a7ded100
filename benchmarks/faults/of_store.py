"""Faults of the disk and the database."""

import errno
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import psutil
import psycopg

from benchmarks.daemon_process import eventually, repeating
from benchmarks.faults.scene import Scene
from benchmarks.faults.site import LEASE_SECONDS, Daemon

_LONGEST_OUTAGE_SECONDS = 2.0
_REFILL_SECONDS = 0.05
_NOTICING_SECONDS = 180
# On a full disk SQLite goes on in the space that its write-ahead log already holds, which can last minutes.
_FULL_DISK_SECONDS = 600


def disk_full(scene: Scene) -> None:
    """Where no file system can be filled, the daemon is forbidden to write to any file, its log included."""
    leader = scene.site.ready_leader()
    with _filled(scene.site.disk) if scene.fills_disk else _no_file_may_grow(leader.process):
        _endure(scene, leader, _FULL_DISK_SECONDS if scene.fills_disk else _NOTICING_SECONDS)


def database_locked(scene: Scene) -> None:
    site, leader = scene.site, scene.site.ready_leader()
    if site.postgres:
        with psycopg.connect(site.store_url) as connection:
            connection.execute("LOCK TABLE events, outbox IN EXCLUSIVE MODE")
            _endure(scene, leader)
    else:
        with closing(sqlite3.connect(site.store_file, timeout=60)) as file:
            file.execute("BEGIN EXCLUSIVE")
            _endure(scene, leader)


def database_stopped(scene: Scene) -> None:
    """For less than the lease, or for more."""
    postgres, leader = scene.site.postgres, scene.site.ready_leader()
    assert postgres is not None
    postgres.kill()
    _endure(scene, leader)
    time.sleep(scene.rng.choice([0, LEASE_SECONDS]))
    postgres.start()


def _endure(scene: Scene, leader: Daemon, timeout_seconds: float = _NOTICING_SECONDS) -> None:
    """Until the daemon owns that it is not ready, and a while longer."""
    eventually(lambda: leader.status().get("ready") is False, timeout_seconds)
    time.sleep(scene.rng.uniform(0, _LONGEST_OUTAGE_SECONDS))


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
    """It is kept full, since SQLite gives space back as its write-ahead log shrinks."""
    ballast = disk / "ballast"
    try:
        with repeating(lambda: _fill(ballast), _REFILL_SECONDS):
            yield
    finally:
        ballast.unlink(missing_ok=True)


def _fill(ballast: Path) -> None:
    try:
        with ballast.open("ab", buffering=0) as file:
            while True:
                file.write(bytes(1 << 20))
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
