"""Opens a store for a daemon, or for a command."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from daemon.config import StoreSettings
from daemon.store import lease, revisions
from daemon.store.database import Database
from daemon.store.errors import TransactionError
from daemon.store.identity import Identity, claim
from daemon.store.store import Store
from replanner.errors import InputError


@contextmanager
def open_database(settings: StoreSettings) -> Iterator[Database]:
    """Open the database, and lock a SQLite file against other daemons. It makes no connection yet."""
    with closing(Database(settings)) as database, database.backend.exclusive():
        yield database


def migrate(database: Database, identity: Identity | None) -> None:
    """Create or migrate the tables. If daemons start together, one does it and the others wait."""
    database.revision()
    with database.leasing() as connection:
        database.backend.lock_schema(connection)
        revisions.known_revision(connection, database.backend.name)
        revisions.upgrade(connection)
        lease.create_row(connection)
        if identity is not None:
            claim(connection, identity, database.backend.name)


@contextmanager
def open_for_reading(settings: StoreSettings) -> Iterator[Store]:
    """Open an existing store read-only. A daemon may be using it."""
    with closing(Database(settings, read_only=True)) as database, refused_if_failing(database):
        revisions.require_current(database.revision(), database.backend.name)
        yield Store(database)


@contextmanager
def open_store(settings: StoreSettings, relayed: bool) -> Iterator[Store]:
    """Open a store and take its lease, for a command that writes in place of a daemon."""
    with open_database(settings) as database:
        with refused_if_failing(database):
            migrate(database, None)
            held = lease.try_acquire(database)
        if isinstance(held, lease.LeaseHolder):
            name = database.backend.name
            raise InputError(f"store.url: another psvplan daemon is using {name}: {held.holder}")
        with held.renewing():
            yield Store(database, held, relayed)


@contextmanager
def refused_if_failing(database: Database) -> Iterator[None]:
    """Turn a store's failure into an InputError: a command does not retry, as a daemon does."""
    try:
        yield
    except TransactionError as error:
        raise database.refusal(error) from None
