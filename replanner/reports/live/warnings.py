"""What needs a person's attention at a running base."""

import math
from collections import defaultdict
from collections.abc import Iterator

from replanner.model import Plan, Problem, Trip
from replanner.reports.plan_warnings import as_started, overlap_warnings, voyage_warnings
from replanner.state import Sailing, Situation
from replanner.text.numbers import duration
from replanner.text.words import listed
from replanner.times import format_time

_ORDERS_NAMED = 20
_TRIPS_NAMED = 10
_OVERSTAY_HOURS = 2.0
_ROUNDING_HOURS = 1 / 60
"""A voyage is often planned to be back just as the hire ends."""
_UNLESS_RETURNED = "unless order.returned comes, this cargo will count as delivered"


def warnings_of(situation: Situation, problem: Problem, plan: Plan) -> list[str]:
    in_port = (_as_begun(sailing) for sailing in situation.under_way if sailing.course.departs > 0)
    horizon_hours = situation.network.settings.planning.horizon_hours
    # An overlap that repeats every week need not be said for the weeks beyond the horizon.
    ahead = (
        as_started(trip, problem, plan)
        for trip in situation.windows.values()
        if trip.opens <= horizon_hours or situation.timetable[trip.id].stated.type != "berth.repeated"
    )
    return [
        *(warning for sailing in situation.under_way for warning in _about_cargo(sailing, situation)),
        *(warning for sailing in situation.under_way for warning in _about_vessel(sailing, situation)),
        *overlap_warnings([*in_port, *ahead]),
        *voyage_warnings(problem, plan),
        *_about_windows(situation),
        *_about_waiting_orders(situation),
        *_about_network(situation),
    ]


def stranded_detail(sailing: Sailing, installation: str) -> str:
    """Why the cargo for an installation has no arrival, and what will become of it."""
    vessel, trip = f"vessel {sailing.vessel}", f"trip {sailing.window.id}"
    if math.isfinite(sailing.course.calls[installation].arrives):
        cause = f"{installation} is closed for as long as {vessel} can be there on {trip}"
    elif breakdown := sailing.course.breakdown:
        cause = f"{vessel} broke down on {trip} at {format_time(breakdown.time)}"
    else:
        cause = f"{vessel} has turned back on {trip}"
    return f"{cause}; what it has not delivered is planned again once it is in port, or on order.returned"


def _as_begun(sailing: Sailing) -> Trip:
    window = sailing.window
    return window.starting_at(min(max(sailing.starts, window.opens), window.last_start))


def _about_cargo(sailing: Sailing, situation: Situation) -> Iterator[str]:
    trip, vessel = f"trip {sailing.window.id}", f"vessel {sailing.vessel}"
    by_cause = defaultdict(list)
    for item in sorted(sailing.cargo, key=lambda item: (len(item.order), item.order)):
        if item.order in situation.ended_aboard or sailing.hour_of(item) is not None:
            continue
        if sailing.is_stranded(item):
            cause = stranded_detail(sailing, item.installation)
        elif item.installation in sailing.route.stops:
            cause = f"{vessel} is back from {trip} too soon to have made every call; {_UNLESS_RETURNED}"
        elif sailing.route.stops:
            cause = f"{trip} does not call at {item.installation}; {_UNLESS_RETURNED}"
        elif not sailing.window.route:
            cause = f"{trip} has begun with no stops that are known; {_UNLESS_RETURNED}"
        else:
            cause = (
                f"{trip} has begun on route {sailing.window.route}, which is not known; {_UNLESS_RETURNED}"
            )
        by_cause[cause].append(item.order)
    yield from (f"{cause}: {listed(orders, _ORDERS_NAMED)}" for cause, orders in by_cause.items())
    if sailing.course.breakdown and not by_cause:
        yield f"{vessel} broke down on {trip}, with nothing left to deliver"


def _about_vessel(sailing: Sailing, situation: Situation) -> Iterator[str]:
    trip, vessel, hour = f"trip {sailing.window.id}", f"vessel {sailing.vessel}", situation.network.axis.hour
    overstay = sailing.course.departs - _as_begun(sailing).opens - sailing.window.berth_hours
    if sailing.assumed and overstay > _OVERSTAY_HOURS and not sailing.course.has_left:
        yield f"{vessel} was still in port {duration(overstay)} after the window of {trip} closed"
    said = situation.vessel_reports.get(sailing.vessel)
    for begins, _ in said.planned_outages if said else ():
        if said and begins != said.withdrawn and sailing.begins < hour(begins) < sailing.ends < math.inf:
            late = duration(sailing.ends - hour(begins))
            yield f"{vessel} is back from {trip} {late} after its outage begins"
    hired = situation.vessels.get(sailing.vessel)
    if hired and hired.hired_until + _ROUNDING_HOURS < sailing.ends < math.inf:
        yield f"{vessel} is back from {trip} {duration(sailing.ends - hired.hired_until)} after its hire ends"


def _about_windows(situation: Situation) -> Iterator[str]:
    by_fault = defaultdict(list)
    for trip, fault in situation.unplannable.items():
        by_fault[fault].append(trip)
    for fault, trips in by_fault.items():
        yield f"{fault}, so these trips are not planned: {listed(trips, _TRIPS_NAMED)}"


def _about_network(situation: Situation) -> Iterator[str]:
    version = situation.network.version
    for installation in sorted(version.withdrawn_installations):
        if calling := [name for name, route in version.routes.items() if installation in route.stops]:
            routes = listed(calling, _TRIPS_NAMED)
            yield f"installation {installation} is withdrawn, but is still a stop of {routes}"
    for berth in sorted(situation.closed_berths - {window.berth for window in situation.timetable.values()}):
        yield f"berth {berth} is closed, but no window names such a berth"


def _about_waiting_orders(situation: Situation) -> Iterator[str]:
    by_installation = defaultdict(list)
    for order in situation.waiting_orders:
        by_installation[order.installation].append(order.order)
    for name, orders in by_installation.items():
        yield f"installation {name} is not known, so these orders wait: {listed(orders, _ORDERS_NAMED)}"
