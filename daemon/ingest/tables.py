"""Takes in tables: all that has changed in them, as ordinary events, or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from daemon.config import Settings
from daemon.ingest.admission import Admission
from daemon.ingest.receipt import TableReceipt, table_receipt
from daemon.runtime.clock import Clock, event_time
from daemon.state import EventLog, PublishedPlans, Transaction
from daemon.store.retention import events_by_order
from replanner.errors import InputError
from replanner.events import Event, encode, restore
from replanner.state import DEFINITIONS, Names, Situation, State
from replanner.tables.facts.amendments import find_amendments, topic_of
from replanner.tables.facts.comparing.closures import in_known_spelling
from replanner.tables.facts.comparing.comparison import StoredHistory
from replanner.tables.facts.first_plan import start_of
from replanner.tables.facts.gone import missing_rows
from replanner.tables.facts.message import (
    SOURCE,
    Fact,
    TableMessage,
    parse_row,
    route_facts,
    sent_row,
    withdrawal_of,
)
from replanner.tables.findings import Findings

_PLACED_AND_DELIVERED = ("order.placed", "order.delivered")


@dataclass
class TableImporter:
    settings: Settings
    clock: Clock
    event_log: EventLog
    plans: PublishedPlans

    def compare(
        self, message: TableMessage, transaction: Transaction, sent: datetime | None
    ) -> tuple[list[Event], TableReceipt]:
        """The events to add to `transaction`, which is left as it is. Raises InputError, with every fault.

        `sent` is given for a message that may have waited, and must not outrank what happened meanwhile.
        """
        state = transaction.state
        facts = self._facts(message, state)
        now = self._time(message, facts, state, sent)
        found = find_amendments(facts, state, self.settings, self._past(facts, transaction), now)
        self._admit(found.changes, trial := Transaction(state.copy(), set(), {}))
        # As things will stand, since a row may have replaced one that has gone.
        situation = Situation(trial.state, self.settings, now)
        lacking = missing_rows(facts, message.data.holds, trial.state, situation)
        return [event for _, event in found.changes], table_receipt(facts, found, lacking)

    def _facts(self, message: TableMessage, state: State) -> list[Fact]:
        findings, facts = Findings(), list[Fact]()
        first_by_topic: dict[object, Fact] = {}
        rows = (*map(sent_row, route_facts(message.data.routes)), *message.data.rows)
        for row in rows:
            with findings.catching(row.where):
                facts.append(fact := parse_row(row, message.time, self.settings))
                first = first_by_topic.setdefault(topic_of(fact), fact)
                # One row may give an order together with its delivery.
                is_pair = first.where == fact.where and (first.type, fact.type) == _PLACED_AND_DELIVERED
                if first is not fact and not is_pair:
                    raise InputError(f"repeats {first.where}")
        # Admission would find these too, but only once the other faults were mended.
        if findings.faults:
            names, may_wait = Names(state, self.settings), any(row.type in DEFINITIONS for row in rows)
            for fact in facts:
                for fault in names.faults(fact.at(message.time), may_wait=may_wait):
                    findings.fault(f"{fact.where}: {fault}")
        findings.refuse_if_faulty()
        return in_known_spelling(facts, state)

    def _time(
        self, message: TableMessage, facts: Sequence[Fact], state: State, sent: datetime | None
    ) -> datetime:
        now = self.clock(state)
        if self.clock is event_time:
            return max(filter(None, (now, message.data.start)), default=start_of(facts, message.time))
        return min(filter(None, (now, sent)), default=message.time)

    def _past(self, facts: Sequence[Fact], transaction: Transaction) -> StoredHistory:
        store, forgotten_before = self.event_log.store, transaction.state.forgotten_before
        withdrawals = (withdrawal_of(fact) for fact in facts if fact.type == "vessel.registered")
        stored = store.stored_keys({(SOURCE, fact.id) for fact in (*facts, *withdrawals)})
        sent = {name for _, name in stored}
        sent.update(event.id for event in transaction.events if event.source == SOURCE)
        orders = {fact.data.order for fact in facts if fact.type == "order.placed"}
        unknown = orders - transaction.state.placed.keys()
        with store.reading() as connection:
            bodies = events_by_order(connection, unknown if forgotten_before else ())
        once_placed = {
            name for name, own in bodies.items() if any(restore(b).type == "order.placed" for b in own)
        }
        return StoredHistory(sent, once_placed, forgotten_before)

    def _admit(self, changes: Sequence[tuple[Fact, Event]], trial: Transaction) -> None:
        admission, findings = Admission(self.settings, self.clock, self.plans, trial), Findings()
        if changes:
            # The rows were checked without their time, and a start-up must be able to read that too.
            restore(encode(changes[0][1]))
        if trial.state.latest_time is None:
            admission.start_clock([event for _, event in changes])
        for fact, event in changes:
            with findings.catching(fact.where):
                admission.check(event)
                trial.add(event)
        findings.refuse_if_faulty()
