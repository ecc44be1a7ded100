"""Each method that writes is one transaction."""

import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from sqlalchemy import ColumnElement, Connection, Engine, Table, delete, func, insert, select, tuple_

from daemon.store import schema
from daemon.store.records import EventRecord, Message, PlanRecord, Position, Rejection

_IDS_PER_QUERY = 2000


class Store:
    """Without a `relayed` outbox, as when there is no Kafka, outgoing messages are not kept."""

    def __init__(self, engine: Engine, relayed: bool) -> None:
        self.outgoing = threading.Event()
        """Set whenever messages join the outbox."""
        self._engine = engine
        self._relayed = relayed
        # SQLite has one writer. Queueing here is fairer and quicker than its busy timeout.
        self._writer = threading.Lock()

    def add_events(
        self,
        events: Sequence[EventRecord],
        rejections: Sequence[Rejection] = (),
        messages: Sequence[Message] = (),
        positions: Sequence[Position] = (),
    ) -> None:
        with self._writing(messages) as connection:
            _insert(connection, schema.events, events)
            named = [(order, event.sequence) for event in events for order in set(event.orders)]
            _insert_rows(connection, schema.order_events, ("order_id", "sequence"), named)
            _insert(connection, schema.rejections, rejections)
            if positions:
                partition = tuple_(schema.offsets.c.topic, schema.offsets.c.partition)
                moved = [(position.topic, position.partition) for position in positions]
                connection.execute(delete(schema.offsets).where(partition.in_(moved)))
                _insert(connection, schema.offsets, positions)

    def add_plan(
        self,
        plan: PlanRecord,
        order_changes: Iterable[tuple[str, str]],
        assignments: Mapping[str, str],
        messages: Sequence[Message],
    ) -> None:
        """`assignments` is what the compacted topic will hold once `messages` are sent."""
        with self._writing(messages) as connection:
            _insert(connection, schema.plans, [plan])
            connection.execute(delete(schema.plans).where(schema.plans.c.version < plan.version))
            _insert_rows(connection, schema.order_changes, ("order_id", "body"), order_changes)
            if self._relayed:
                connection.execute(delete(schema.assignments))
                _insert_rows(connection, schema.assignments, ("trip", "body"), assignments.items())

    def mark_sent(self, through_sequence: int) -> None:
        with self._writing() as connection:
            connection.execute(delete(schema.outbox).where(schema.outbox.c.sequence <= through_sequence))

    def events(self) -> Iterator[tuple[int, str]]:
        """Every event's sequence number and JSON, in the order of arrival."""
        columns = schema.events.c
        with self._engine.connect() as connection:
            for row in connection.execute(select(columns.sequence, columns.body).order_by(columns.sequence)):
                yield row.sequence, row.body

    def known(self, keys: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
        """Those of these (source, id) pairs that are stored."""
        ids_by_source = defaultdict(list)
        for source, name in keys:
            ids_by_source[source].append(name)
        columns, found = schema.events.c, set[tuple[str, str]]()
        with self._engine.connect() as connection:
            for source, ids in ids_by_source.items():
                for first in range(0, len(ids), _IDS_PER_QUERY):
                    wanted = columns.id.in_(ids[first : first + _IDS_PER_QUERY])
                    query = select(columns.id).where(columns.source == source, wanted)
                    found.update((source, name) for name in connection.scalars(query))
        return found

    def events_about(self, order: str) -> list[str]:
        named = select(schema.order_events.c.sequence).where(schema.order_events.c.order_id == order)
        return self._bodies(schema.events, schema.events.c.sequence.in_(named))

    def changes_to(self, order: str) -> list[str]:
        return self._bodies(schema.order_changes, schema.order_changes.c.order_id == order)

    def positions(self) -> list[Position]:
        with self._engine.connect() as connection:
            return [Position(*row) for row in connection.execute(select(schema.offsets))]

    def rejections(self, limit: int, before: int | None = None) -> dict[int, Rejection]:
        """By sequence number, newest first."""
        table = schema.rejections
        query = select(table).order_by(table.c.sequence.desc()).limit(limit)
        if before is not None:
            query = query.where(table.c.sequence < before)
        with self._engine.connect() as connection:
            return {sequence: Rejection(*rest) for sequence, *rest in connection.execute(query)}

    def plan(self) -> PlanRecord | None:
        with self._engine.connect() as connection:
            row = connection.execute(select(schema.plans)).one_or_none()
        return None if row is None else PlanRecord(*row)

    def assignments(self) -> dict[str, str]:
        with self._engine.connect() as connection:
            return {row.trip: row.body for row in connection.execute(select(schema.assignments))}

    def unsent(self, limit: int) -> dict[int, Message]:
        """By sequence number, oldest first."""
        query = select(schema.outbox).order_by(schema.outbox.c.sequence).limit(limit)
        with self._engine.connect() as connection:
            return {sequence: Message(*rest) for sequence, *rest in connection.execute(query)}

    def unsent_count(self) -> int:
        with self._engine.connect() as connection:
            return connection.execute(select(func.count()).select_from(schema.outbox)).scalar_one()

    def _bodies(self, table: Table, condition: ColumnElement[bool]) -> list[str]:
        query = select(table.c.body).where(condition).order_by(table.c.sequence)
        with self._engine.connect() as connection:
            return list(connection.scalars(query))

    @contextmanager
    def _writing(self, messages: Sequence[Message] = ()) -> Iterator[Connection]:
        with self._writer, self._engine.begin() as connection:
            yield connection
            if self._relayed:
                _insert(connection, schema.outbox, messages)
        if messages:
            self.outgoing.set()


def _insert(connection: Connection, table: Table, records: Sequence[NamedTuple]) -> None:
    if records:
        _insert_rows(connection, table, records[0]._fields, records)


def _insert_rows(
    connection: Connection, table: Table, fields: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Fields that are not columns of `table` are left out."""
    columns = [(place, name) for place, name in enumerate(fields) if name in table.c]
    if values := [{name: row[place] for place, name in columns} for row in rows]:
        connection.execute(insert(table), values)
