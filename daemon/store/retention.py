"""The queries that remove old rows. Each handles a few at a time, so that intake never waits long."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from sqlalchemy import Column, ColumnElement, Connection, Select, Table, bindparam, delete, select

from daemon.store import schema

ROWS_PER_STEP = 500


def events_by_order(connection: Connection, orders: Collection[str]) -> dict[str, list[str]]:
    """The JSON of the events that name each order."""
    names, bodies, links = list(orders), defaultdict(list), schema.order_events.c
    query = select(links.order_id, schema.events.c.body).where(links.sequence == schema.events.c.sequence)
    for first in range(0, len(names), ROWS_PER_STEP):
        wanted = links.order_id.in_(names[first : first + ROWS_PER_STEP])
        for order, body in connection.execute(query.where(wanted)):
            bodies[order].append(body)
    return bodies


def oldest(connection: Connection, column: Column[Any], after: int = 0) -> list[tuple[int, str]]:
    """The sequence number and `column` of the next few rows of its table."""
    sequence = column.table.c.sequence
    query = select(sequence, column).where(sequence > after).order_by(sequence).limit(ROWS_PER_STEP)
    return [(number, text) for number, text in connection.execute(query)]


def surplus_messages(connection: Connection, topic: str, keep: int) -> list[int]:
    return all_but_newest(connection, schema.outbox, keep, schema.outbox.c.topic == topic)


def superseded_assignments(connection: Connection, plans_kept: int) -> list[int]:
    """The outbox's assignments that a later one replaces, before the oldest plan to be kept.

    That plan is then still preceded by its own assignments.
    """
    columns = schema.outbox.c
    cut = connection.scalar(_nth_newest(schema.outbox, plans_kept, columns.topic == "plans"))
    if cut is None:
        return []
    is_earlier = (columns.topic == "assignments") & (columns.sequence < cut)
    query = select(columns.sequence, columns.key).where(is_earlier)
    rows = connection.execute(query.order_by(columns.sequence)).all()
    latest = {trip: sequence for sequence, trip in rows}
    return [sequence for sequence, trip in rows if sequence < latest[trip]]


def remove(connection: Connection, table: Table, sequences: Sequence[int]) -> None:
    connection.execute(delete(table).where(table.c.sequence.in_(sequences)))


def remove_events(connection: Connection, orders_by_sequence: Mapping[int, Collection[str]]) -> None:
    """Remove events and their rows in `order_events`, which has no index by sequence number alone."""
    remove(connection, schema.events, list(orders_by_sequence))
    links = schema.order_events
    is_link = (links.c.order_id == bindparam("name")) & (links.c.sequence == bindparam("number"))
    one_link = delete(links).where(is_link)
    if pairs := [
        {"name": name, "number": number} for number, own in orders_by_sequence.items() for name in own
    ]:
        connection.execute(one_link, pairs)


def all_but_newest(connection: Connection, table: Table, keep: int, *among: ColumnElement[bool]) -> list[int]:
    cut = _nth_newest(table, keep, *among).correlate(None).scalar_subquery()
    sequence = table.c.sequence
    return list(connection.scalars(select(sequence).where(sequence < cut, *among).order_by(sequence)))


def _nth_newest(table: Table, place: int, *among: ColumnElement[bool]) -> Select[int]:
    return select(table.c.sequence).where(*among).order_by(table.c.sequence.desc()).offset(place - 1).limit(1)
