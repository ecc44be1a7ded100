"""What a run is judged by."""

import math
from collections import Counter
from typing import NamedTuple

from digital_twin.fleet import Fleet
from digital_twin.world.base import Base
from digital_twin.world.ledger import Activity

Kpis = dict[str, float | None]
"""None where there was nothing to measure."""

SO2_PER_SULPHUR = 2.0


class Measure(NamedTuple):
    label: str
    style: str
    """A format specification."""
    most: float = math.inf


RESULTS = {
    "service_level": Measure("Service level", ".2%", most=1.0),
    "lead_time_days": Measure("Lead time, days", ".2f"),
    "lead_time_p99_days": Measure("Lead time, 99th percentile, days", ".2f"),
    "longest_wait_days": Measure("Longest wait, days", ".1f"),
    "diesel_stockouts": Measure("Diesel stock-outs", ".2f"),
    "water_stockouts": Measure("Water stock-outs", ".2f"),
    "idle_diesel_m3": Measure("Idle diesel tank space, m³ a trip", ",.0f"),
    "idle_water_m3": Measure("Idle water tank space, m³ a trip", ",.0f"),
    "fuel_m3": Measure("Fuel, m³", ",.0f"),
    "co2_tonnes": Measure("CO₂, t", ",.0f"),
    "so2_tonnes": Measure("SO₂, t", ",.1f"),
    "charter_cost_usd": Measure("Charter cost, US$", ",.0f"),
    "fuel_cost_usd": Measure("Fuel cost, US$", ",.0f"),
    "total_cost_usd": Measure("Total cost, US$", ",.0f"),
    "plan_changes_per_day": Measure("Plan changes a day", ".1f"),
    "cancelled_trip_share": Measure("Windows left unused", ".2%", most=1.0),
}
OPERATIONS = {
    "trip_days": Measure("Trip, days", ".2f"),
    "wait_days": Measure("Wait offshore, days a call", ".3f"),
    "downtime_days": Measure("Downtime, days a breakdown", ".2f"),
    "offshore_handling_hours": Measure("Handling offshore, hours a call", ".2f"),
    "port_loading_hours": Measure("At the berth, hours a trip", ".2f"),
    "water_m3_per_visit": Measure("Water, m³ a delivery", ".1f"),
    "deck_units_per_trip": Measure("Deck cargo, units a trip", ".1f"),
    "oiler_wait_days": Measure("Oiler's wait offshore, days a call", ".3f"),
    "oiler_downtime_days": Measure("Oiler's downtime, days a breakdown", ".2f"),
    "oiler_offshore_handling_hours": Measure("Oiler's handling offshore, hours a call", ".2f"),
    "diesel_m3_per_visit": Measure("Diesel, m³ a delivery", ".1f"),
}
"""The means by which the thesis validates its simulator (Table 3.3)."""
MEASURES = RESULTS | OPERATIONS


def measure(base: Base, fleet: Fleet) -> Kpis:
    """From the ledger's opening until now."""
    ledger = base.ledger
    days = max(0.0, base.env.now - ledger.opens) / 24
    kpis = {name: ledger.mean(name) for name in MEASURES}
    kpis |= {name: ledger.totals[name] for name in ("diesel_stockouts", "water_stockouts")}
    kpis["plan_changes_per_day"] = ledger.totals["plan_changes"] / days if days else None
    return kpis | _service(base) | _spending(base, (fleet.vessels + fleet.oilers) * days)


def _service(base: Base) -> Kpis:
    """Of the deck orders that have fallen due, delivered or not. Those still waiting count in the tail."""
    ledger, now = base.ledger, base.env.now
    ledger.settle(now)
    on_time, undelivered = ledger.counts["timely_deliveries"], base.undelivered.values()
    overdue = sum(ledger.opens <= order.due <= now for order in undelivered)
    due = on_time + ledger.counts["late_deliveries"] + overdue
    waits = ledger.lead_hours + Counter(int(now - order.placed) for order in undelivered)
    return {
        "service_level": on_time / due if due else None,
        "lead_time_p99_days": _quantile(waits, 0.99) / 24 if waits else None,
        "longest_wait_days": max(waits) / 24 if waits else None,
    }


def _quantile(counts: Counter[int], share: float) -> int:
    above = (1 - share) * counts.total()
    for value in sorted(counts, reverse=True):
        above -= counts[value]
        if above < 0:
            break
    return value


def _spending(base: Base, vessel_days: float) -> Kpis:
    fuel, prices, hours = base.scenario.fuel, base.scenario.prices, base.ledger.hours
    sailing, offshore = hours[Activity.SAILING], hours[Activity.WAITING] + hours[Activity.WORKING]
    fuel_m3 = (
        sailing * fuel.sailing_m3_per_hour
        + offshore * fuel.offshore_m3_per_hour
        + max(0.0, 24 * vessel_days - sailing - offshore) * fuel.resting_m3_per_hour
    )
    charter_usd, fuel_usd = vessel_days * prices.charter_usd_per_day, fuel_m3 * prices.fuel_usd_per_m3
    return {
        "fuel_m3": fuel_m3,
        "co2_tonnes": fuel_m3 * fuel.tonnes_per_m3 * fuel.co2_tonnes_per_tonne,
        "so2_tonnes": fuel_m3 * fuel.tonnes_per_m3 * fuel.sulphur_share * SO2_PER_SULPHUR,
        "charter_cost_usd": charter_usd,
        "fuel_cost_usd": fuel_usd,
        "total_cost_usd": charter_usd + fuel_usd,
    }
