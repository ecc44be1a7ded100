"""Every metric, registered before the first event. None is labelled by order, trip or vessel."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

_SECONDS = (0.05, 0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 3, 5, 10, 30, 60, 120, 300)


class Metrics:
    def __init__(self) -> None:
        self.registry = CollectorRegistry()
        ProcessCollector(registry=self.registry)

        self.events_accepted = self._counter("events_accepted", "Events stored")
        self.events_duplicate = self._counter("events_duplicate", "Events ignored as repeats")
        self.events_rejected = self._counter("events_rejected", "Messages rejected")
        self.assumptions = self._counter("assumptions", "Sailings assumed for want of a report")

        self.plans_published = self._counter("plans_published", "Plans published")
        self.plan_changes = self._counter("plan_changes", "Changes listed in published plans")
        self.plan_version = self._gauge("plan_version", "Version of the current plan")
        self.plan_age = self._gauge("plan_age_seconds", "Time since a plan was published or restored")
        self.plan_cost = self._gauge("plan_cost", "Refusals plus delays in the current plan")
        self.service_level = self._gauge("plan_service_level", "Share of open orders planned on time")
        self.orders_planned = self._gauge("orders_planned", "Orders on a trip in the current plan")
        self.orders_unplanned = self._gauge("orders_unplanned", "Open orders on no trip")
        self.trips_planned = self._gauge("trips_planned", "Trips that sail in the current plan")

        self.event_to_plan = self._histogram("event_to_plan_seconds", "Wait of each plan's oldest new event")
        self.behind = self._gauge("plan_behind_seconds", "Age of the oldest event not yet in a plan")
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
            part=("improver", "planner", "reader", "relay"),
        )

        self.consumer_lag = self._gauge("consumer_lag_messages", "Messages in Kafka not yet stored")
        self.offset_gaps = self._counter("offset_gaps", "Times that a stored offset was gone from Kafka")
        self.outbox_depth = self._gauge("outbox_messages", "Messages not yet sent to Kafka")
        self.messages_dropped = self._counter("messages_dropped", "Messages too large for their topic")
        self.ready = self._gauge("ready", "1 when /readyz answers 200")

    def _counter(self, name: str, meaning: str, **labels: tuple[str, ...]) -> Counter:
        counter = Counter(f"psvplan_{name}", meaning, list(labels), registry=self.registry)
        for values in labels.values():
            for value in values:
                counter.labels(value)
        return counter

    def _gauge(self, name: str, meaning: str) -> Gauge:
        return Gauge(f"psvplan_{name}", meaning, registry=self.registry)

    def _histogram(self, name: str, meaning: str) -> Histogram:
        return Histogram(f"psvplan_{name}", meaning, buckets=_SECONDS, registry=self.registry)
