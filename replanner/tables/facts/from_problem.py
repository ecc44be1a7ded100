"""Converts a problem to the configuration and the events that would give a daemon the same problem."""

import math
from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from typing import Any

from replanner.errors import InputError
from replanner.events import TOPICS, Event, VesselEta, event_from
from replanner.model import Problem
from replanner.settings import PlanningSettings
from replanner.tables.facts.message import Fact, FactType
from replanner.times import TimeAxis

_VESSEL_TERMS = (
    "knots",
    "min_knots",
    "max_knots",
    "sailing_fuel",
    "working_fuel",
    "waiting_fuel",
    "hire_per_day",
)


def settings_of(problem: Problem) -> dict[str, Any]:
    """The problem's products, routes and limits as a configuration, whose horizon includes every trip."""
    if problem.stop_order or any(trip.stops_pinned for trip in problem.trips.values()):
        raise InputError("tables cannot state stops that are pinned or frozen")
    last_window = max((trip.opens for trip in problem.trips.values()), default=0.0)
    planning: dict[str, Any] = {"clock": "events", "horizon_hours": horizon_to(last_window)}
    if limits := [vessel.max_trips for vessel in problem.vessels.values() if vessel.max_trips is not None]:
        planning["max_trips_per_vessel"] = min(limits)
    for key in ("turnaround_hours", "on_time", "itineraries", "speed_knots"):
        if getattr(problem, key) != PlanningSettings.model_fields[key].default:
            planning[key] = getattr(problem, key)
    installations = _installations(problem)
    return {
        "products": {name: _stated(asdict(product)) for name, product in problem.products.items()},
        **({"installations": installations} if installations else {}),
        "routes": {
            name: _stated({"stops": own.stops, "sail_hours": None if own.from_positions else own.sail_hours})
            for name, own in problem.routes.items()
        },
        **({"ports": {"port": {"position": problem.port}}} if problem.port else {}),
        **({"prices": {"fuel_per_tonne": problem.fuel_per_tonne}} if problem.fuel_per_tonne else {}),
        "planning": planning,
    }


def _installations(problem: Problem) -> dict[str, Any]:
    """Those that the routes do not name, or that differ from the default."""
    served = {stop for route in problem.routes.values() for stop in route.stops}
    named = {order.installation for order in problem.orders.values()}
    named.update(*(trip.stops or () for trip in problem.trips.values()))
    sections = {}
    for name in dict.fromkeys([*sorted(named - served), *problem.installations, *problem.positions]):
        own = problem.installation(name)
        rates = dict(own.offshore_hours_per_unit) if name in problem.installations else None
        fields = {"position": problem.positions.get(name), "call_hours": own.call_hours or None}
        sections[name] = _stated({"offshore_hours_per_unit": rates, **fields})
    return sections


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
        terms = {key: getattr(vessel, key) or None for key in _VESSEL_TERMS}
        hired_until = axis.time(vessel.hired_until) if math.isfinite(vessel.hired_until) else None
        yield "vessel.registered", {"vessel": vessel.id, **fields, **terms, "hired_until": hired_until}
    for trip in problem.trips.values():
        window = {"opens": axis.time(trip.opens), "hours": trip.berth_hours, "berth": trip.berth}
        own = {
            "route": trip.route or None,
            "stops": trip.stops,
            "may_wait_hours": trip.may_wait_hours or None,
        }
        yield "berth.scheduled", {"trip": trip.id, **own, **window}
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
