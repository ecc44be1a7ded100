"""What is recorded of a published assignment when its trip begins."""

from datetime import datetime, timedelta
from typing import Any

from replanner.events import BerthAssumed
from replanner.model import Assignment, Itinerary, Route
from replanner.settings import Settings
from replanner.state.fold import State
from replanner.state.network.network import Network
from replanner.state.timetable.timetable import Timetable
from replanner.state.timetable.window import Window
from replanner.state.voyages.records import Recorder, registration_at
from replanner.times import NEVER, TimeAxis, after

_CONFIGURED_WITHIN = timedelta(milliseconds=1)
"""A new configuration is dated just after the round that first plans by it, in which a trip may start."""


def published_start(window: Window, itinerary: Itinerary | None, as_of: datetime) -> datetime:
    """When loading starts by a plan that was made at `as_of`."""
    return window.nearest_start(max(as_of, after(window.opens, itinerary.wait_hours if itinerary else 0.0)))


def assumption(
    state: State,
    settings: Settings,
    timetable: Timetable,
    window: Window,
    sent: Assignment,
    starts: datetime,
    began: datetime,
) -> BerthAssumed:
    """It has the legs' hours, so that no later change of the network or the vessel moves the voyage.

    `began` is `starts`, or sooner if a loading has been reported.
    """
    record = dict[str, Any]()
    if itinerary := sent.itinerary or (window.stops and Itinerary(window.stops)):
        version = timetable.networks.at(began + _CONFIGURED_WITHIN)
        network = Network(version, settings, TimeAxis(began), (), {})
        registration = registration_at(state, sent.vessel, began)
        recorder = Recorder(network, window.as_trip(network.axis), sent.vessel, registration)
        route, sailed = recorder.as_published(itinerary, timetable.pinned_stops(window.id, NEVER))
        record = _legs(window, route) | {"knots": sailed.knots, "queue_hours": sailed.queue_hours or None}
        record["starts"] = starts
    elif own_route := timetable.networks.at(began).route(window.route):
        record = _legs(window, own_route)
    cargo = tuple(order for order in sent.orders if not state.is_order_cancelled(order))
    return BerthAssumed(trip=window.id, vessel=sent.vessel, orders=cargo, opens=window.opens, **record)


def _legs(window: Window, route: Route) -> dict[str, Any]:
    return {"route": window.route or None, "stops": route.stops, "sail_hours": route.sail_hours}
