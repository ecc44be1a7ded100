"""Converts a problem to the configuration and the events that would give a daemon the same problem."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from typing import Any

from replanner.events import TOPICS, Event, VesselEta, event_from
from replanner.model import Problem
from replanner.settings import PlanningSettings
from replanner.tables.facts.message import Fact, FactType
from replanner.times import TimeAxis


def settings_of(problem: Problem) -> dict[str, Any]:
    """The problem's products, routes and limits as a configuration, whose horizon includes every trip."""
    last_window = max((trip.opens for trip in problem.trips.values()), default=0.0)
    planning: dict[str, Any] = {"clock": "events", "horizon_hours": horizon_to(last_window)}
    if limits := [vessel.max_trips for vessel in problem.vessels.values() if vessel.max_trips is not None]:
        planning["max_trips_per_vessel"] = min(limits)
    if problem.turnaround_hours:
        planning["turnaround_hours"] = problem.turnaround_hours
    served = {stop for route in problem.routes.values() for stop in route.stops}
    unserved = {order.installation for order in problem.orders.values()} - served
    installations: dict[str, Any] = {name: {} for name in sorted(unserved)} | {
        name: {"offshore_hours_per_unit": dict(installation.offshore_hours_per_unit)}
        for name, installation in problem.installations.items()
    }
    return {
        "products": {name: _stated(asdict(product)) for name, product in problem.products.items()},
        **({"installations": installations} if installations else {}),
        "routes": {
            name: {"stops": own.stops, "sail_hours": own.sail_hours} for name, own in problem.routes.items()
        },
        "planning": planning,
    }


def horizon_to(last_window_hours: float) -> int:
    """The hours of a horizon that includes the last window, and is no shorter than the default."""
    return max(round(PlanningSettings().horizon_hours), math.floor(last_window_hours) + 1)


def events_of(problem: Problem, start: datetime) -> list[Event]:
    """The events that state the problem. `start` is its hour 0, and the time of every event."""
    return [fact.at(start) for fact in _entities(problem, start)]


def facts_of(problem: Problem, start: datetime) -> Iterator[Fact]:
    """The problem as a table would state it, with each vessel's ETA as a separate fact."""
    for fact in _entities(problem, start):
        if fact.type == "vessel.registered":
            yield fact._replace(data=fact.data.model_copy(update={"eta": None}))
            yield Fact(fact.where, "vessel.eta", VesselEta(vessel=fact.data.vessel, eta=fact.data.eta))
        else:
            yield fact


def _entities(problem: Problem, start: datetime) -> Iterator[Fact]:
    for kind, data in _fields(problem, TimeAxis(start)):
        event = event_from({"id": "-", "type": kind, "time": start, "data": data}, TOPICS)
        yield Fact(f"{kind.partition('.')[0]} {event.key!r}", kind, event.data)


def _fields(problem: Problem, axis: TimeAxis) -> Iterator[tuple[FactType, dict[str, Any]]]:
    for vessel in problem.vessels.values():
        fields = {"capacity": dict(vessel.capacity), "eta": axis.time(vessel.eta)}
        yield "vessel.registered", {"vessel": vessel.id, **fields}
    for trip in problem.trips.values():
        window = {"opens": axis.time(trip.opens), "hours": trip.berth_hours, "berth": trip.berth}
        yield "berth.scheduled", {"trip": trip.id, "route": trip.route, **window}
    for order in problem.orders.values():
        placed = asdict(order) | {
            "due": axis.time(order.due),
            "ready": axis.time(order.ready) if math.isfinite(order.ready) else None,
            "backload": order.backload or None,
        }
        placed["order"] = placed.pop("id")
        yield "order.placed", placed


def _stated(fields: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in fields.items() if value is not None}
