"""Gauges of the supply base, from its events alone. They stay true while no plan can be made."""

from collections import Counter, defaultdict
from datetime import datetime

from daemon.monitoring.scraped_gauge import Gauge
from replanner.reports.live import Outcome, Tally, service_level, tally_due
from replanner.settings import Settings
from replanner.state import Names, Situation, State
from replanner.times import after

_PERIOD_DAYS = {"1d": 1, "7d": 7}

LABEL_VALUES = {
    "period": tuple(_PERIOD_DAYS),
    "outcome": tuple(Outcome),
    "activity": ("on_trip", "available", "expected", "out_of_service"),
}


class BaseFigures:
    def __init__(self, state: State, settings: Settings, now: datetime) -> None:
        situation = Situation(state, settings, now)
        self.now = now
        self.waiting_events = Names(state, settings).waiting_count()
        self.vessels = Counter(_activity(name, situation) for name in situation.vessels)
        self.backlog = Counter(order.product for order in situation.backlog.values())
        self.overdue = Counter(order.product for order in situation.backlog.values() if order.due <= now)
        self.longest_wait_seconds = _longest_waits(state, situation, now)
        self._tallies = {
            # Further back, the state has forgotten the orders that were delivered, and kept the rest.
            period: tally_due(state, situation, after(now, -24 * days), now)
            for period, days in _PERIOD_DAYS.items()
            if days <= settings.planning.history_days
        }

    @property
    def products(self) -> set[str]:
        return set(self.backlog).union(*self._tallies.values())

    def orders_due(self, product: str, period: str, outcome: Outcome) -> int | None:
        return self._tallies[period].get(product, Tally())[outcome] if period in self._tallies else None

    def service_level(self, product: str, period: str) -> float | None:
        return service_level(self._tallies.get(period, {}).get(product, Tally()))


def _longest_waits(state: State, situation: Situation, now: datetime) -> dict[str, float]:
    """An order waits from when it was first placed, or from when it is ready if that is later."""
    seconds: dict[str, float] = defaultdict(float)
    for name, order in situation.backlog.items():
        placed = state.first_placed[name].time
        waited = now - max(placed, order.ready or placed)
        seconds[order.product] = max(seconds[order.product], waited.total_seconds())
    return seconds


def _activity(vessel: str, situation: Situation) -> str:
    sailing = situation.latest_sailing.get(vessel)
    if vessel in situation.out_of_service:
        return "out_of_service"
    if situation.vessels[vessel].eta <= 0:
        return "available"
    return "on_trip" if sailing and sailing.is_under_way else "expected"


GAUGES: list[Gauge[BaseFigures]] = [
    Gauge(
        "realised_service_level_ratio",
        "Share delivered on time, of the orders that fell due in the period",
        BaseFigures.service_level,
    ),
    Gauge("due_orders", "Orders that fell due in the period, by what became of them", BaseFigures.orders_due),
    Gauge("backlog_orders", "Open orders not yet aboard", lambda base, product: base.backlog[product]),
    Gauge(
        "backlog_overdue_orders",
        "Orders in the backlog that are past due",
        lambda base, product: base.overdue[product],
    ),
    Gauge(
        "backlog_age_seconds",
        "The longest wait in the backlog",
        lambda base, product: base.longest_wait_seconds.get(product, 0),
    ),
    Gauge("fleet_vessels", "Vessels, by what they do", lambda base, activity: base.vessels[activity]),
    Gauge(
        "waiting_events",
        "Events that name something not yet seen",
        lambda base: base.waiting_events,
    ),
    Gauge("planning_timestamp_seconds", "Now, by the planning clock", lambda base: base.now.timestamp()),
]
