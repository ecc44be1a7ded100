"""SQLite: one file, for one daemon."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout
from sqlalchemy import Connection, Engine, NullPool, create_engine, func, make_url

from daemon.config import StoreSettings
from daemon.store.errors import TransactionError
from replanner.errors import InputError

_JULIAN_DAY_OF_1970 = 2440587.5
_WAL_SIZE_LIMIT_BYTES = 8 << 20
_CACHE_KIB = 16 << 10
"""SQLite's page cache. With the default 2 MiB, a batch writes pages of the index of ids many times."""
_PRIMARY_CODE = 0xFF
_REMEDIES = {
    sqlite3.SQLITE_CORRUPT: "restore it from a backup",
    sqlite3.SQLITE_NOTADB: "name another file, or restore this one from a backup",
    sqlite3.SQLITE_CANTOPEN: "it must be a file that the daemon's user can read and write",
    sqlite3.SQLITE_READONLY: "the daemon's user must be able to write to it",
}


class Sqlite:
    is_shared = False
    now = (func.julianday("now") - _JULIAN_DAY_OF_1970) * 86_400

    def __init__(self, settings: StoreSettings, read_only: bool) -> None:
        self._path = Path(make_url(settings.url).database or "").resolve()
        self.name = str(self._path)
        self._inode: int | None = None
        if read_only and not self._path.exists():
            raise InputError(f"store.url: there is no {self._path}")
        self.engine = self._reader() if read_only else self._writer()

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        """Lock a file beside the database. The operating system frees the lock if its holder dies."""
        lock = FileLock(f"{self._path}.lock", thread_local=False)
        try:
            lock.acquire(blocking=False)
        except Timeout:
            raise InputError(
                f"store.url: another psvplan daemon is using {self._path}: stop it first "
                "(a standby needs PostgreSQL)"
            ) from None
        except OSError as error:
            raise InputError(f"store.url: cannot write in {self._path.parent}: {error.strerror}") from None
        try:
            yield
        finally:
            lock.release()

    @contextmanager
    def read_only_connection(self) -> Iterator[Connection]:
        """A read-only connection. A writable one would change the journal mode, and checkpoint on closing."""
        with (self._reader() if self._path.exists() else self.engine).connect() as connection:
            yield connection

    def begin(self, connection: Connection, *, writes: bool, lock_seconds: float) -> None:
        if writes:
            self._check_in_place()
        connection.exec_driver_sql(f"PRAGMA busy_timeout = {round(1000 * lock_seconds)}")
        connection.exec_driver_sql("BEGIN IMMEDIATE" if writes else "BEGIN")

    def lock_schema(self, connection: Connection) -> None:
        """Nothing to do: a write already locks the whole file."""

    def end_sessions_of(self, connection: Connection, holder: str) -> None:
        """Nothing to do: this daemon has the file lock, so an earlier holder has gone."""

    def remedy(self, error: BaseException | None) -> str | None:
        return _REMEDIES.get(getattr(error, "sqlite_errorcode", 0) & _PRIMARY_CODE)

    def _check_in_place(self) -> None:
        """Raise if the file was moved or removed: SQLite would go on writing where no restart would look."""
        try:
            inode = self._path.stat().st_ino
        except OSError:
            inode = None
        self._inode = self._inode or inode
        if inode != self._inode:
            raise TransactionError(
                "its file was moved or removed", "put it back, or restore it from a backup"
            )

    def _reader(self) -> Engine:
        return create_engine("sqlite://", creator=lambda: self._connect("ro"), poolclass=NullPool)

    def _writer(self) -> Engine:
        def connect() -> sqlite3.Connection:
            connection = self._connect("rwc")
            connection.execute("PRAGMA journal_mode = WAL")
            # An event is acknowledged once it is committed, so a commit must outlast a power cut.
            connection.execute("PRAGMA synchronous = FULL")
            connection.execute(f"PRAGMA cache_size = -{_CACHE_KIB}")
            connection.execute(f"PRAGMA journal_size_limit = {_WAL_SIZE_LIMIT_BYTES}")
            return connection

        return create_engine("sqlite:///file", creator=connect, max_overflow=-1)

    def _connect(self, mode: str) -> sqlite3.Connection:
        # Left to itself, the driver begins no transaction before a read or a schema change.
        address = f"{self._path.as_uri()}?mode={mode}"
        return sqlite3.connect(address, uri=True, isolation_level=None, check_same_thread=False)
