"""Backs up and restores a store. A backup is a SQLite file, whichever database it was taken from."""

import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import URL, Connection, Table, delete, func, select

from daemon.config import StoreSettings
from daemon.store import schema
from daemon.store.errors import StoreError
from daemon.store.opening import migrate, open_database, open_for_reading, open_store
from daemon.store.rows import insert_rows
from daemon.store.store import Store
from replanner.errors import InputError
from replanner.files.writing import writing_to

_ROWS_PER_FETCH = 256


class Contents(NamedTuple):
    events: int
    last_received_at: str | None
    plan_version: int | None

    def __str__(self) -> str:
        last = f", the last received at {self.last_received_at}" if self.last_received_at else ""
        plan = f"plan {self.plan_version}" if self.plan_version else "no plan"
        return f"{self.events:,} events{last}, and {plan}"


def back_up(settings: StoreSettings, path: Path) -> Contents:
    """Copy a consistent view of the store, which a daemon may be using. `path` is complete or absent."""
    with open_for_reading(settings) as source, _atomic_file(path) as draft:
        with _naming_both(source, str(path)), open_database(_store_in(draft)) as target:
            migrate(target, None)
            with source.reading() as origin, target.leasing() as destination:
                contents = _copy(origin, destination)
        # Out of WAL mode it is a single file, and can be read where nothing can be written.
        with closing(sqlite3.connect(draft)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")
    return contents


def restore_into(path: Path, settings: StoreSettings) -> Contents:
    """Copy a backup, in one transaction, into a store that holds no events."""
    with (
        _backup_at(path) as source,
        open_store(settings, relayed=False) as target,
        _naming_both(source, target.database.backend.name),
        source.reading() as origin,
        target.writing() as destination,
    ):
        if any(_count(destination, table) for table in (schema.events, schema.snapshots)):
            raise InputError(
                f"store.url: {target.database.backend.name} holds events, and is left as it is: "
                "move it aside, or name an empty database"
            )
        return _copy(origin, destination)


def _store_in(path: Path) -> StoreSettings:
    return StoreSettings(url=URL.create("sqlite", database=str(path.resolve())).render_as_string())


@contextmanager
def _backup_at(path: Path) -> Iterator[Store]:
    with ExitStack() as stack:
        try:
            store = stack.enter_context(open_for_reading(_store_in(path)))
        except InputError as error:
            # The usual advice, to restore from a backup, makes no sense for the backup itself.
            cause = re.sub(r"^store\.url: |; [^;]* from a backup$", "", str(error))
            raise InputError(f"no usable backup: {cause}") from None
        yield store


@contextmanager
def _atomic_file(path: Path) -> Iterator[Path]:
    with writing_to(path):
        with tempfile.TemporaryDirectory(prefix=f".{path.name}-", dir=path.parent) as folder:
            yield (draft := Path(folder, "draft.db"))
            draft.chmod(0o600)
            draft.replace(path)
        _sync_folder(path.parent)


def _sync_folder(folder: Path) -> None:
    """Sync a folder, so that a new file's name survives a power cut. Windows cannot, and need not."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _naming_both(source: Store, target_name: str) -> Iterator[None]:
    """Turn a store's error into one that names both stores, since either may have failed."""
    try:
        yield
    except StoreError as error:
        raise InputError(f"cannot copy {source.database.backend.name} to {target_name}: {error}") from None


def _copy(origin: Connection, destination: Connection) -> Contents:
    """Copy every table but the lease, which belongs to the daemons of one database."""
    for table in schema.metadata.sorted_tables:
        if table is not schema.lease:
            _copy_table(table, origin, destination)
    return _contents(destination)


def _copy_table(table: Table, origin: Connection, destination: Connection) -> None:
    destination.execute(delete(table))
    query = select(table).execution_options(yield_per=_ROWS_PER_FETCH)
    for rows in origin.execute(query).partitions():
        insert_rows(destination, table, table.c.keys(), rows)
    if destination.dialect.name == "postgresql" and (counter := table.autoincrement_column) is not None:
        # PostgreSQL's counter knows nothing of numbers that it did not hand out.
        name = func.pg_get_serial_sequence(table.name, counter.name)
        destination.execute(select(func.setval(name, func.max(counter))))


def _contents(connection: Connection) -> Contents:
    events = schema.events.c
    last = select(events.received_at).order_by(events.sequence.desc()).limit(1)
    version = select(schema.plans.c.version)
    return Contents(_count(connection, schema.events), connection.scalar(last), connection.scalar(version))


def _count(connection: Connection, table: Table) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()
