"""A problem as the configuration and the events that would bring a daemon to it."""

import hashlib
import math
from collections.abc import Iterator
from dataclasses import asdict
from datetime import datetime
from typing import Any

from replanner.problem import Problem
from replanner.rolling.decoding import event_from
from replanner.rolling.events import TOPICS, Event, encode
from replanner.rolling.settings import PlanningSettings
from replanner.rolling.times import Axis

SOURCE = "psvplan/events"


def settings_of(problem: Problem) -> dict[str, Any]:
    """Its products, routes and limits, with a horizon that takes in every trip."""
    last_window = max((trip.opens for trip in problem.trips.values()), default=0.0)
    horizon_hours = max(round(PlanningSettings().horizon_hours), math.floor(last_window) + 1)
    planning: dict[str, Any] = {"clock": "events", "horizon_hours": horizon_hours}
    if limits := [vessel.max_trips for vessel in problem.vessels.values() if vessel.max_trips is not None]:
        planning["max_trips_per_vessel"] = min(limits)
    if problem.turnaround_hours:
        planning["turnaround_hours"] = problem.turnaround_hours
    unserved = {order.installation for order in problem.orders.values()}.difference(
        *(route.stops for route in problem.routes.values())
    )
    installations: dict[str, Any] = {name: {} for name in sorted(unserved)} | {
        name: {"offshore_hours_per_unit": dict(installation.offshore_hours_per_unit)}
        for name, installation in problem.installations.items()
    }
    return {
        "products": {name: asdict(product) for name, product in problem.products.items()},
        **({"installations": installations} if installations else {}),
        "routes": {name: asdict(route) for name, route in problem.routes.items()},
        "planning": planning,
    }


def events_of(problem: Problem, start: datetime) -> list[Event]:
    """`start` is hour 0 of the problem, and the time of every event."""
    events = []
    for kind, data in _facts(problem, Axis(start)):
        event = event_from({"id": "-", "source": SOURCE, "type": kind, "time": start, "data": data}, TOPICS)
        # The id follows from the content: the same folder sent again is a repeat, and an edited one is not.
        events.append(event._replace(id=hashlib.sha256(encode(event).encode()).hexdigest()[:20]))
    return events


def _facts(problem: Problem, axis: Axis) -> Iterator[tuple[str, dict[str, Any]]]:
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
