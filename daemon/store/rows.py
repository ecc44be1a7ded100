"""Inserts and looks up many rows in one statement. One by one, each would cost a round trip or the GIL."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from sqlalchemy import Connection, Table

_Rows = Sequence[Sequence[object]]

# Few sizes mean few statements for SQLite to compile and keep.
_BATCH_SIZES = (2048, 256, 32, 4, 1)


def insert_records(connection: Connection, table: Table, records: Sequence[NamedTuple]) -> None:
    """Insert the leading fields of each record, which must be columns of `table`."""
    if records:
        columns = [name for name in records[0]._fields if name in table.c]
        insert_rows(connection, table, columns, (record[: len(columns)] for record in records))


def insert_rows(
    connection: Connection, table: Table, columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    names = ", ".join(map(connection.dialect.identifier_preparer.quote, columns))
    types = [table.c[name].type.compile(connection.dialect) for name in columns]
    for source, values in _as_tables(connection, types, list(rows)):
        connection.exec_driver_sql(f"INSERT INTO {table.name} ({names}) {source}", values)


def stored_event_keys(connection: Connection, keys: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
    """The (source, id) pairs among `keys` that are in the table of events."""
    found = set[tuple[str, str]]()
    for asked, values in _as_tables(connection, ("TEXT", "TEXT"), list(keys)):
        # A subquery for each pair can only be an index lookup, whatever the statistics say of the table.
        query = (
            f"WITH asked (source, id) AS ({asked}) SELECT source, id FROM asked WHERE"
            " (SELECT 1 FROM events WHERE events.source = asked.source AND events.id = asked.id) = 1"
        )
        found.update((source, name) for source, name in connection.exec_driver_sql(query, values))
    return found


def _as_tables(
    connection: Connection, types: Sequence[str], rows: _Rows
) -> Iterator[tuple[str, tuple[object, ...]]]:
    """SQL queries, each with its parameters, that together produce `rows`."""
    if connection.dialect.name == "sqlite":
        row = f"({','.join('?' * len(types))})"
        for batch in _batches(rows):
            yield f"VALUES {','.join([row] * len(batch))}", tuple(chain.from_iterable(batch))
    elif rows:
        arrays = ", ".join(f"CAST(%b AS {name}[])" for name in types)
        yield f"SELECT * FROM unnest({arrays})", tuple(map(list, zip(*rows, strict=True)))


def _batches(rows: _Rows) -> Iterator[_Rows]:
    first = 0
    for size in _BATCH_SIZES:
        while first + size <= len(rows):
            yield rows[first : first + size]
            first += size
