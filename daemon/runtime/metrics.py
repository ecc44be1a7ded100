"""The counters and histograms. Every series is there from the start; `monitoring` adds the gauges."""

from collections.abc import Iterable
from typing import get_args

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, disable_created_metrics

from replanner.reports.live import Change, ChangeKind

_SECONDS = (0.05, 0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5, 10, 30, 60, 120, 300)


class Metrics:
    def __init__(self) -> None:
        # Else each counter has a second series, which only repeats the start of the process.
        disable_created_metrics()  # type: ignore[no-untyped-call]
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)

        self.events_accepted = self._counter("events_accepted", "Events stored")
        self.events_duplicate = self._counter("events_duplicate", "Events ignored as repeats")
        self.events_rejected = self._counter("events_rejected", "Messages rejected")
        self.assumptions = self._counter("assumptions", "Sailings assumed for want of a report")

        self.plans_published = self._counter("plans_published", "Plans published")
        self.plan_changes = self._counter(
            "plan_changes", "Changes listed in published plans", kind=get_args(ChangeKind)
        )

        self.event_to_plan = self._histogram("event_to_plan_seconds", "Wait of each plan's oldest new event")
        self.solve = self._histogram("solve_seconds", "Time taken by a solve")
        self.validation = self._histogram("validation_seconds", "Time taken by the twin for one plan")
        self.fallbacks = self._counter(
            "fallbacks", "Solves given up for the repaired current plan", cause=("failed", "overran")
        )
        self.validation_failures = self._counter(
            "validation_failures", "Plans that the twin failed to replay"
        )
        self.idle_searches = self._counter(
            "idle_searches", "Rounds of idle improvement", outcome=("gain", "no_gain", "interrupted")
        )
        self.what_ifs = self._counter("what_ifs", "What-if questions answered")
        self.errors = self._counter(
            "errors",
            "Errors after which a part started again",
            part=("history", "improver", "planner", "reader", "relay"),
        )

        self.offset_gaps = self._counter("offset_gaps", "Times that a stored offset was gone from Kafka")
        self.messages_dropped = self._counter("messages_dropped", "Messages too large for their topic")
        self.output_mends = self._counter("output_mends", "Times that the outgoing topics were put right")
        self.takeovers = self._counter("takeovers", "Times that this daemon became the leader")

    def count_changes(self, changes: Iterable[Change]) -> None:
        for change in changes:
            self.plan_changes.labels(change["kind"]).inc()

    def _counter(self, name: str, meaning: str, **labels: tuple[str, ...]) -> Counter:
        counter = Counter(f"psvplan_{name}", meaning, list(labels), registry=self.registry)
        for values in labels.values():
            for value in values:
                counter.labels(value)
        return counter

    def _histogram(self, name: str, meaning: str) -> Histogram:
        return Histogram(f"psvplan_{name}", meaning, buckets=_SECONDS, registry=self.registry)
