"""Opens the database for one daemon alone, and brings its schema up to date."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from filelock import FileLock, Timeout
from sqlalchemy import Engine, create_engine, event, make_url
from sqlalchemy.exc import DBAPIError

from replanner.errors import InputError

_MIGRATIONS = Path(__file__).with_name("migrations")


@contextmanager
def open_database(url: str) -> Iterator[Engine]:
    path = Path(make_url(url).database or "").resolve()
    with ExitStack() as stack:
        stack.callback(_claim(path).release)
        engine = create_engine(url)
        stack.callback(engine.dispose)
        event.listen(engine, "connect", _configure_sqlite)
        event.listen(engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN"))
        _migrate(engine, path)
        yield engine


def _claim(path: Path) -> FileLock:
    """The operating system frees the lock when its holder dies, so a crash leaves nothing to clear."""
    lock = FileLock(f"{path}.lock", thread_local=False)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        raise InputError(f"store.url: another psvplan daemon is using {path}") from None
    except OSError as error:
        raise InputError(f"store.url: cannot write in {path.parent}: {error.strerror}") from None
    return lock


def _configure_sqlite(connection: sqlite3.Connection, _record: object) -> None:
    # Left to itself, the driver begins no transaction before a read or a schema change.
    connection.isolation_level = None
    connection.execute("PRAGMA journal_mode = WAL")
    # An event is acknowledged once it is committed, so a commit must outlast a power cut.
    connection.execute("PRAGMA synchronous = FULL")


def _migrate(engine: Engine, path: Path) -> None:
    config = Config()
    config.set_main_option("script_location", str(_MIGRATIONS).replace("%", "%%"))
    try:
        with engine.begin() as connection:
            config.attributes["connection"] = connection
            command.upgrade(config, "head")
    except CommandError as error:
        raise InputError(f"store.url: {path} was written by a newer psvplan ({error})") from None
    except DBAPIError as error:
        raise InputError(f"store.url: cannot use {path}: {error.orig}") from None
