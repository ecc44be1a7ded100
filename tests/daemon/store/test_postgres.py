"""What only a server can do: refuse a login, use another encoding, restart, or hang."""

import signal
import traceback

import pytest

from daemon.config.store import StoreSettings
from daemon.store.errors import StoreError
from daemon.store.opening import open_database
from replanner.errors import InputError
from tests.daemon.harness import daemon_in
from tests.daemon.store.tools import opened, record, run_sql, sequences
from tests.support.postgres import PostgresServer

PASSWORD = "s3cr3t-p@ss/w0rd"


@pytest.fixture(scope="module")
def guarded_url(postgres):
    postgres.administer(f"CREATE ROLE guarded LOGIN PASSWORD '{PASSWORD}'")
    return postgres.new_database(owner="guarded")


def refusal(url, **settings):
    """All that a crash report would show. The error is one that a daemon does not wait out."""
    with pytest.raises(InputError) as caught, daemon_in(None, store={"url": url, **settings}):
        pass
    return "".join(traceback.format_exception(caught.value))


@pytest.mark.parametrize("scheme", ["postgresql", "postgres", "postgresql+psycopg"])
def test_each_scheme_opens_the_store_with_its_password(guarded_url, scheme):
    with opened(guarded_url.replace("postgresql", scheme), password=PASSWORD) as store:
        assert store.plan() is None


def test_a_password_in_the_url_works_and_is_not_shown(guarded_url):
    url = guarded_url.replace("@", ":s3cr3t-p%40ss%2Fw0rd@")
    with opened(url) as store:
        assert "s3cr3t" not in f"{store.database.settings!r} {store.database.backend.name}"


def test_a_wrong_password_is_refused_and_not_shown(guarded_url):
    for told in (refusal(guarded_url, password="s3cr3t"), refusal(guarded_url.replace("@", ":s3cr3t@"))):
        assert 'password authentication failed for user "guarded"' in told
        assert "s3cr3t" not in told


@pytest.mark.parametrize("password", ["a@s3cr3t", "a/s3cr3t", "a?s3cr3t", "s3cr3t%zz", "a s3cr3t%"])
def test_a_url_garbled_by_its_password_is_not_quoted(guarded_url, password):
    told = refusal(guarded_url.replace("@", f":{password}@"))
    assert "store.url: " in told
    assert "s3cr3t" not in told


def test_a_database_that_does_not_exist_is_named(postgres):
    assert 'database "absent" does not exist' in refusal(postgres.url("absent"))


def test_a_database_of_another_owner_says_what_is_needed(postgres):
    url = postgres.new_database(owner="postgres").replace("postgres@", "psvplan@")
    assert "permission denied for schema public; the daemon's user must own the database" in refusal(url)


@pytest.mark.parametrize("encoding", ["LATIN1", "SQL_ASCII"])
def test_a_database_in_another_encoding_is_refused(postgres, encoding):
    assert f"is encoded in {encoding}" in refusal(postgres.new_database(encoding=encoding))


def test_bases_can_share_a_database_by_schema(postgres_url):
    run_sql(postgres_url, "CREATE SCHEMA north; CREATE SCHEMA south")
    north, south = (f"{postgres_url}?options=-csearch_path%3D{name}" for name in ("north", "south"))
    with opened(north, lease_seconds=600) as first, opened(south, lease_seconds=600) as second:
        first.add_events([record(1)])
        second.add_events([record(2)])
    assert (sequences(north), sequences(south)) == ([1], [2])


@pytest.mark.usefixtures("postgres")
def test_a_server_that_restarts_or_hangs_loses_nothing_and_holds_no_one_for_ever():
    with PostgresServer() as server, opened(url := server.new_database(), lease_seconds=600) as store:
        store.add_events([record(1)])
        server.kill()
        server.start()
        store.add_events([record(2)])
        with open_database(StoreSettings(url=url, timeout_seconds=0.3)) as impatient:
            impatient.backend.engine.connect().close()
            server.signal_all(signal.SIGSTOP)
            try:
                with pytest.raises(StoreError, match="timeout"), impatient.reading():
                    pass
            finally:
                server.signal_all(signal.SIGCONT)
        store.add_events([record(3)])
        assert sequences(url) == [1, 2, 3]
