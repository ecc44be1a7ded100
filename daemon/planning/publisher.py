"""Stores a plan together with its outgoing messages, and only then lets it be seen."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import structlog

from daemon.ledger import Ledger, Snapshot
from daemon.messages import assignment_messages, compact, plan_message
from daemon.metrics import Metrics
from daemon.plans import Edition, Plans
from daemon.store.records import PlanRecord
from daemon.store.store import Store
from replanner.rolling.assignments import assignment_updates, assignments_of
from replanner.rolling.published import Published
from replanner.rolling.shapes import PublishedPlan

log = structlog.get_logger(__name__)


class Mend(NamedTuple):
    """What the next plan must do to put right the readers of Kafka."""

    above_version: int
    trips: frozenset[str]
    """To be sent or withdrawn again, changed or not."""


@dataclass
class Publisher:
    store: Store
    ledger: Ledger
    plans: Plans
    metrics: Metrics
    mend: Mend | None = field(default=None, init=False)
    """The last that was asked for. Any thread may set it."""
    _mended: Mend | None = field(default=None, init=False)

    @property
    def owes_mend(self) -> bool:
        return self.mend is not self._mended

    @property
    def previous(self) -> Published:
        """What the next plan follows: the last one, with the highest version that readers have seen."""
        published, mend = self.plans.published, self.mend
        return replace(published, version=max(published.version, mend.above_version if mend else 0))

    def publish(self, document: PublishedPlan, published: Published, solved: Snapshot) -> None:
        """`solved` is what the solver saw. Later events stay news, for the next plan to take in."""
        edition = Edition(published, document, compact(document))
        version, as_of = edition.version, document["as_of"]
        assignments = {trip: compact(body) for trip, body in assignments_of(document).items()}
        updates = assignment_updates(self.store.assignments(), assignments)
        mend = self.mend if self.owes_mend else None
        updates |= {trip: assignments.get(trip) for trip in sorted(mend.trips if mend else ())}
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
        if mend and version > mend.above_version:
            self._account_for_mend(mend)
        self._account_for(document, solved)
        self.plans.announce(edition)

    def _account_for_mend(self, mend: Mend) -> None:
        self._mended = mend
        self.metrics.output_mends.inc()
        log.warning(
            "Kafka's topics differed from the store, and this plan puts them right",
            above_version=mend.above_version,
            trips=len(mend.trips),
        )

    def _account_for(self, document: PublishedPlan, solved: Snapshot) -> None:
        self.metrics.plans_published.inc()
        self.metrics.count_changes(document["changes"])
        if solved.news:
            self.metrics.event_to_plan.observe(solved.waited_seconds)
        figures = {
            key: document[key] for key in ("version", "as_of", "events_applied", "cost", "service_level")
        }
        log.info("plan published", **figures, changes=len(document["changes"]))
