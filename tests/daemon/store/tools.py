"""Stores, and ways to get at their databases from outside."""

import sqlite3
from contextlib import closing, contextmanager

import psycopg
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from daemon.config.store import StoreSettings
from daemon.store import schema
from daemon.store.opening import open_store
from daemon.store.records import EventRecord
from daemon.store.revisions import VERSION_TABLE


def opened(url, **settings):
    return open_store(StoreSettings(url=url, **settings), relayed=True)


def record(number, body="{}"):
    return EventRecord(number, "erp", f"e-{number}", "", body, ())


def differences_from_the_schema(connection):
    context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
    return compare_metadata(context, schema.metadata)


def outsider(url):
    """Another program's connection, in which each statement commits by itself."""
    if url.startswith("sqlite"):
        return closing(sqlite3.connect(url.removeprefix("sqlite:///"), isolation_level=None, timeout=60))
    return psycopg.connect(url, autocommit=True)


def run_sql(url, statement):
    with outsider(url) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else None


def sequences(url):
    return [number for (number,) in run_sql(url, "SELECT sequence FROM events ORDER BY sequence")]


@contextmanager
def locked(url):
    """No event can be stored for the length of the block."""
    with outsider(url) as connection:
        is_sqlite = url.startswith("sqlite")
        connection.execute("BEGIN IMMEDIATE" if is_sqlite else "BEGIN; LOCK TABLE events IN EXCLUSIVE MODE")
        yield
