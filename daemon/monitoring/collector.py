"""Gathers every gauge for a scrape. It asks neither the store nor Kafka, so it works while they do not."""

import threading
from collections.abc import Iterator
from datetime import datetime, timedelta
from importlib.metadata import version

import structlog
from prometheus_client.core import InfoMetricFamily, Metric
from prometheus_client.registry import Collector

from daemon.monitoring import base_figures, daemon_figures, plan_figures
from daemon.monitoring.base_figures import BaseFigures
from daemon.monitoring.health import Health
from daemon.monitoring.plan_figures import PlanFigures
from daemon.state import PlanVersion
from replanner.state import State

log = structlog.get_logger(__name__)

_LABEL_VALUES = {**base_figures.LABEL_VALUES, **plan_figures.LABEL_VALUES, **daemon_figures.LABEL_VALUES}
_FRESH_FOR = timedelta(seconds=10)
"""With no new event, the base's figures change only as time passes."""


class GaugeCollector(Collector):
    """Only the leader gives the gauges of the base and its plan, since a standby's copy may be stale."""

    def __init__(self, health: Health) -> None:
        self._health = health
        self._version = version("psvplan")
        self._lock = threading.Lock()
        self._last_base: tuple[State, datetime, BaseFigures] | None = None
        self._last_plan: PlanFigures | None = None

    def collect(self) -> Iterator[Metric]:
        health, leader = self._health, self._health.leadership.leading
        with self._lock:
            base = self._base(leader.event_log.snapshot.state) if leader else None
            plan = self._plan(plan_version) if leader and (plan_version := health.plans.latest) else None
        # Stored orders may name a product that the configuration no longer has.
        products = sorted({*health.settings.products, *(base.products if base else ())})
        values = {**_LABEL_VALUES, "product": products}
        yield from (gauge.of(base, values) for gauge in base_figures.GAUGES)
        yield from (gauge.of(plan, values) for gauge in plan_figures.GAUGES)
        yield from (gauge.of(leader, values) for gauge in daemon_figures.LEADER_GAUGES)
        yield from (gauge.of(health, values) for gauge in daemon_figures.PROCESS_GAUGES)
        yield InfoMetricFamily("psvplan_build", "The release that runs", {"version": self._version})

    def _plan(self, plan_version: PlanVersion) -> PlanFigures:
        if self._last_plan is None or self._last_plan.version is not plan_version:
            self._last_plan = PlanFigures(plan_version)
        return self._last_plan

    def _base(self, state: State) -> BaseFigures | None:
        if (now := self._health.clock(state)) is None:
            return None
        if self._last_base:
            last_state, then, figures = self._last_base
            if last_state is state and abs(now - then) < _FRESH_FOR:
                return figures
        try:
            figures = BaseFigures(state, self._health.settings, now)
        except Exception:
            # The planner will be failing on the same state, which the other metrics must still show.
            log.exception("the base's figures could not be worked out")
            return None
        self._last_base = state, now, figures
        return figures
