"""Stores a plan together with its outgoing messages, and only then lets it be seen."""

import json
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import structlog

from daemon.runtime.metrics import Metrics
from daemon.state import (
    EventLog,
    PlanVersion,
    PublishedPlans,
    Snapshot,
    assignment_messages,
    compact,
    plan_message,
)
from daemon.store import PlanRecord, Store
from replanner.reports import TripEntry
from replanner.reports.live import PublishedPlan, assignment_updates, assignments_of
from replanner.rolling import Published

log = structlog.get_logger(__name__)


class Republish(NamedTuple):
    """What the next plan must do to bring Kafka's topics back in line with the store."""

    above_version: int
    trips: frozenset[str]
    """The trips to send or withdraw again, changed or not."""


@dataclass
class Publisher:
    store: Store
    event_log: EventLog
    plans: PublishedPlans
    metrics: Metrics
    republish: Republish | None = field(default=None, init=False)
    """The last that was asked for, by any thread. It is done once a plan has a higher version."""

    def is_needed(self, document: PublishedPlan) -> bool:
        """Whether a plan that no event prompted is worth a version."""
        current = self.plans.latest
        if current is None or self._owed() or _decisions(document) != _decisions(current.document):
            return True
        before = assignments_of(current.document)
        after = assignments_of(document, before)
        return any(own.get("starts") != before[trip].get("starts") for trip, own in after.items())

    def publish(self, document: PublishedPlan, published: Published, solved: Snapshot) -> None:
        """`solved` is what the solver saw. Later events stay pending, for the next plan to take in."""
        owed, as_of = self._owed(), document["as_of"]
        version = owed.above_version + 1 if owed else published.version
        document = document | {"version": version}
        plan = PlanVersion(replace(published, version=version), document, compact(document))
        stored = self.store.assignments()
        sent = {trip: json.loads(body) for trip, body in stored.items()}
        assignments = {trip: compact(body) for trip, body in assignments_of(document, sent).items()}
        updates = assignment_updates(stored, assignments)
        updates |= {trip: assignments.get(trip) for trip in sorted(owed.trips if owed else ())}
        self.store.add_plan(
            PlanRecord(version, solved.sequence, plan.text),
            [
                (change["order"], compact({"time": as_of, "version": version, **change}))
                for change in document["changes"]
                if "order" in change
            ],
            assignments,
            # Whoever has read a plan can count on its assignments having been sent.
            [*assignment_messages(version, as_of, updates), plan_message(version, as_of, plan.text)],
        )
        self.event_log.mark_planned(solved.sequence)
        if owed:
            self._record_republish(owed)
        self._record_plan(document, solved)
        self.plans.announce(plan)

    def _owed(self) -> Republish | None:
        asked = self.republish
        return asked if asked and asked.above_version >= self.plans.version else None

    def _record_republish(self, republish: Republish) -> None:
        self.metrics.output_mends.inc()
        log.warning(
            "Kafka's topics differed from the store, and this plan puts them right",
            above_version=republish.above_version,
            trips=len(republish.trips),
        )

    def _record_plan(self, document: PublishedPlan, solved: Snapshot) -> None:
        self.metrics.plans_published.inc()
        self.metrics.count_changes(document["changes"])
        if solved.pending_events:
            self.metrics.event_to_plan.observe(solved.waited_seconds)
        figures = {
            key: document[key] for key in ("version", "as_of", "events_applied", "cost", "service_level")
        }
        log.info("plan published", **figures, changes=len(document["changes"]))


def _decisions(document: PublishedPlan) -> object:
    """A plan without the estimates that shift as time passes."""
    return (
        [(trip["trip"], trip["status"], trip["frozen"], trip["vessel"]) for trip in document["trips"]],
        [set(trip["orders"]) for trip in document["trips"]],
        [_itinerary(trip) for trip in document["trips"] if document.get("plans_voyages")],
        {(entry["order"], entry["reason"]) for entry in document["unplanned"]},
        {(entry["order"], entry["reason"]) for entry in document["late"]},
        [pin["holds"] for pin in document["pins"]],
        len(document.get("warnings", ())),
        round(document["cost"], 6),
        document["fallback"] is None,
    )


def _itinerary(trip: TripEntry) -> object:
    """A planned trip's stops and speeds, to a tenth of a knot. Those of a voyage under way are reported."""
    if trip["status"] != "planned" or trip["vessel"] is None:
        return None
    knots = [*(stop["knots"] for stop in trip["stops"]), trip["return_knots"]]
    return [stop["installation"] for stop in trip["stops"]], [own and round(own, 1) for own in knots]
