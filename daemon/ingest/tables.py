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
from replanner.state import Situation, State
from replanner.tables.facts.amendments import StoredHistory, find_amendments, missing_rows, subject_of
from replanner.tables.facts.first_plan import start_of
from replanner.tables.facts.message import SOURCE, Fact, TableMessage, parse_row
from replanner.tables.findings import Findings
from replanner.tables.writing.configuration import routes_advice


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
        facts, state = self._facts(message), transaction.state
        now = self._time(message, facts, state, sent)
        found = find_amendments(facts, state, self._past(facts, transaction), now)
        changes = found.new + found.amended
        self._admit(changes, Transaction(state.copy(), set(), {}))
        lacking = missing_rows(facts, message.data.holds, state, Situation(state, self.settings, now))
        return [event for _, event in changes], table_receipt(facts, found, lacking)

    def _facts(self, message: TableMessage) -> list[Fact]:
        if advice := routes_advice(message.data.routes, self.settings):
            raise InputError(advice)
        findings, facts = Findings(), dict[tuple[str, str], Fact]()
        for row in message.data.rows:
            with findings.catching(row.where):
                fact = parse_row(row, message.time, self.settings)
                if (first := facts.setdefault(subject_of(fact), fact)) is not fact:
                    raise InputError(f"repeats {first.where}")
        findings.refuse_if_faulty()
        return list(facts.values())

    def _time(
        self, message: TableMessage, facts: Sequence[Fact], state: State, sent: datetime | None
    ) -> datetime:
        now = self.clock(state)
        if self.clock is event_time:
            return max(filter(None, (now, message.data.start)), default=start_of(facts, message.time))
        return min(filter(None, (now, sent)), default=message.time)

    def _past(self, facts: Sequence[Fact], transaction: Transaction) -> StoredHistory:
        store, forgotten_before = self.event_log.store, transaction.state.forgotten_before
        stored = store.stored_keys({(SOURCE, fact.id) for fact in facts})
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
