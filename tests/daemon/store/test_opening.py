"""A store is opened only where that is safe, and one that is refused is left as it was."""

import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest
from pydantic import ValidationError
from sqlalchemy import create_engine

from daemon.config import Settings
from daemon.config.store import StoreSettings
from daemon.store import schema
from daemon.store.identity import Identity
from daemon.store.opening import migrate, open_database, open_for_reading
from daemon.store.revisions import VERSION_TABLE
from replanner.errors import InputError
from tests.daemon.base import tables
from tests.daemon.store.tools import differences_from_the_schema, opened, outsider, record, run_sql

SOUTH = {"south": {"stops": ["P-70"], "sail_hours": [9, 9]}}


def contents(url):
    """Of a file, its bytes. Of a server, each row with the transaction that wrote it and its place."""
    if url.startswith("sqlite"):
        return Path(url.removeprefix("sqlite:///")).read_bytes()
    names = run_sql(url, "SELECT relname, xmin FROM pg_class WHERE relnamespace = 'public'::regnamespace")
    listed = run_sql(url, "SELECT tablename FROM pg_tables WHERE schemaname = 'public' ORDER BY 1")
    return names, [run_sql(url, f"SELECT xmin, xmax, ctid, * FROM {table}") for (table,) in listed]


def assert_refused_untouched(url, cause):
    before = contents(url)
    with pytest.raises(InputError, match=cause), opened(url):
        pass
    with pytest.raises(InputError, match=cause), open_for_reading(StoreSettings(url=url)):
        pass
    assert contents(url) == before


def start(url, routes=None, base=None, prefix=None):
    sections = tables(store={"url": url, "base": base}) | ({"routes": routes} if routes else {})
    settings = Settings(**sections, kafka=prefix and {"topic_prefix": prefix})
    with open_database(settings.store) as database:
        migrate(database, Identity.of(settings))


def test_the_migrations_give_the_schema(store_url):
    with opened(store_url) as store, store.reading() as connection:
        assert differences_from_the_schema(connection) == []


def test_the_migrations_give_the_keys_and_options_that_alembic_does_not_compare(tmp_path):
    def definitions(url):
        rows = run_sql(url, f"SELECT name, sql FROM sqlite_master WHERE tbl_name <> '{VERSION_TABLE}'")
        return {name: sorted((sql or "").replace(",", " ").split()) for name, sql in rows}

    migrated, declared = (f"sqlite:///{tmp_path}/{name}.db" for name in ("migrated", "declared"))
    start(migrated)
    schema.metadata.create_all(create_engine(declared))
    assert definitions(migrated) == definitions(declared)
    assert run_sql(migrated, "PRAGMA journal_mode") == [("wal",)]


def test_a_second_writer_is_refused(store_url):
    refusal = pytest.raises(InputError, match="another psvplan daemon")
    with opened(store_url, lease_seconds=600), refusal, opened(store_url):
        pass
    with opened(store_url) as store:
        store.add_events([record(1)])


def test_a_store_from_a_newer_release_is_refused_untouched(store_url):
    start(store_url)
    run_sql(store_url, f"UPDATE {VERSION_TABLE} SET version_num = '9999'")
    assert_refused_untouched(store_url, "newer psvplan.*9999")


def test_a_newer_file_left_by_a_crash_keeps_its_log(tmp_path):
    start(url := f"sqlite:///{tmp_path}/live.db")
    with outsider(url) as connection:
        connection.execute(f"UPDATE {VERSION_TABLE} SET version_num = '9999'")
        for suffix in ("", "-wal"):
            shutil.copy(tmp_path / f"live.db{suffix}", tmp_path / f"crashed.db{suffix}")
    log = (tmp_path / "crashed.db-wal").read_bytes()
    assert_refused_untouched(f"sqlite:///{tmp_path}/crashed.db", "newer psvplan")
    assert (tmp_path / "crashed.db-wal").read_bytes() == log != b""


def test_another_programs_database_is_refused_untouched(store_url):
    run_sql(store_url, "CREATE TABLE alembic_version (version_num text)")
    run_sql(store_url, "INSERT INTO alembic_version VALUES ('0001')")
    assert_refused_untouched(store_url, "not a psvplan store")


def test_a_file_that_is_no_database_is_refused_untouched(tmp_path):
    (tmp_path / "orders.csv").write_text("order,quantity\n" * 100)
    assert_refused_untouched(f"sqlite:///{tmp_path}/orders.csv", "not a database; name another file")


def test_a_truncated_file_is_refused_untouched(tmp_path):
    start(url := f"sqlite:///{tmp_path}/psvplan.db")
    (tmp_path / "psvplan.db").write_bytes(contents(url)[:10_000])
    assert_refused_untouched(url, "malformed.*restore it from a backup")


def test_reading_makes_no_store(store_url, tmp_path):
    with (
        pytest.raises(InputError, match=r"there is no|is empty"),
        open_for_reading(StoreSettings(url=store_url)),
    ):
        pass
    assert list(tmp_path.iterdir()) == []


def test_a_path_is_not_read_as_a_uri(tmp_path):
    start(f"sqlite:///{tmp_path}/São João #1.db")
    assert (tmp_path / "São João #1.db").stat().st_size


def test_another_base_is_refused_the_store(store_url):
    start(store_url)
    with pytest.raises(InputError, match="serves 'P-51' and none of this one's installations"):
        start(store_url, SOUTH)
    start(store_url, prefix="macae")
    start(store_url)
    with pytest.raises(InputError, match=r"the base 'macae', not 'acu'.*store\.base to \"macae\""):
        start(store_url, prefix="acu")
    start(store_url, SOUTH, base="macae", prefix="acu")


def _start_with_the_others(url, barrier):
    barrier.wait()
    start(url)


def test_daemons_that_start_together_migrate_once(postgres_url):
    context = get_context("spawn")
    with context.Manager() as manager, ProcessPoolExecutor(3, context) as pool:
        list(pool.map(_start_with_the_others, [postgres_url] * 3, [manager.Barrier(3)] * 3))
    assert run_sql(postgres_url, "SELECT (SELECT count(*) FROM lease), count(*) FROM base") == [(1, 1)]


def test_a_missing_driver_names_the_extra():
    script = (
        "import sys; sys.modules['psycopg'] = None\n"
        "from daemon.store.database import Database, StoreSettings\n"
        "Database(StoreSettings(url='postgres://127.0.0.1/psvplan'))"
    )
    failure = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    assert failure.endswith("InputError: store.url: PostgreSQL needs its driver: install psvplan[postgres]\n")


@pytest.mark.parametrize("url", ["sqlite:///:memory:", "sqlite://", "psvplan.db", "mysql://127.0.0.1/psv"])
def test_other_databases_are_refused(url):
    with pytest.raises(ValidationError, match="must name a SQLite file"):
        StoreSettings(url=url)
