"""Finds the later-dated event that stands against a new one."""

from collections.abc import Iterable
from itertools import takewhile

from replanner.events import Event
from replanner.state.fold import LOADINGS, SCHEDULINGS, State
from replanner.state.subjects import subject_of
from replanner.state.voyages.vessel_reports import is_outage, is_port_eta
from replanner.times import format_time


def outranking(event: Event, state: State) -> Event | None:
    """The latest event that says the same thing as `event` and outranks it, if there is one."""
    events = state.about(*subject_of(event))
    if events and events[-1][:3] > event[:3] and (fact := _fact(event)) is not None:
        later: Iterable[Event] = takewhile(lambda each: each.rank > event.rank, reversed(events))
        for each in later:
            if _fact(each) == fact and _replaces(each, event):
                return each
    if event.type in ("vessel.eta", "vessel.unavailable") and _fact(event) == "eta":
        return _later_loading(event, state) if state.latest_time and event.time < state.latest_time else None
    return None


def superseded_reason(event: Event, state: State) -> str | None:
    """Why an event that has been applied changes nothing, if that is because of another event."""
    if state.retracted and (event.source, event.id) in state.retracted:
        return "it has been retracted"
    if (later := outranking(event, state)) is None:
        return None
    why = "which is later" if later.time > event.time else "which has the same time and sorts later"
    return (
        f"the {later.type} event {later.id!r} from {later.source!r}, dated {format_time(later.time)}, {why}, "
        "stands: retract it, or send this with a later time"
    )


def _later_loading(report: Event, state: State) -> Event | None:
    events = (event for events in state.subjects["trip"].values() for event in events)
    loadings = (
        event for event in events if event.type in LOADINGS and event.data.vessel == report.data.vessel
    )
    return max(
        (event for event in loadings if event.rank > report.rank), key=lambda event: event.rank, default=None
    )


def _fact(event: Event) -> object:
    """What an event states about its subject. None if such events add up, and none replaces another."""
    data = event.data
    match event.type:
        case "order.delivered":
            return "order" if data.quantity is None else None
        case "order.placed" | "order.cancelled":
            return "order"
        case "vessel.registered" | "vessel.withdrawn":
            return "fleet"
        case "vessel.eta" | "vessel.unavailable":
            planned = is_outage(event) and data.from_ and data.from_ > event.time
            return (
                data.from_
                if planned
                else "eta"
                if is_outage(event) or is_port_eta(event)
                else data.installation
            )
        case kind if kind in (*SCHEDULINGS, "berth.cancelled", *LOADINGS):
            return kind in LOADINGS, data.trip
        case "berth.closed" | "installation.closed":
            return data.from_
        case "vessel.arrived" | "vessel.departed" | "vessel.position" | "order.returned" | "event.retracted":
            return None
    return "all"


def _replaces(later: Event, event: Event) -> bool:
    if later.type == "plan.unpinned":
        return bool(later.data == event.data)
    if later.type == "plan.pinned" and event.type == "plan.pinned":
        is_alike = (later.data.stops is None) == (event.data.stops is None)
        return bool(later.data.order or (is_alike and later.data.trip == event.data.trip))
    if later.type == event.type == "installation.registered":
        return bool(later.data.stated_settings().keys() >= event.data.stated_settings().keys())
    if later.type in LOADINGS:
        return all(
            vars(later.data)[key] is not None or vars(event.data)[key] is None for key in ("orders", "stops")
        )
    return True
