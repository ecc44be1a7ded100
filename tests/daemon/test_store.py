"""Each step commits whole or not at all, and the store is only opened where that is safe."""

import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlalchemy.exc import DBAPIError

from daemon.store import schema
from daemon.store.database import open_database
from daemon.store.records import EventRecord, Message, PlanRecord, Position
from daemon.store.store import Store
from replanner.errors import InputError

UNSTORABLE = Message(None, None, None, 1)


@pytest.fixture
def url(tmp_path):
    return f"sqlite:///{tmp_path}/psvplan.db"


@pytest.fixture
def store(url):
    with open_database(url) as engine:
        yield Store(engine, relayed=True)


def record(number):
    return EventRecord(number, "erp", f"e-{number}", "", "{}", ())


def test_the_migrations_give_the_schema_in_wal_mode(url):
    with open_database(url) as engine, engine.connect() as connection:
        assert compare_metadata(MigrationContext.configure(connection), schema.metadata) == []
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "wal"


def test_events_and_their_offsets_commit_together(store):
    store.add_events([record(1)], positions=[Position("orders", 0, "id", 1)])
    with pytest.raises(DBAPIError):
        store.add_events([record(2)], messages=[UNSTORABLE], positions=[Position("orders", 0, "id", 2)])
    assert (list(store.events()), store.positions()) == ([(1, "{}")], [Position("orders", 0, "id", 1)])


def test_a_plan_and_its_messages_commit_together(store):
    message = Message("plans", None, "one", 1)
    store.add_plan(PlanRecord(1, 0, "one"), [], {"T1": "one"}, [message])
    with pytest.raises(DBAPIError):
        store.add_plan(PlanRecord(2, 0, "two"), [("A", "moved")], {}, [message, UNSTORABLE])
    assert (store.plan().version, store.assignments(), store.changes_to("A")) == (1, {"T1": "one"}, [])
    assert list(store.unsent(10).values()) == [message]


def test_repeats_are_found_among_many_ids(store):
    store.add_events([record(number) for number in range(1, 5000, 2)])
    asked = [(source, f"e-{number}") for number in range(5000) for source in ("erp", "other")]
    assert store.known(asked) == {("erp", f"e-{number}") for number in range(1, 5000, 2)}


def test_a_second_daemon_is_refused_the_store(store, url):
    with pytest.raises(InputError, match="another psvplan daemon"), open_database(url):
        pass


def test_a_store_from_a_newer_release_is_refused(url, tmp_path):
    with open_database(url):
        pass
    with closing(sqlite3.connect(tmp_path / "psvplan.db")) as database, database:
        database.execute("UPDATE alembic_version SET version_num = '9999'")
    with pytest.raises(InputError, match="newer psvplan"), open_database(url):
        pass


def test_a_file_that_is_no_database_is_refused_untouched(url, tmp_path):
    (tmp_path / "psvplan.db").write_text("order,quantity\n" * 100)
    with pytest.raises(InputError, match=r"store\.url: cannot use"), open_database(url):
        pass
    assert (tmp_path / "psvplan.db").read_text() == "order,quantity\n" * 100
