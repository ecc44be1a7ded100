"""A plan as JSON. `solve --json` and the daemon share its form, which `plan_json` defines."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping

from replanner.model import (
    CO2_PER_FUEL_TONNE,
    Order,
    Plan,
    PlannedTrip,
    Problem,
    Trip,
    Vessel,
    Voyage,
    trips_by_order,
)
from replanner.reports.explanations import explain
from replanner.reports.plan_json import (
    Fill,
    LateEntry,
    Moment,
    OrderEntry,
    PlanDocument,
    ReasonCode,
    StopEntry,
    TripEntry,
    VesselEntry,
    VoyageFigures,
)
from replanner.reports.plan_warnings import as_started, overlap_warnings, voyage_warnings

WriteTime = Callable[[float], Moment]


def _in_hours(hour: float) -> float:
    return round(hour, 6)


def plan_document(
    problem: Problem,
    plan: Plan,
    time: WriteTime = _in_hours,
    port: str | None = None,
    later_trips: Mapping[str, str] | None = None,
) -> PlanDocument:
    """`time` writes an hour of the problem, whose hour 0 is now. `port` is the port's name.

    `later_trips` is as for `explain`.
    """
    reasons, trip_of = explain(problem, plan, later_trips), trips_by_order(plan.allocation)
    return {
        "cost": round(plan.cost, 6),
        **voyage_figures(plan.miles, plan.fuel_tonnes, plan.voyage_cost),
        "surcharges": {name: round(amount, 6) for name, amount in plan.surcharges.items()},
        "bound": None if plan.bound is None else round(plan.bound, 6),
        "gap": None if plan.gap is None else round(plan.gap, 6),
        "service_level": round(plan.service_level, 6),
        "itineraries": problem.itineraries,
        "plans_voyages": problem.plans_voyages,
        "trips": [
            _scheduled(problem, trip, plan.trips.get(trip.id), port, time) for trip in problem.schedule
        ],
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
        "warnings": [
            *overlap_warnings(as_started(trip, problem, plan) for trip in problem.schedule),
            *voyage_warnings(problem, plan),
        ],
    }


def voyage_figures(miles: float, fuel_tonnes: float, voyage_cost: float) -> VoyageFigures:
    return {
        "miles": round(miles, 6),
        "fuel_tonnes": round(fuel_tonnes, 6),
        "co2_tonnes": round(CO2_PER_FUEL_TONNE * fuel_tonnes, 6),
        "voyage_cost": round(voyage_cost, 6),
    }


def add_figures(entry: VoyageFigures, miles: float, fuel_tonnes: float, voyage_cost: float) -> None:
    entry.update(voyage_figures(miles, fuel_tonnes, voyage_cost))


def idle_entry(trip: Trip, port: str | None, time: WriteTime) -> TripEntry:
    entry: TripEntry = {
        "trip": trip.id,
        "route": trip.route,
        "port": port,
        "berth": trip.berth,
        "opens": time(trip.opens),
        "closes": time(trip.opens + trip.berth_hours),
        "status": "idle",
        "frozen": False,
        "assumed": False,
        "vessel": None,
        "orders": [],
        "starts": None,
        "departs": None,
        "returns": None,
        "stops": [],
        "return_knots": None,
        "miles": 0.0,
        "fuel_tonnes": 0.0,
        "co2_tonnes": 0.0,
        "voyage_cost": 0.0,
        "fill": {},
    }
    if trip.stops is not None:
        entry["own_stops"] = list(trip.stops)
    if trip.may_wait_hours:
        entry["may_wait_hours"] = trip.may_wait_hours
    return entry


def fill_of(voyage: Voyage, vessel: Vessel) -> dict[str, Fill]:
    loads = {product: round(voyage.peak_load(product), 6) for product in voyage.outbound}
    return {
        product: {"load": load, "capacity": vessel.capacity.get(product, 0.0)}
        for product, load in loads.items()
        if load or vessel.capacity.get(product)
    }


def vessel_entry(vessel: Vessel, time: WriteTime) -> VesselEntry:
    available = time(vessel.eta) if math.isfinite(vessel.eta) else None
    entry: VesselEntry = {"vessel": vessel.id, "capacity": dict(vessel.capacity), "available": available}
    if vessel.knots is not None:
        entry["knots"] = vessel.knots
    if vessel.min_knots is not None:
        entry["min_knots"] = vessel.min_knots
    if vessel.max_knots is not None:
        entry["max_knots"] = vessel.max_knots
    if math.isfinite(vessel.hired_until):
        entry["hired_until"] = time(vessel.hired_until)
    return entry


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


def _scheduled(
    problem: Problem, trip: Trip, planned: PlannedTrip | None, port: str | None, time: WriteTime
) -> TripEntry:
    entry = idle_entry(trip, port, time)
    if planned is None:
        return entry
    voyage = Voyage.of(problem, trip.id, planned.assignment)
    if wait_hours := precisely(voyage.itinerary.wait_hours):
        entry["wait_hours"] = wait_hours
    add_figures(entry, planned.miles, planned.fuel_tonnes, planned.voyage_cost)
    return entry | {
        "status": "planned",
        "vessel": planned.vessel,
        "orders": naturally_sorted(planned.orders),
        "starts": time(voyage.starts),
        "departs": time(planned.departs),
        "returns": time(planned.returns) if math.isfinite(planned.returns) else None,
        "stops": list(_stops(planned, time)),
        "return_knots": precisely(planned.knots[-1]),
        "fill": fill_of(voyage, voyage.vessel),
    }


def _stops(planned: PlannedTrip, time: WriteTime) -> Iterator[StopEntry]:
    queue_hours = planned.itinerary.queue_hours if planned.itinerary else ()
    for position, (stop, arrives) in enumerate(planned.arrivals.items()):
        entry: StopEntry = {
            "installation": stop,
            "arrives": time(arrives),
            "leaves": time(planned.leaves[stop]),
            "knots": precisely(planned.knots[position]),
        }
        if queue_hours and (hours := precisely(queue_hours[position])):
            entry["queue_hours"] = hours
        yield entry


def precisely(number: float) -> float:
    """For a speed or a wait. A voyage that just meets a deadline must still do so when it is read back."""
    return round(number, 10)


def naturally_sorted(names: Iterable[str]) -> list[str]:
    """A9 before A10. The same cargo must always read the same, or it would look like a change."""
    return sorted(names, key=lambda name: (len(name), name))
