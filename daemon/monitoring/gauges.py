"""Gathers every gauge for a scrape. It asks neither the store nor Kafka, so it works while they do not."""

import threading
from collections.abc import Iterator
from datetime import datetime, timedelta
from importlib.metadata import version

import structlog
from prometheus_client.core import InfoMetricFamily, Metric
from prometheus_client.registry import Collector

from daemon.health import Health
from daemon.monitoring import base_figures, daemon_figures, plan_figures
from daemon.monitoring.base_figures import BaseFigures
from daemon.monitoring.plan_figures import PlanFigures
from daemon.plans import Edition
from replanner.rolling.state import State

log = structlog.get_logger(__name__)

_LABEL_VALUES = {**base_figures.LABEL_VALUES, **plan_figures.LABEL_VALUES, **daemon_figures.LABEL_VALUES}
_FRESH_FOR = timedelta(seconds=10)
"""With no new event, the base's figures change only as time passes."""


class Gauges(Collector):
    """Only the leader speaks for the base and its plan: the copy on a standby may be stale."""

    def __init__(self, health: Health) -> None:
        self._health = health
        self._version = version("psvplan")
        self._working_out = threading.Lock()
        self._last_base: tuple[State, datetime, BaseFigures] | None = None
        self._last_plan: PlanFigures | None = None

    def collect(self) -> Iterator[Metric]:
        health, term = self._health, self._health.leadership.term
        with self._working_out:
            base = self._base(term.ledger.snapshot.state) if term else None
            plan = self._plan(edition) if term and (edition := health.plans.latest) else None
        # Stored orders may name a product that the configuration no longer has.
        products = sorted({*health.settings.products, *(base.products if base else ())})
        values = {**_LABEL_VALUES, "product": products}
        yield from (reading.of(base, values) for reading in base_figures.READINGS)
        yield from (reading.of(plan, values) for reading in plan_figures.READINGS)
        yield from (reading.of(term, values) for reading in daemon_figures.TERM_READINGS)
        yield from (reading.of(health, values) for reading in daemon_figures.PROCESS_READINGS)
        yield InfoMetricFamily("psvplan_build", "The release that runs", {"version": self._version})

    def _plan(self, edition: Edition) -> PlanFigures:
        if self._last_plan is None or self._last_plan.edition is not edition:
            self._last_plan = PlanFigures(edition)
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
