"""Gauges of the current plan, counted as on the board."""

from collections import Counter, defaultdict
from typing import Literal, get_args

from daemon.monitoring.scraped_gauge import Gauge, share
from daemon.state import PlanVersion
from replanner.reports import Code, TripStatus
from replanner.reports.live import PublishedPlan

SAFE_CHANCE = 0.8
"""An order that is planned on time is at risk below this chance. The board has the same threshold."""

_UNDER_WAY = ("loading", "sailing")

LABEL_VALUES = {
    "standing": ("on_time", "late", "unplanned"),
    "reason": get_args(Code),
    "stage": ("planned", "under_way"),
    "status": get_args(TripStatus),
}


class PlanFigures:
    """Counts only the orders still to load, since no plan can help cargo that is aboard."""

    def __init__(self, plan_version: PlanVersion) -> None:
        self.version = plan_version
        self.document = document = plan_version.document
        self.trips = Counter(trip["status"] for trip in document["trips"])
        self.reasons = Counter(entry["reason"] for entry in document["unplanned"])
        self._chances = risk["on_time_chance"] if (risk := document["risk"]) else None
        self._standings: dict[str, dict[str, str]] = defaultdict(dict)
        for order, standing in _standings(document).items():
            self._standings[document["orders"][order]["product"]][order] = standing

    def orders(self, product: str, standing: str) -> int:
        return list(self._standings[product].values()).count(standing)

    def planned_service_level(self, product: str) -> float | None:
        return share(self.orders(product, "on_time"), len(self._standings[product]))

    def expected_service_level(self, product: str) -> float | None:
        if self._chances is None:
            return None
        orders = self._standings[product]
        return share(sum(self._chances[order] for order in orders), len(orders))

    def orders_at_risk(self, product: str) -> int | None:
        if self._chances is None:
            return None
        on_time = (order for order, standing in self._standings[product].items() if standing == "on_time")
        return sum(self._chances[order] < SAFE_CHANCE for order in on_time)

    def fill(self, product: str) -> float | None:
        """Load over capacity on the trips under way. Later trips have yet to get their last orders."""
        under_way = (trip["fill"] for trip in self.document["trips"] if trip["status"] in _UNDER_WAY)
        holds = [fill[product] for fill in under_way if product in fill]
        return share(sum(hold["load"] for hold in holds), sum(hold["capacity"] for hold in holds))

    def sailing(
        self, key: Literal["miles", "fuel_tonnes", "co2_tonnes", "voyage_cost"], stage: str
    ) -> float | None:
        """Over whole voyages. None for a plan that an earlier release stored, which lacks these figures."""
        if key not in self.document:
            return None
        statuses = _UNDER_WAY if stage == "under_way" else ("planned",)
        return sum(trip[key] for trip in self.document["trips"] if trip["status"] in statuses)


def _standings(document: PublishedPlan) -> dict[str, str]:
    late = {entry["order"] for entry in document["late"]}
    carried = (order for trip in document["trips"] if trip["status"] == "planned" for order in trip["orders"])
    unplanned = {entry["order"]: "unplanned" for entry in document["unplanned"]}
    return unplanned | {order: "late" if order in late else "on_time" for order in carried}


GAUGES: list[Gauge[PlanFigures]] = [
    Gauge(
        "planned_service_level_ratio",
        "Share planned on time, of the orders still to load",
        PlanFigures.planned_service_level,
    ),
    Gauge(
        "expected_service_level_ratio",
        "Share that the twin expects on time, of the orders still to load",
        PlanFigures.expected_service_level,
    ),
    Gauge("plan_orders", "Orders still to load", PlanFigures.orders),
    Gauge(
        "at_risk_orders",
        f"Orders planned on time whose chance of that is under {SAFE_CHANCE:.0%}",
        PlanFigures.orders_at_risk,
    ),
    Gauge("unplanned_orders", "Orders on no trip", lambda plan, reason: plan.reasons[reason]),
    Gauge("plan_trips", "Trips in the plan", lambda plan, status: plan.trips[status]),
    Gauge("fleet_fill_ratio", "Load over capacity, of the trips under way", PlanFigures.fill),
    # Prometheus's linter refuses `miles` as a word of its own.
    Gauge(
        "plan_seamiles",
        "Nautical miles of the plan's voyages",
        lambda plan, stage: plan.sailing("miles", stage),
    ),
    Gauge(
        "plan_fuel_tonnes",
        "Fuel of the plan's voyages",
        lambda plan, stage: plan.sailing("fuel_tonnes", stage),
    ),
    Gauge(
        "plan_co2_tonnes", "CO2 of the plan's voyages", lambda plan, stage: plan.sailing("co2_tonnes", stage)
    ),
    Gauge(
        "plan_voyage_cost",
        "Fuel and hire of the plan's voyages",
        lambda plan, stage: plan.sailing("voyage_cost", stage),
    ),
    Gauge("plan_version", "Version of the current plan", lambda plan: plan.document["version"]),
    Gauge("plan_age_seconds", "Time since the plan was published", lambda plan: plan.version.age_seconds),
    Gauge("plan_cost", "Refusals plus delays in the current plan", lambda plan: plan.document["cost"]),
    Gauge(
        "plan_gap_ratio",
        "The most by which the plan's cost exceeds the least possible, as a share of it",
        lambda plan: plan.document["gap"],
    ),
]
