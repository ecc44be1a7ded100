"""The daemon's plan document: that of `solve`, with dates, trips under way, pins and changes."""

from collections.abc import Sequence
from functools import cache

from replanner.events import Event, Pin
from replanner.model import Assignment, Itinerary, Plan, Trip
from replanner.reports.document import WriteTime, plan_document, precisely, vessel_entry
from replanner.reports.live.changes import changes_since
from replanner.reports.live.live_json import Fallback, PinEntry, PublishedPlan, RiskEntry, RollingPlan
from replanner.reports.live.under_way import add_under_way, port_name
from replanner.reports.live.warnings import warnings_of
from replanner.reports.plan_json import TripEntry
from replanner.rolling import ProblemNames, Published, ReplanInput, is_frozen, planned_start
from replanner.times import format_time, parse_time


def daemon_document(
    prepared: ReplanInput,
    plan: Plan,
    events_applied: int,
    prompts: Sequence[Event] = (),
    risk: RiskEntry | None = None,
    fallback: Fallback | None = None,
) -> PublishedPlan:
    return {
        "version": prepared.previous.version + 1,
        "events_applied": events_applied,
        **rolling_document(prepared, plan, prompts),
        "risk": risk,
        "fallback": fallback,
    }


def rolling_document(prepared: ReplanInput, plan: Plan, prompts: Sequence[Event]) -> RollingPlan:
    """`prompts` are the events that have come since the plan before, in their order of arrival."""
    situation, planning = prepared.situation, prepared.planning
    time = cache(situation.network.axis.text)
    document = plan_document(
        prepared.problem, plan, time, port_name(situation.network.settings), prepared.later_trips
    )
    published = prepared.as_published(plan)
    for entry in document["trips"]:
        window, assigned = situation.windows[entry["trip"]], published.get(entry["trip"])
        entry["frozen"] = assigned is not None and is_frozen(planned_start(window, assigned), planning)
        if prepared.problem.trips[window.id].opens != window.opens:
            _as_scheduled(entry, window, prepared.problem.trips[window.id].opens, time)
    add_under_way(document, situation, time)
    aboard = (placed for sailing in situation.under_way for placed in sailing.cargo)
    for placed in (*situation.backlog.values(), *aboard):
        if placed.priority:
            document["orders"][placed.order]["priority"] = placed.priority
    return {
        "as_of": format_time(prepared.now),
        "frozen_until": time(planning.freeze_hours),
        "horizon_until": time(planning.horizon_hours),
        **document,
        "vessels": [vessel_entry(vessel, time) for vessel in situation.vessels.values()],
        "warnings": warnings_of(situation, prepared.problem, plan),
        "pins": [_pin_entry(pin, fault) for pin, fault in prepared.pins.items()],
        **changes_since(prepared, plan, prompts),
        "waiting_events": prepared.waiting_events,
        "risk": None,
    }


def _as_scheduled(entry: TripEntry, window: Trip, starts: float, time: WriteTime) -> None:
    """The problem has only what is left of a window that waits for a late vessel."""
    entry.update({"opens": time(window.opens), "closes": time(window.opens + window.berth_hours)})
    if entry["vessel"] is not None:
        entry["wait_hours"] = precisely(starts - window.opens)
    if window.may_wait_hours:
        entry["may_wait_hours"] = window.may_wait_hours


def _pin_entry(pin: Pin, fault: str | None) -> PinEntry:
    return {
        "trip": pin.trip,
        "order": pin.order,
        "vessel": pin.vessel,
        "stops": None if pin.stops is None else list(pin.stops),
        "holds": not fault,
        "detail": fault,
    }


def published_from(document: PublishedPlan) -> Published:
    """What the next round needs of a stored plan. One that an earlier release stored has no itineraries."""
    planned, under_way = {}, {}
    for trip in document["trips"]:
        if trip["vessel"] is None:
            continue
        assigned = Assignment(trip["vessel"], tuple(trip["orders"]))
        if trip["status"] != "planned":
            under_way[trip["trip"]] = assigned
        else:
            itinerary = _itinerary(trip) if document.get("plans_voyages") else None
            planned[trip["trip"]] = assigned._replace(itinerary=itinerary)
    known = ProblemNames(
        frozenset(document["orders"]),
        frozenset(vessel["vessel"] for vessel in document["vessels"]),
        frozenset(trip["trip"] for trip in document["trips"]),
    )
    return Published(document["version"], planned, under_way, known, as_of=parse_time(document["as_of"]))


def _itinerary(trip: TripEntry) -> Itinerary:
    stops, home = trip["stops"], trip["return_knots"]
    queue_hours = tuple(stop.get("queue_hours", 0.0) for stop in stops)
    return Itinerary(
        tuple(stop["installation"] for stop in stops),
        () if home is None else (*(stop["knots"] for stop in stops), home),
        queue_hours if any(queue_hours) else (),
        trip.get("wait_hours", 0.0),
    )
