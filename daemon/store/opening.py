"""Opens a store for a daemon, or for a command."""

from collections.abc import Iterator
from contextlib import closing, contextmanager

from daemon.config.store import StoreSettings
from daemon.store import lease, revisions
from daemon.store.database import Database
from daemon.store.errors import FailedError
from daemon.store.identity import Identity, claim
from daemon.store.store import Store
from replanner.errors import InputError


@contextmanager
def occupy(settings: StoreSettings) -> Iterator[Database]:
    """Nothing is asked of the database yet, so it need not be there."""
    with closing(Database(settings)) as database, database.backend.occupied():
        yield database


def prepare(database: Database, identity: Identity | None) -> None:
    """Create or migrate the tables. Of daemons that start together, one does and the rest wait."""
    database.revision()
    with database.leasing() as connection:
        database.backend.lock_schema(connection)
        revisions.known_revision(connection, database.backend.name)
        revisions.upgrade(connection)
        lease.seed(connection)
        if identity is not None:
            claim(connection, identity, database.backend.name)


@contextmanager
def open_for_reading(settings: StoreSettings) -> Iterator[Store]:
    """A store that exists, even one that a daemon is using. Nothing in it is changed."""
    with closing(Database(settings, read_only=True)) as database, refused_if_failing(database):
        revisions.require_current(database.revision(), database.backend.name)
        yield Store(database)


@contextmanager
def open_store(settings: StoreSettings, relayed: bool) -> Iterator[Store]:
    """For a command that writes to the store in place of a daemon."""
    with occupy(settings) as database:
        with refused_if_failing(database):
            prepare(database, None)
            held = lease.contend(database)
        if isinstance(held, lease.Holding):
            name = database.backend.name
            raise InputError(f"store.url: another psvplan daemon is using {name}: {held.holder}")
        with held.kept():
            yield Store(database, held, relayed)


@contextmanager
def refused_if_failing(database: Database) -> Iterator[None]:
    """A command does not wait for the store, as a daemon does."""
    try:
        yield
    except FailedError as error:
        raise database.refusal(error) from None
