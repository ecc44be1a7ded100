"""A plan as JSON. `solve --json` and the daemon share its form, which `plan_json` defines."""

import math
from collections.abc import Callable, Iterable

from replanner.model import Order, Plan, PlannedTrip, Problem, Trip, Vessel, Voyage, trips_by_order
from replanner.reports.explanations import explain
from replanner.reports.overlaps import overlap_warnings
from replanner.reports.plan_json import (
    LateEntry,
    Moment,
    OrderEntry,
    PlanDocument,
    ReasonCode,
    TripEntry,
    VesselEntry,
)

WriteTime = Callable[[float], Moment]


def _in_hours(hour: float) -> float:
    return round(hour, 6)


def plan_document(problem: Problem, plan: Plan, time: WriteTime = _in_hours) -> PlanDocument:
    """`time` writes an hour of the problem, whose hour 0 is now."""
    reasons, trip_of = explain(problem, plan), trips_by_order(plan.allocation)
    return {
        "cost": round(plan.cost, 6),
        "surcharges": {name: round(amount, 6) for name, amount in plan.surcharges.items()},
        "bound": None if plan.bound is None else round(plan.bound, 6),
        "gap": None if plan.gap is None else round(plan.gap, 6),
        "service_level": round(plan.service_level, 6),
        "trips": [_scheduled(problem, trip, plan.trips.get(trip.id), time) for trip in problem.schedule],
        "vessels": [vessel_entry(vessel, time) for vessel in problem.vessels.values()],
        "orders": {name: order_entry(order, time) for name, order in problem.orders.items()},
        "unplanned": [
            {"order": name, "reason": reasons[name].code, "detail": reasons[name].detail}
            for name in plan.unplanned
        ],
        "late": [
            _late_entry(
                problem,
                problem.orders[name],
                plan.trips[trip_of[name]],
                reasons[name].code,
                reasons[name].detail,
            )
            for name in plan.late
        ],
        "warnings": list(overlap_warnings(problem.schedule)),
    }


def _idle_entry(trip: Trip, time: WriteTime) -> TripEntry:
    return {
        "trip": trip.id,
        "route": trip.route,
        "berth": trip.berth,
        "opens": time(trip.opens),
        "closes": time(trip.opens + trip.berth_hours),
        "status": "idle",
        "frozen": False,
        "assumed": False,
        "vessel": None,
        "orders": [],
        "departs": None,
        "returns": None,
        "stops": [],
        "fill": {},
    }


def trip_entry(trip: Trip, sailed: PlannedTrip, voyage: Voyage, vessel: Vessel, time: WriteTime) -> TripEntry:
    loads = {product: round(voyage.peak_load(product), 6) for product in voyage.outbound}
    return _idle_entry(trip, time) | {
        "status": "planned",
        "vessel": sailed.vessel,
        "orders": _naturally_sorted(sailed.orders),
        "departs": time(sailed.departs),
        "returns": time(sailed.returns) if math.isfinite(sailed.returns) else None,
        "stops": [
            {"installation": stop, "arrives": time(hour), "leaves": time(sailed.leaves[stop])}
            for stop, hour in sailed.arrivals.items()
        ],
        "fill": {
            product: {"load": load, "capacity": vessel.capacity.get(product, 0.0)}
            for product, load in loads.items()
            if load or vessel.capacity.get(product)
        },
    }


def vessel_entry(vessel: Vessel, time: WriteTime) -> VesselEntry:
    available = time(vessel.eta) if math.isfinite(vessel.eta) else None
    return {"vessel": vessel.id, "capacity": dict(vessel.capacity), "available": available}


def order_entry(order: Order, time: WriteTime) -> OrderEntry:
    entry: OrderEntry = {
        "installation": order.installation,
        "product": order.product,
        "quantity": order.quantity,
        "due": time(order.due),
    }
    if math.isfinite(order.ready):
        entry["ready"] = time(order.ready)
    if order.backload:
        entry["backload"] = True
    return entry


def _late_entry(
    problem: Problem, order: Order, trip: PlannedTrip, reason: ReasonCode, detail: str
) -> LateEntry:
    hours_late = round(trip.delivery_of(order, problem) - order.due, 4)
    return {
        "order": order.id,
        "trip": trip.trip,
        "hours_late": hours_late,
        "reason": reason,
        "detail": detail,
    }


def _scheduled(problem: Problem, trip: Trip, planned: PlannedTrip | None, time: WriteTime) -> TripEntry:
    if planned is None:
        return _idle_entry(trip, time)
    voyage = Voyage(problem, trip, map(problem.orders.__getitem__, planned.orders))
    return trip_entry(trip, planned, voyage, problem.vessels[planned.vessel], time)


def _naturally_sorted(names: Iterable[str]) -> list[str]:
    """A9 before A10. The same cargo must always read the same, or it would look like a change."""
    return sorted(names, key=lambda name: (len(name), name))
