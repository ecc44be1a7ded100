"""What needs a person's attention at a running base."""

import math
from collections import defaultdict
from collections.abc import Iterator

from replanner.reports.overlaps import overlap_warnings
from replanner.state import Sailing, Situation
from replanner.text.numbers import duration
from replanner.text.words import listed
from replanner.times import NEVER, format_time

_ORDERS_NAMED = 20
_TRIPS_NAMED = 10
_OVERSTAY_HOURS = 2.0


def warnings_of(situation: Situation) -> list[str]:
    in_port = (sailing.window for sailing in situation.under_way if sailing.course.departs > 0)
    return [
        *(warning for sailing in situation.under_way for warning in _about_voyage(sailing, situation)),
        *overlap_warnings([*in_port, *situation.windows.values()]),
        *_about_windows(situation),
        *_about_waiting_orders(situation),
    ]


def stranded_detail(sailing: Sailing) -> str:
    """Why some of its cargo has no arrival, and what will become of that."""
    vessel, trip = f"vessel {sailing.vessel}", f"trip {sailing.window.id}"
    breakdown = sailing.course.breakdown
    cause = (
        f"{vessel} broke down on {trip} at {format_time(breakdown.time)}"
        if breakdown
        else f"{vessel} has turned back on {trip}"
    )
    return f"{cause}; what it has not delivered is planned again once it is in port, or on order.returned"


def _about_voyage(sailing: Sailing, situation: Situation) -> Iterator[str]:
    trip, vessel, axis = sailing.window.id, sailing.vessel, situation.network.axis
    aboard = [item for item in sailing.cargo if item.order not in situation.ended_aboard]
    if stranded := [item.order for item in aboard if sailing.is_stranded(item)]:
        yield f"{stranded_detail(sailing)}: {listed(stranded, _ORDERS_NAMED)}"
    elif sailing.course.breakdown:
        yield f"vessel {vessel} broke down on trip {trip}, with nothing left to deliver"
    elif doubtful := [
        item.order
        for item in aboard
        if item.installation in sailing.route.stops and sailing.hour_of(item) is None
    ]:
        advice = "they will count as delivered, unless order.returned says otherwise"
        yield f"vessel {vessel} is back from trip {trip} too soon to have delivered {listed(doubtful, _ORDERS_NAMED)}: {advice}"
    if not sailing.route.stops:
        yield f"trip {trip} has begun on route {sailing.window.route}, which is not known, so neither are its arrivals"
    elif astray := [item.order for item in aboard if item.installation not in sailing.route.stops]:
        yield f"trip {trip} does not call where these orders aboard are to go: {listed(astray, _ORDERS_NAMED)}"
    overstay = sailing.course.departs - sailing.window.opens - sailing.window.berth_hours
    if sailing.assumed and overstay > _OVERSTAY_HOURS and not sailing.course.has_left:
        yield f"vessel {vessel} was still in port {duration(overstay)} after the window of trip {trip}, which it is assumed to sail"
    for begins, ends in situation.planned_outages.get(vessel, ()):
        if ends != NEVER and sailing.begins < axis.hour(begins) < sailing.ends < math.inf:
            late = duration(sailing.ends - axis.hour(begins))
            yield f"vessel {vessel} is back from trip {trip} {late} after its outage begins"


def _about_windows(situation: Situation) -> Iterator[str]:
    by_fault = defaultdict(list)
    for trip, fault in situation.unplannable.items():
        by_fault[fault].append(trip)
    for fault, trips in by_fault.items():
        yield f"{fault}, so these trips are not planned: {listed(trips, _TRIPS_NAMED)}"


def _about_waiting_orders(situation: Situation) -> Iterator[str]:
    by_installation = defaultdict(list)
    for order in situation.waiting_orders:
        by_installation[order.installation].append(order.order)
    for installation, orders in by_installation.items():
        yield f"installation {installation} is not known, so these orders wait: {listed(orders, _ORDERS_NAMED)}"
