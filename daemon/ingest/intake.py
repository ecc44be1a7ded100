"""Takes in messages from Kafka and HTTP alike: each is accepted, a repeat, or rejected."""

from codecs import BOM_UTF8
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import structlog

from daemon.config import Settings
from daemon.ingest.admission import Admission
from daemon.ingest.receipt import Receipt, Refusal, TableReceipt
from daemon.ingest.tables import TableImporter
from daemon.runtime.clock import Clock, wall_time
from daemon.runtime.metrics import Metrics
from daemon.state import EventLog, PublishedPlans, Transaction, rejection_message
from daemon.store import Position, Rejection, StoreError
from replanner.errors import InputError
from replanner.events import MAX_EVENT_BYTES, Event, decode
from replanner.state import superseded_reason
from replanner.tables.facts.message import TableMessage, decode_if_table
from replanner.times import format_time

log = structlog.get_logger(__name__)


class Incoming(NamedTuple):
    payload: bytes
    origin: str
    """`http`, or `topic:partition:offset`."""
    fault: str | None = None
    """Why it must be rejected, where that is known before it is decoded."""


Decoded = tuple[Incoming, Event | TableMessage | str]
"""A message with what it holds, or with why it is rejected."""


@dataclass
class Intake:
    settings: Settings
    clock: Clock
    event_log: EventLog
    plans: PublishedPlans
    metrics: Metrics
    on_accepted: Callable[[], None]

    def take(self, messages: Sequence[Incoming], positions: Sequence[Position] = ()) -> Receipt:
        """Returns once all of it, and `positions`, is stored."""
        return self.store(self.decode(messages), positions)

    def decode(self, messages: Sequence[Incoming]) -> list[Decoded]:
        """Decoding needs no state, so it may run while an earlier batch is being stored."""
        return [(message, message.fault or self._decode(message.payload)) for message in messages]

    def store(self, decoded: Sequence[Decoded], positions: Sequence[Position] = ()) -> Receipt:
        events, receipt = [event for _, event in decoded if isinstance(event, Event)], Receipt()
        with self.event_log.transaction(events, positions) as transaction:
            admission = self._admission(transaction, events)
            for index, (message, event) in enumerate(decoded):
                if isinstance(event, str):
                    receipt.rejected.append(self._reject(index, message, event, transaction))
                elif isinstance(event, TableMessage):
                    self._take_streamed_table(index, message, event, transaction, receipt)
                    admission = self._admission(transaction, events)
                elif transaction.repeats(event):
                    receipt.duplicates += 1
                elif reason := _refusal(event, admission):
                    receipt.rejected.append(self._reject(index, message, reason, transaction))
                else:
                    receipt.accepted += 1
                    if reason := _add(event, message, transaction):
                        receipt.superseded.append(Refusal(index, event.id, reason))
        self._record(receipt, decoded)
        return receipt

    def take_table(self, table: TableMessage, *, dry_run: bool = False) -> TableReceipt:
        """Returns once all that it changes is stored. Raises InputError, having stored none of it."""
        with self.event_log.transaction(()) as transaction:
            events, receipt = self._importer.compare(table, transaction, sent=None)
            for event in () if dry_run else events:
                transaction.add(event)
        self._record(Receipt(accepted=len(transaction.events)), ())
        return receipt

    def _admission(self, transaction: Transaction, offered: Sequence[Event]) -> Admission:
        admission = Admission(self.settings, self.clock, self.plans, transaction)
        admission.expect(offered)
        if self.event_log.snapshot.events_applied + len(transaction.events) < 2:
            admission.start_clock(offered)
        return admission

    @property
    def _importer(self) -> TableImporter:
        return TableImporter(self.settings, self.clock, self.event_log, self.plans)

    def _take_streamed_table(
        self, index: int, message: Incoming, table: TableMessage, transaction: Transaction, receipt: Receipt
    ) -> None:
        try:
            events, outcome = self._importer.compare(table, transaction, sent=table.time)
        except StoreError:
            raise
        except Exception as error:
            receipt.rejected.append(self._reject(index, message, _reason(error), transaction))
            return
        for event in events:
            transaction.add(event)
        receipt.accepted += len(events)
        receipt.duplicates += not events
        log.info("table compared", origin=message.origin, **outcome | {"outdated": len(outcome["outdated"])})

    def _decode(self, payload: bytes) -> Event | TableMessage | str:
        try:
            try:
                return decode(payload, self.settings, None)
            except InputError:
                if table := decode_if_table(payload):
                    return table
                raise
        except Exception as error:
            return _reason(error)

    def _reject(self, index: int, message: Incoming, reason: str, transaction: Transaction) -> Refusal:
        # A reason may quote the input, and JSON can hold half a surrogate pair, which no database can.
        reason = reason.encode(errors="backslashreplace").decode()
        kept, size = message.payload[:MAX_EVENT_BYTES], len(message.payload)
        rejection = Rejection(format_time(wall_time()), message.origin, reason, kept, size)
        transaction.rejections.append(rejection)
        transaction.messages.append(rejection_message(rejection, self.plans.version))
        return Refusal.of(index, kept, reason)

    def _record(self, receipt: Receipt, decoded: Sequence[Decoded]) -> None:
        self.metrics.events_accepted.inc(receipt.accepted)
        self.metrics.events_duplicate.inc(receipt.duplicates)
        self.metrics.events_rejected.inc(len(receipt.rejected))
        if receipt.rejected:
            first = receipt.rejected[0]
            origin = decoded[first.index][0].origin
            log.warning("events rejected", count=len(receipt.rejected), first=origin, reason=first.reason)
        if receipt.superseded:
            log.info("events superseded", count=len(receipt.superseded), reason=receipt.superseded[0].reason)
        if receipt.accepted:
            self.on_accepted()


def _add(event: Event, message: Incoming, transaction: Transaction) -> str | None:
    """Returns why the event changes nothing, if it does not."""
    state, latest = transaction.state, transaction.state.latest_time
    transaction.add(event, message.payload.removeprefix(BOM_UTF8).decode())
    # Most events are the newest yet, which spares the search for a later one.
    is_newest = latest is not None and event.time > latest and not state.retracted
    return None if is_newest else superseded_reason(event, state)


def _refusal(event: Event, admission: Admission) -> str | None:
    try:
        admission.check(event)
    except Exception as error:
        return _reason(error)
    return None


def _reason(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    # Were it raised, the same message would be read again, and stop its partition for ever.
    log.error("an event could not be checked", exc_info=error)
    return f"the event could not be checked: {error!r}"
