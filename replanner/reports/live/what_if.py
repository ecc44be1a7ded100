"""The answer to a what-if, as JSON."""

from typing import Any, cast

from replanner.model import Plan
from replanner.reports.document import voyage_figures
from replanner.reports.live.document import rolling_document
from replanner.reports.live.live_json import Figures, WhatIf
from replanner.rolling import Comparison


def what_if_document(comparison: Comparison) -> WhatIf:
    before, after, supposed, warnings = comparison
    document = rolling_document(after.prepared, after.plan, supposed)
    document["warnings"][:0] = warnings
    old, new = _figures(before.plan), _figures(after.plan)
    return {
        "as_of": document["as_of"],
        "before": cast(Figures, old),
        "after": cast(Figures, new),
        "difference": cast(Figures, {name: round(new[name] - old[name], 6) for name in old}),
        "changes": document["changes"],
        "plan": document,
    }


def _figures(plan: Plan) -> dict[str, Any]:
    return {
        "cost": round(plan.cost, 6),
        **voyage_figures(plan.miles, plan.fuel_tonnes, plan.voyage_cost),
        "service_level": round(plan.service_level, 6),
        "planned": sum(len(trip.orders) for trip in plan.trips.values()),
        "unplanned": len(plan.unplanned),
        "late": len(plan.late),
    }
