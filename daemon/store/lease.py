"""The lease, which gives one daemon the right to write.

It expires by the database's clock, and each new holder raises its epoch.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

from sqlalchemy import Connection, insert, select, update

from daemon.store import revisions, schema
from daemon.store.database import Database
from daemon.store.errors import NotLeaderError, StoreError

_RENEWALS_PER_LEASE = 8
_RELEASED = 0.0

_lease = schema.lease.c


class LeaseHolder(NamedTuple):
    """Who holds the lease, as any daemon can read it."""

    epoch: int
    holder: str
    is_live: bool


class Lease:
    """One epoch, held by this daemon. Once it has ended it is never valid again."""

    def __init__(self, database: Database, epoch: int, asked_at: float) -> None:
        self.epoch = epoch
        self._database = database
        self._seconds = database.settings.lease_seconds
        self._ours = (_lease.epoch == epoch) & (_lease.holder == database.holder)
        self._renewed_at = asked_at
        self._ended: str | None = None

    @property
    def ended(self) -> str | None:
        """Why the lease is no longer held, if it is not. This is an early sign; `fenced` ensures safety."""
        if self._database.backend.is_shared and time.monotonic() - self._renewed_at > self._seconds:
            self._end("the lease could not be renewed in time")
        return self._ended

    def check(self) -> None:
        if cause := self.ended:
            raise NotLeaderError(f"this daemon no longer leads, and nothing was changed: {cause}")

    @contextmanager
    def fenced(self) -> Iterator[Connection]:
        """A transaction that commits under this epoch or not at all."""
        self.check()
        with self._database.writing(on_unsure_commit=self._end) as connection:
            # Until the commit, this lock holds off a change of epoch, though not a renewal.
            guard = select(_lease.epoch).where(self._ours).with_for_update(read=True, key_share=True)
            if connection.scalar(guard) is None:
                self._end("another daemon has taken the lease")
            self.check()
            yield connection

    @contextmanager
    def renewing(self) -> Iterator[None]:
        """Renew the lease during the block, then release it, so that a standby need not wait."""
        stop = threading.Event()
        threading.Thread(target=self._renew_until, args=(stop,), name="lease", daemon=True).start()
        try:
            yield
        finally:
            stop.set()
            self._end("the lease was given up")
            if self._database.backend.is_shared:
                with suppress(StoreError), self._database.leasing() as connection:
                    connection.execute(update(schema.lease).where(self._ours).values(expires_at=_RELEASED))

    def _renew_until(self, stop: threading.Event) -> None:
        while not (stop.wait(self._seconds / _RENEWALS_PER_LEASE) or self.ended):
            with suppress(StoreError):
                self._renew()

    def _renew(self) -> None:
        asked_at, until = time.monotonic(), self._database.backend.now + self._seconds
        renewal = update(schema.lease).where(self._ours, _lease.expires_at != _RELEASED)
        with self._database.leasing() as connection:
            if not connection.execute(renewal.values(expires_at=until)).rowcount:
                self._end("another daemon has taken the lease")
        self._renewed_at = asked_at

    def _end(self, cause: str) -> None:
        self._ended = self._ended or cause


def create_row(connection: Connection) -> None:
    if connection.scalar(select(_lease.epoch)) is None:
        connection.execute(insert(schema.lease).values(epoch=0, holder="", expires_at=_RELEASED))


def try_acquire(database: Database) -> Lease | LeaseHolder:
    """Take the lease if it is free. Otherwise return who holds it."""
    backend, asked_at = database.backend, time.monotonic()
    with database.leasing() as connection:
        # A newer daemon may have migrated the store while this one stood by.
        revisions.known_revision(connection, backend.name)
        is_live = _lease.expires_at > backend.now
        seen = LeaseHolder(*connection.execute(select(_lease.epoch, _lease.holder, is_live)).one())
        if seen.is_live and backend.is_shared and seen.holder != database.holder:
            return seen
        backend.end_sessions_of(connection, seen.holder)
        unchanged = _lease.epoch == seen.epoch
        if backend.is_shared and seen.holder != database.holder:
            unchanged &= ~is_live
        until = backend.now + database.settings.lease_seconds
        takeover = update(schema.lease).values(epoch=seen.epoch + 1, holder=database.holder, expires_at=until)
        is_taken = connection.execute(takeover.where(unchanged)).rowcount
    return Lease(database, seen.epoch + 1, asked_at) if is_taken else seen
