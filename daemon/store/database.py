"""Transactions on either database, with one kind of error and a memory of the last."""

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

from daemon.config.store import StoreSettings
from daemon.store import revisions
from daemon.store.errors import FailedError, UnsureCommitError
from daemon.store.sqlite import Sqlite
from replanner.errors import InputError

_Purpose = Literal["read", "write", "lease"]

# Longer than a part's pause between tries, so that readiness does not flicker while one keeps failing.
_REMEMBERED_SECONDS = 6.0
# While the store is failing, each request in a queue must not wait out the whole timeout in its turn.
_HURRIED_LOCK_SECONDS = 0.25


class Backend(Protocol):
    """What differs between the databases."""

    name: str
    engine: Engine
    is_shared: bool
    """Whether other daemons may have it open."""

    @property
    def now(self) -> ColumnElement[float]:
        """Seconds since 1970 on the database's clock."""

    def occupied(self) -> AbstractContextManager[None]:
        """Keeps other daemons out of a database that is not shared."""

    def inspecting(self) -> AbstractContextManager[Connection]:
        """A connection that changes nothing, for a database that may not be ours."""

    def begin(self, connection: Connection, *, writes: bool, lock_seconds: float) -> None: ...

    def lock_schema(self, connection: Connection) -> None:
        """Until the transaction ends."""

    def evict(self, connection: Connection, holder: str) -> None:
        """End the transactions in which this daemon has locked the lease."""

    def remedy(self, error: BaseException | None) -> str | None:
        """For a driver's error that will not pass by itself."""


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
            if purpose == "lease" or time.monotonic() - at < _REMEMBERED_SECONDS:
                return message
        if (since := self._writing_since) and time.monotonic() - since > 2 * self.settings.timeout_seconds:
            return "the store has not finished a write that it began long ago"
        return None

    def revision(self) -> str | None:
        """None for an empty database. One that this release cannot use is refused untouched."""
        with self._accounted("lease"), self.backend.inspecting() as connection:
            return revisions.known_revision(connection, self.backend.name)

    def reading(self) -> AbstractContextManager[Connection]:
        """All that is read in the block is as of one moment."""
        return self._transaction("read")

    @contextmanager
    def writing(self, on_doubt: Callable[[str], None]) -> Iterator[Connection]:
        """`on_doubt` hears of a commit that got no answer, before any other write can begin."""
        with self._turn_to_write():
            try:
                with self._transaction("write") as connection:
                    yield connection
            except UnsureCommitError as error:
                on_doubt(str(error))
                raise

    @contextmanager
    def leasing(self) -> Iterator[Connection]:
        """Where the database allows it, the lease does not wait behind a long write."""
        turn = nullcontext() if self.backend.is_shared else self._turn_to_write()
        with turn, self._transaction("lease") as connection:
            yield connection

    def refusal(self, error: FailedError) -> InputError:
        """For when the store is not going to be waited for."""
        remedy = f"; {error.remedy}" if error.remedy else ""
        return InputError(f"store.url: cannot use {self.backend.name}: {error.cause}{remedy}")

    @contextmanager
    def _turn_to_write(self) -> Iterator[None]:
        with self._writer:
            self._writing_since = time.monotonic()
            try:
                yield
            finally:
                self._writing_since = None

    @contextmanager
    def _transaction(self, purpose: _Purpose) -> Iterator[Connection]:
        with self._accounted(purpose), self.backend.engine.connect() as connection:
            lock_seconds = _HURRIED_LOCK_SECONDS if self.failure else self.settings.timeout_seconds
            self.backend.begin(connection, writes=purpose != "read", lock_seconds=lock_seconds)
            yield connection
            if purpose != "read":
                _commit(connection)

    @contextmanager
    def _accounted(self, purpose: _Purpose) -> Iterator[None]:
        try:
            yield
        except (DBAPIError, FailedError) as error:
            if isinstance(error, DBAPIError):
                error = FailedError(_cause(error), self.backend.remedy(error.orig))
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
    """The driver's first line. Later ones, and SQLAlchemy's, quote the statement and its values."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]
