"""A backup is a SQLite store, whichever database it was taken from, and can be restored into either."""

import os
import re
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from sqlalchemy import URL, Connection, Table, delete, func, select

from daemon.config.store import StoreSettings
from daemon.store import schema
from daemon.store.errors import StoreError
from daemon.store.opening import occupy, open_for_reading, open_store, prepare
from daemon.store.rows import insert_rows
from daemon.store.store import Store
from replanner.errors import InputError
from replanner.writers.files import writing_to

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
    """The store as of one moment, while a daemon may go on using it. `path` is whole, or is not made."""
    with open_for_reading(settings) as source, _drafted(path) as draft:
        with _explained(source, str(path)), occupy(_store_in(draft)) as target:
            prepare(target, None)
            with source.reading() as origin, target.leasing() as destination:
                contents = _copy(origin, destination)
        # Out of WAL mode it is a single file, and can be read where nothing can be written.
        with closing(sqlite3.connect(draft)) as connection:
            connection.execute("PRAGMA journal_mode = DELETE")
    return contents


def restore(path: Path, settings: StoreSettings) -> Contents:
    """All or nothing, and only into a store that holds no events."""
    with (
        _backup_at(path) as source,
        open_store(settings, relayed=False) as target,
        _explained(source, target.database.backend.name),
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
            # The remedy for a bad store is a backup, which is no advice here.
            cause = re.sub(r"^store\.url: |; [^;]* from a backup$", "", str(error))
            raise InputError(f"no usable backup: {cause}") from None
        yield store


@contextmanager
def _drafted(path: Path) -> Iterator[Path]:
    with writing_to(path):
        with tempfile.TemporaryDirectory(prefix=f".{path.name}-", dir=path.parent) as folder:
            yield (draft := Path(folder, "draft.db"))
            draft.chmod(0o600)
            draft.replace(path)
        _flush(path.parent)


def _flush(folder: Path) -> None:
    """So that the file's name outlasts a power cut. Windows cannot open a folder, and needs no help."""
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _explained(source: Store, target_name: str) -> Iterator[None]:
    """Either end may have failed, so the error names both."""
    try:
        yield
    except StoreError as error:
        raise InputError(f"cannot copy {source.database.backend.name} to {target_name}: {error}") from None


def _copy(origin: Connection, destination: Connection) -> Contents:
    """The lease stays behind: it belongs to the daemons of one database."""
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
