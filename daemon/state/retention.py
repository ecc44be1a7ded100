"""Removes from the store what is long over. Each step is one short transaction, and any may be the last."""

import json
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

import structlog
from sqlalchemy import Column, Table

from daemon.config import HistorySettings
from daemon.runtime.clock import wall_time
from daemon.state.event_log import EventLog, orders_named
from daemon.state.snapshots import events_of, start_of_history
from daemon.store import Store, schema, snapshots
from daemon.store import retention as queries
from daemon.store.snapshots import SnapshotHeader
from replanner.events import restore
from replanner.times import after, parse_time

log = structlog.get_logger(__name__)

Steps = Iterator[None]


@dataclass
class Retention:
    settings: HistorySettings
    store: Store
    event_log: EventLog
    _removed_to: SnapshotHeader = field(default=SnapshotHeader(), init=False)

    def cut_history(self) -> Steps:
        """Make the newest snapshot that is old enough the start of history, and remove what it replaces."""
        start = self._advance_start()
        if start.forgotten_before is None or start == self._removed_to:
            return
        yield from self._remove_events(start, start.forgotten_before)
        yield from self._remove_older(schema.order_changes.c.body, _time_of_change, start.forgotten_before)
        self._removed_to = start

    def trim_rejections(self) -> Steps:
        """Removes old and surplus rejections. They have no time but that of arrival, on the wall clock."""
        cutoff = wall_time() - timedelta(days=self.settings.retention_days)
        yield from self._remove_older(schema.rejections.c.received_at, parse_time, cutoff)
        with self.store.reading() as connection:
            surplus = queries.all_but_newest(connection, schema.rejections, self.settings.max_rejections)
        yield from self._remove(schema.rejections, surplus)

    def trim_outbox(self) -> Steps:
        """Bounds the outbox while Kafka is down. Plans go first, so none is sent without its assignments."""
        keep = self.settings.max_unsent_plans
        with self.store.reading() as connection:
            plans = queries.surplus_messages(connection, "plans", keep)
            assignments = queries.superseded_assignments(connection, keep) if plans else []
            rejections = queries.surplus_messages(connection, "rejected", self.settings.max_rejections)
        if plans or rejections:
            log.warning(
                "the oldest unsent messages are dropped", plans=len(plans), rejections=len(rejections)
            )
        yield from self._remove(schema.outbox, [*plans, *assignments, *rejections])

    def _advance_start(self) -> SnapshotHeader:
        with self.store.reading() as connection:
            headers = snapshots.headers(connection)
        start = start_of_history(headers)
        due = [header for header in headers if header.sequence > start.sequence and self._is_due(header)]
        if not due:
            return start
        start = due[-1]._replace(starts_history=True)
        # First, so that no repeat gets in between the removal of its first copy and the refusal of its kind.
        self.event_log.refuse_before(start.forgotten_before)
        with self.store.writing() as connection:
            snapshots.start_history_at(connection, start)
        return start

    def _is_due(self, header: SnapshotHeader) -> bool:
        latest = self.event_log.snapshot
        if header.forgotten_before is None or latest.state.forgotten_before is None:
            return False
        is_planned = not latest.pending_events or latest.pending_events[0].sequence > header.sequence
        cutoff = after(latest.state.forgotten_before, -24 * self.settings.retention_days)
        return is_planned and header.forgotten_before <= cutoff

    def _remove_events(self, start: SnapshotHeader, cutoff: datetime) -> Steps:
        """Removes old events, but not those in the `start` snapshot, whose repeats must still be known."""
        with self.store.reading() as connection:
            counting = {event.rank for event in events_of(connection, start)}
        reached = removed = 0
        while reached < start.sequence and (rows := self._oldest(schema.events.c.body, reached)):
            events = {sequence: restore(body) for sequence, body in rows if sequence <= start.sequence}
            over = {
                sequence: orders_named(event)
                for sequence, event in events.items()
                if event.time < cutoff and event.rank not in counting
            }
            if over:
                with self.store.writing() as connection:
                    queries.remove_events(connection, over)
            reached, removed = rows[-1][0], removed + len(over)
            yield
        log.info("history cut", before=cutoff.isoformat(), events_removed=removed)

    def _remove_older(
        self, column: Column[Any], time_of: Callable[[str], datetime], cutoff: datetime
    ) -> Steps:
        """Removes the rows before `cutoff` from a table whose rows are in the order of their times."""
        while over := [number for number, text in self._oldest(column) if time_of(text) < cutoff]:
            yield from self._remove(column.table, over)

    def _oldest(self, column: Column[Any], reached: int = 0) -> list[tuple[int, str]]:
        with self.store.reading() as connection:
            return queries.oldest(connection, column, reached)

    def _remove(self, table: Table, sequences: Sequence[int]) -> Steps:
        for first in range(0, len(sequences), queries.ROWS_PER_STEP):
            with self.store.writing() as connection:
                queries.remove(connection, table, sequences[first : first + queries.ROWS_PER_STEP])
            yield


def _time_of_change(body: str) -> datetime:
    return parse_time(json.loads(body)["time"])
