"""The key performance indicators (KPIs) of a run, and how they are computed."""

import math
from collections import Counter
from typing import NamedTuple

from digital_twin.world.recorder import Activity
from digital_twin.world.supply_base import SupplyBase

Kpis = dict[str, float | None]
"""Values by KPI name. A value is None where there was nothing to measure."""

SO2_PER_SULPHUR = 2.0


class KpiFormat(NamedTuple):
    """How a KPI is shown, and the highest value that it can have."""

    label: str
    number_format: str
    maximum: float = math.inf


RESULT_KPIS = {
    "service_level": KpiFormat("Service level", ".2%", maximum=1.0),
    "lead_time_days": KpiFormat("Lead time, days", ".2f"),
    "lead_time_p99_days": KpiFormat("Lead time, 99th percentile, days", ".2f"),
    "longest_wait_days": KpiFormat("Longest wait, days", ".1f"),
    "diesel_stockouts": KpiFormat("Diesel stock-outs", ".2f"),
    "water_stockouts": KpiFormat("Water stock-outs", ".2f"),
    "idle_diesel_m3": KpiFormat("Idle diesel tank space, m³ a trip", ",.0f"),
    "idle_water_m3": KpiFormat("Idle water tank space, m³ a trip", ",.0f"),
    "fuel_m3": KpiFormat("Fuel, m³", ",.0f"),
    "co2_tonnes": KpiFormat("CO₂, t", ",.0f"),
    "so2_tonnes": KpiFormat("SO₂, t", ",.1f"),
    "charter_cost_usd": KpiFormat("Charter cost, US$", ",.0f"),
    "fuel_cost_usd": KpiFormat("Fuel cost, US$", ",.0f"),
    "total_cost_usd": KpiFormat("Total cost, US$", ",.0f"),
    "plan_changes_per_day": KpiFormat("Plan changes a day", ".1f"),
    "cancelled_trip_share": KpiFormat("Windows left unused", ".2%", maximum=1.0),
}
OPERATION_KPIS = {
    "trip_days": KpiFormat("Trip, days", ".2f"),
    "wait_days": KpiFormat("Wait offshore, days a call", ".3f"),
    "downtime_days": KpiFormat("Downtime, days a breakdown", ".2f"),
    "offshore_handling_hours": KpiFormat("Handling offshore, hours a call", ".2f"),
    "port_loading_hours": KpiFormat("At the berth, hours a trip", ".2f"),
    "water_m3_per_visit": KpiFormat("Water, m³ a delivery", ".1f"),
    "deck_units_per_trip": KpiFormat("Deck cargo, units a trip", ".1f"),
    "oiler_wait_days": KpiFormat("Oiler's wait offshore, days a call", ".3f"),
    "oiler_downtime_days": KpiFormat("Oiler's downtime, days a breakdown", ".2f"),
    "oiler_offshore_handling_hours": KpiFormat("Oiler's handling offshore, hours a call", ".2f"),
    "diesel_m3_per_visit": KpiFormat("Diesel, m³ a delivery", ".1f"),
}
"""The means by which the thesis validates its simulator (Table 3.3)."""
KPIS = RESULT_KPIS | OPERATION_KPIS


def compute_kpis(base: SupplyBase) -> Kpis:
    """The KPIs from the start of the measured period until now."""
    recorder = base.recorder
    days = max(0.0, base.env.now - recorder.start_hour) / 24
    kpis = {name: recorder.mean(name) for name in KPIS}
    kpis |= {name: recorder.totals[name] for name in ("diesel_stockouts", "water_stockouts")}
    kpis["plan_changes_per_day"] = recorder.totals["plan_changes"] / days if days else None
    return kpis | _service(base) | _fuel_and_costs(base, (base.fleet.vessels + base.fleet.oilers) * days)


def _service(base: SupplyBase) -> Kpis:
    """The service level of the deck orders that have fallen due, and the longest waits.

    An undelivered order counts as late once it is due, and its wait so far counts among the waits.
    """
    recorder, now = base.recorder, base.env.now
    recorder.count_due_orders(now)
    on_time, undelivered = recorder.counts["timely_deliveries"], base.undelivered.values()
    overdue = sum(recorder.start_hour <= order.due <= now for order in undelivered)
    due = on_time + recorder.counts["late_deliveries"] + overdue
    waits = recorder.lead_hours + Counter(int(now - order.placed) for order in undelivered)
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


def _fuel_and_costs(base: SupplyBase, vessel_days: float) -> Kpis:
    fuel, prices, hours = base.scenario.fuel, base.scenario.prices, base.recorder.hours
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
