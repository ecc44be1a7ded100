"""Takes in tables: all that has changed in them, as ordinary events, or nothing."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from daemon.admission import Admission
from daemon.clock import Clock, event_time
from daemon.config import Settings
from daemon.ledger import Entry, Ledger
from daemon.plans import Plans
from daemon.store.retention import events_by_order
from daemon.table_receipt import TableReceipt, table_receipt
from replanner.errors import InputError
from replanner.readers.findings import Findings
from replanner.rolling.amendments import Past, amendments, gone, subject_of
from replanner.rolling.decoding import restore
from replanner.rolling.events import Event, encode
from replanner.rolling.first_plan import start_of
from replanner.rolling.sent_table import SOURCE, Fact, TableMessage, fact_in
from replanner.rolling.situation import Situation
from replanner.rolling.state import State
from replanner.writers.configuration import routes_advice


@dataclass
class Importer:
    settings: Settings
    clock: Clock
    ledger: Ledger
    plans: Plans

    def compare(
        self, message: TableMessage, entry: Entry, sent: datetime | None
    ) -> tuple[list[Event], TableReceipt]:
        """The events to add to `entry`, which is left as it is. Raises InputError, with every fault.

        `sent` is given for a message that may have waited, and must not outrank what happened meanwhile.
        """
        facts, state = self._facts(message), entry.state
        now = self._time(message, facts, state, sent)
        found = amendments(facts, state, self._past(facts, entry), now)
        changes = found.new + found.amended
        self._admit(changes, Entry(state.copy(), set(), {}))
        lacking = gone(facts, message.data.holds, state, Situation(state, self.settings, now))
        return [event for _, event in changes], table_receipt(facts, found, lacking)

    def _facts(self, message: TableMessage) -> list[Fact]:
        if advice := routes_advice(message.data.routes, self.settings):
            raise InputError(advice)
        findings, facts = Findings(), dict[tuple[str, str], Fact]()
        for row in message.data.rows:
            with findings.gathering(row.where):
                fact = fact_in(row, message.time, self.settings)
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

    def _past(self, facts: Sequence[Fact], entry: Entry) -> Past:
        store, forgotten_before = self.ledger.store, self.ledger.snapshot.forgotten_before
        stored = store.known({(SOURCE, fact.id) for fact in facts})
        sent = {name for _, name in stored} | {event.id for event in entry.events if event.source == SOURCE}
        unknown = {
            fact.data.order for fact in facts if fact.type == "order.placed"
        } - entry.state.placed.keys()
        with store.reading() as connection:
            bodies = events_by_order(connection, unknown if forgotten_before else ())
        once_placed = {
            name for name, own in bodies.items() if any(restore(b).type == "order.placed" for b in own)
        }
        return Past(sent, once_placed, forgotten_before)

    def _admit(self, changes: Sequence[tuple[Fact, Event]], trial: Entry) -> None:
        admission, findings = Admission(self.settings, self.clock, self.plans, trial), Findings()
        if changes:
            # The rows were checked without their time, and a start-up must be able to read that too.
            restore(encode(changes[0][1]))
        if trial.state.latest_time is None:
            admission.start_clock([event for _, event in changes])
        for fact, event in changes:
            with findings.gathering(fact.where):
                admission.check(event)
                trial.add(event)
        findings.refuse_if_faulty()
