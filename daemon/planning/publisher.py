"""Stores a plan together with its outgoing messages, and only then lets it be seen."""

from dataclasses import dataclass
from typing import Any

import structlog

from daemon.ledger import Ledger, Snapshot
from daemon.messages import assignment_messages, compact, plan_message
from daemon.metrics import Metrics
from daemon.plans import Edition, Plans
from daemon.store.records import PlanRecord
from daemon.store.store import Store
from replanner.rolling.assignments import assignment_updates, assignments_of
from replanner.rolling.published import Published

log = structlog.get_logger(__name__)


@dataclass
class Publisher:
    store: Store
    ledger: Ledger
    plans: Plans
    metrics: Metrics

    def publish(self, document: dict[str, Any], published: Published, solved: Snapshot) -> None:
        """`solved` is what the solver saw. Later events stay news, for the next plan to take in."""
        edition = Edition(published, document, compact(document))
        version, as_of = edition.version, document["as_of"]
        assignments = {trip: compact(body) for trip, body in assignments_of(document).items()}
        updates = assignment_updates(self.store.assignments(), assignments)
        self.store.add_plan(
            PlanRecord(version, solved.sequence, edition.text),
            [
                (change["order"], compact({"time": as_of, "version": version, **change}))
                for change in document["changes"]
                if "order" in change
            ],
            assignments,
            # Whoever has read a plan can count on its assignments having been sent.
            [*assignment_messages(version, as_of, updates), plan_message(version, as_of, edition.text)],
        )
        self.ledger.mark_planned(solved.sequence)
        self._account_for(document, solved)
        self.plans.announce(edition)

    def _account_for(self, document: dict[str, Any], solved: Snapshot) -> None:
        self.metrics.plans_published.inc()
        self.metrics.plan_changes.inc(len(document["changes"]))
        if solved.news:
            self.metrics.event_to_plan.observe(solved.waited_seconds)
        figures = {
            key: document[key] for key in ("version", "as_of", "events_applied", "cost", "service_level")
        }
        log.info("plan published", **figures, changes=len(document["changes"]))
