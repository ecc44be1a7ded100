"""The store's reads and writes. Each write is one transaction, which commits only under the lease."""

import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager

from sqlalchemy import ColumnElement, Connection, Table, delete, func, select, tuple_

from daemon.store import schema
from daemon.store.database import Database
from daemon.store.errors import NotLeaderError
from daemon.store.lease import Lease
from daemon.store.records import EventRecord, Message, PlanRecord, Position, Rejection
from daemon.store.rows import insert_records, insert_rows, stored_event_keys

_UNSENT = select(func.count()).select_from(schema.outbox)


class Store:
    def __init__(self, database: Database, lease: Lease | None = None, relayed: bool = False) -> None:
        """Without a lease it only reads. Messages are kept only if the outbox is `relayed` to Kafka."""
        self.database = database
        self.outgoing = threading.Event()
        """Set whenever messages join the outbox."""
        self._lease = lease
        self._relayed = relayed
        self.outbox_depth = self.unsent_count() if relayed else 0
        """The outbox's length at the last write, so that a metrics scrape need not ask the database."""
        self._outbox_moved_at = time.monotonic()

    @property
    def outbox_stalled_seconds(self) -> float:
        """For how long messages have waited with none being sent."""
        return time.monotonic() - self._outbox_moved_at if self.outbox_depth else 0.0

    def reading(self) -> AbstractContextManager[Connection]:
        """A read transaction, which sees the store as of one moment."""
        if self._lease is not None:
            # Otherwise a former leader would send its successor's outbox.
            self._lease.check()
        return self.database.reading()

    @contextmanager
    def writing(self, messages: Sequence[Message] = ()) -> Iterator[Connection]:
        """A write transaction. It commits together with `messages`, under the lease, or not at all."""
        if self._lease is None:
            raise NotLeaderError("only the holder of the lease can write to the store")
        with self._lease.fenced() as connection:
            yield connection
            if self._relayed:
                insert_records(connection, schema.outbox, messages)
                self._note_depth(connection.execute(_UNSENT).scalar_one())
        if messages:
            self.outgoing.set()

    def add_events(
        self,
        events: Sequence[EventRecord],
        rejections: Sequence[Rejection] = (),
        messages: Sequence[Message] = (),
        positions: Sequence[Position] = (),
    ) -> None:
        with self.writing(messages) as connection:
            insert_records(connection, schema.events, events)
            named = [(order, event.sequence) for event in events for order in set(event.orders)]
            insert_rows(connection, schema.order_events, ("order_id", "sequence"), named)
            insert_records(connection, schema.rejections, [_storable(each) for each in rejections])
            if positions:
                partition = tuple_(schema.offsets.c.topic, schema.offsets.c.partition)
                moved = [(position.topic, position.partition) for position in positions]
                connection.execute(delete(schema.offsets).where(partition.in_(moved)))
                insert_records(connection, schema.offsets, positions)

    def add_plan(
        self,
        plan: PlanRecord,
        order_changes: Iterable[tuple[str, str]],
        assignments: Mapping[str, str],
        messages: Sequence[Message],
    ) -> None:
        """Replace the stored plan. `assignments` is what that topic holds once `messages` are sent."""
        with self.writing(messages) as connection:
            insert_records(connection, schema.plans, [plan._replace(published_at=time.time())])
            connection.execute(delete(schema.plans).where(schema.plans.c.version < plan.version))
            insert_rows(connection, schema.order_changes, ("order_id", "body"), order_changes)
            if self._relayed:
                connection.execute(delete(schema.assignments))
                insert_rows(connection, schema.assignments, ("trip", "body"), assignments.items())

    def mark_sent(self, through_sequence: int) -> None:
        with self.writing() as connection:
            connection.execute(delete(schema.outbox).where(schema.outbox.c.sequence <= through_sequence))
        self._outbox_moved_at = time.monotonic()

    def stored_keys(self, keys: Iterable[tuple[str, str]]) -> set[tuple[str, str]]:
        """The (source, id) pairs among `keys` that are stored."""
        with self.reading() as connection:
            return stored_event_keys(connection, keys)

    def events_about(self, order: str) -> list[str]:
        links = schema.order_events.c
        named = select(links.sequence).where(links.order_id == _escaped(order))
        return self._bodies(schema.events, schema.events.c.sequence.in_(named))

    def changes_to(self, order: str) -> list[str]:
        return self._bodies(schema.order_changes, schema.order_changes.c.order_id == _escaped(order))

    def positions(self) -> list[Position]:
        with self.reading() as connection:
            return [Position(*row) for row in connection.execute(select(schema.offsets))]

    def rejections(self, limit: int, before: int | None = None) -> dict[int, Rejection]:
        """The latest rejections by sequence number, newest first."""
        table = schema.rejections
        query = select(table).order_by(table.c.sequence.desc()).limit(limit)
        if before is not None:
            query = query.where(table.c.sequence < before)
        with self.reading() as connection:
            return {sequence: Rejection(*rest) for sequence, *rest in connection.execute(query)}

    def plan(self) -> PlanRecord | None:
        with self.reading() as connection:
            row = connection.execute(select(schema.plans)).one_or_none()
        return None if row is None else PlanRecord(*row)

    def plan_version(self) -> int:
        """The stored plan's version, or 0 before the first plan."""
        with self.reading() as connection:
            return connection.scalar(select(schema.plans.c.version)) or 0

    def assignments(self) -> dict[str, str]:
        with self.reading() as connection:
            return {row.trip: row.body for row in connection.execute(select(schema.assignments))}

    def unsent(self, limit: int) -> dict[int, Message]:
        """The outbox's first messages by sequence number, oldest first."""
        query = select(schema.outbox).order_by(schema.outbox.c.sequence).limit(limit)
        with self.reading() as connection:
            return {sequence: Message(*rest) for sequence, *rest in connection.execute(query)}

    def unsent_count(self) -> int:
        with self.reading() as connection:
            return connection.execute(_UNSENT).scalar_one()

    def _bodies(self, table: Table, condition: ColumnElement[bool]) -> list[str]:
        query = select(table.c.body).where(condition).order_by(table.c.sequence)
        with self.reading() as connection:
            return list(connection.scalars(query))

    def _note_depth(self, depth: int) -> None:
        if not self.outbox_depth:
            self._outbox_moved_at = time.monotonic()
        self.outbox_depth = depth


def _storable(rejection: Rejection) -> Rejection:
    return rejection._replace(origin=_escaped(rejection.origin), reason=_escaped(rejection.reason))


def _escaped(words: str) -> str:
    """Escape NUL and lone surrogates, which PostgreSQL refuses, in text that no decoder has checked."""
    return words.encode(errors="backslashreplace").decode().replace("\0", "\\x00")
