"""Transactions on SQLite or PostgreSQL. Drivers' errors become `StoreError`, and recent ones are kept."""

import os
import secrets
import socket
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Literal, Protocol

from sqlalchemy import ColumnElement, Connection, Engine
from sqlalchemy.exc import DBAPIError

from daemon.config import StoreSettings
from daemon.store import revisions
from daemon.store.errors import TransactionError, UnsureCommitError
from daemon.store.sqlite import Sqlite
from replanner.errors import InputError

_Purpose = Literal["read", "write", "lease"]

# Longer than the pause between a thread's retries, so that readiness does not flicker while it fails.
_FAILURE_KEPT_SECONDS = 6.0
# While the store is failing, each request in a queue must not wait out the whole timeout in its turn.
_LOCK_SECONDS_WHILE_FAILING = 0.25


class Backend(Protocol):
    """What differs between the databases."""

    name: str
    engine: Engine
    is_shared: bool
    """Whether other daemons may have it open."""

    @property
    def now(self) -> ColumnElement[float]:
        """Seconds since 1970 on the database's clock."""

    def exclusive(self) -> AbstractContextManager[None]:
        """Keep other daemons out of a database that is not shared, for the length of the block."""

    def read_only_connection(self) -> AbstractContextManager[Connection]:
        """A connection that changes nothing, for a database that may not be ours."""

    def begin(self, connection: Connection, *, writes: bool, lock_seconds: float) -> None: ...

    def lock_schema(self, connection: Connection) -> None:
        """Keep others from migrating until the transaction ends."""

    def end_sessions_of(self, connection: Connection, holder: str) -> None:
        """End the transactions in which `holder` has locked the lease."""

    def remedy(self, error: BaseException | None) -> str | None:
        """What the user must do about a driver's error, or None if it may pass by itself."""


class Database:
    def __init__(self, settings: StoreSettings, read_only: bool = False) -> None:
        self.settings = settings
        self.holder = f"{socket.gethostname()[:32]}:{os.getpid()}:{secrets.token_hex(4)}"
        """This daemon's name in the lease."""
        self.backend = _backend(settings, self.holder, read_only)
        # One write at a time, so rows are numbered in the order of their commits.
        self._writer = threading.Lock()
        self._writing_since: float | None = None
        self._failures: dict[_Purpose, tuple[str, float]] = {}

    def close(self) -> None:
        self.backend.engine.dispose()

    @property
    def failure(self) -> str | None:
        """What is wrong with the store, as far as its recent use tells."""
        for purpose, (message, at) in self._failures.copy().items():
            if purpose == "lease" or time.monotonic() - at < _FAILURE_KEPT_SECONDS:
                return message
        if (since := self._writing_since) and time.monotonic() - since > 2 * self.settings.timeout_seconds:
            return "the store has not finished a write that it began long ago"
        return None

    def revision(self) -> str | None:
        """The schema's revision, or None if the database is empty. Raises if this release cannot use it."""
        with self._tracking_failures("lease"), self.backend.read_only_connection() as connection:
            return revisions.known_revision(connection, self.backend.name)

    def reading(self) -> AbstractContextManager[Connection]:
        """A read transaction, which sees the database as of one moment."""
        return self._transaction("read")

    @contextmanager
    def writing(self, on_unsure_commit: Callable[[str], None]) -> Iterator[Connection]:
        """A write transaction. If its commit gets no answer, `on_unsure_commit` runs before the next."""
        with self._write_lock():
            try:
                with self._transaction("write") as connection:
                    yield connection
            except UnsureCommitError as error:
                on_unsure_commit(str(error))
                raise

    @contextmanager
    def leasing(self) -> Iterator[Connection]:
        """A transaction for the lease. On PostgreSQL it does not queue behind a long write."""
        turn = nullcontext() if self.backend.is_shared else self._write_lock()
        with turn, self._transaction("lease") as connection:
            yield connection

    def refusal(self, error: TransactionError) -> InputError:
        """The error to show a user when the store fails and is not going to be retried."""
        remedy = f"; {error.remedy}" if error.remedy else ""
        return InputError(f"store.url: cannot use {self.backend.name}: {error.cause}{remedy}")

    @contextmanager
    def _write_lock(self) -> Iterator[None]:
        with self._writer:
            self._writing_since = time.monotonic()
            try:
                yield
            finally:
                self._writing_since = None

    @contextmanager
    def _transaction(self, purpose: _Purpose) -> Iterator[Connection]:
        with self._tracking_failures(purpose), self.backend.engine.connect() as connection:
            lock_seconds = _LOCK_SECONDS_WHILE_FAILING if self.failure else self.settings.timeout_seconds
            self.backend.begin(connection, writes=purpose != "read", lock_seconds=lock_seconds)
            yield connection
            if purpose != "read":
                _commit(connection)

    @contextmanager
    def _tracking_failures(self, purpose: _Purpose) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, TransactionError) as error:
            if isinstance(error, DBAPIError):
                error = TransactionError(_cause(error), self.backend.remedy(error.orig))
            self._failures[purpose] = str(error), time.monotonic()
            raise error from None
        if self._failures.pop(purpose, None) and purpose == "lease":
            self._failures.clear()


def _backend(settings: StoreSettings, holder: str, read_only: bool) -> Backend:
    if settings.is_sqlite:
        return Sqlite(settings, read_only)
    try:
        from daemon.store.postgres import Postgres
    except ImportError:
        raise InputError("store.url: PostgreSQL needs its driver: install psvplan[postgres]") from None
    return Postgres(settings, holder)


def _commit(connection: Connection) -> None:
    try:
        connection.commit()
    except Exception as error:
        # It may still be in the transaction, and must not go back to the pool so.
        connection.invalidate()
        if isinstance(error, DBAPIError) and not error.connection_invalidated:
            raise
        doubt = "the store did not confirm a commit, which may or may not have been made"
        raise UnsureCommitError(f"{doubt}: {_cause(error)}") from None


def _cause(error: Exception) -> str:
    """The first line of the driver's error. Later ones quote the statement and its values."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
