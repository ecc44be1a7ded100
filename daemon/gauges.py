"""Gauges are read from their source at each scrape, so none goes stale, and all are right after a restart."""

from collections.abc import Callable
from typing import Any

from prometheus_client import Gauge

from daemon.health import Health
from daemon.metrics import Metrics
from daemon.store.store import Store

_Figure = Callable[[dict[str, Any]], float]


def connect_gauges(metrics: Metrics, health: Health, store: Store) -> None:
    plans, reader = health.plans, health.reader

    def follow_plan(gauge: Gauge, figure: _Figure) -> None:
        gauge.set_function(lambda: figure(plans.latest.document) if plans.latest else 0)

    follow_plan(metrics.plan_version, lambda plan: plan["version"])
    follow_plan(metrics.plan_cost, lambda plan: plan["cost"])
    follow_plan(metrics.service_level, lambda plan: plan["service_level"])
    follow_plan(metrics.orders_unplanned, lambda plan: len(plan["unplanned"]))
    follow_plan(metrics.orders_planned, lambda plan: sum(len(trip["orders"]) for trip in _to_sail(plan)))
    follow_plan(metrics.trips_planned, lambda plan: len(_to_sail(plan)))
    metrics.plan_age.set_function(lambda: plans.latest.age_seconds if plans.latest else 0)
    metrics.behind.set_function(lambda: health.ledger.snapshot.waited_seconds)
    metrics.consumer_lag.set_function(lambda: reader.lag if reader else 0)
    metrics.outbox_depth.set_function(store.unsent_count)
    metrics.ready.set_function(lambda: not health.problems())


def _to_sail(plan: dict[str, Any]) -> list[dict[str, Any]]:
    return [trip for trip in plan["trips"] if trip["status"] == "planned"]
