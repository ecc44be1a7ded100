"""The events that the planner raises itself: the configuration, assumed sailings, and orders for tanks."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from replanner.events import OWN_SOURCE, Event, Retraction, own_id
from replanner.model import Assignment
from replanner.rolling.published import Published
from replanner.settings import Settings
from replanner.state import (
    LOADINGS,
    NETWORK_KINDS,
    NetworkHistory,
    Situation,
    State,
    Tanks,
    Timetable,
    Window,
    assumption,
    configuration_events,
    itinerary_of,
    published_start,
)

_CLOCK_JITTER = timedelta(minutes=1)


class Raised(NamedTuple):
    events: list[Event]
    state: State
    """With those events."""
    situation: Situation | None
    """Of that state, if it had to be worked out."""


def own_events(state: State, settings: Settings, published: Published, now: datetime) -> list[Event]:
    """Those due by `now` that `state` lacks."""
    return raise_own_events(state, settings, published, now).events


def raise_own_events(state: State, settings: Settings, published: Published, now: datetime) -> Raised:
    """Each step sees what the steps before it have raised. `state` is left as it is."""
    events: list[Event] = []

    def add(raised: Iterable[Event]) -> None:
        nonlocal state
        if new := [event for event in raised if (event.source, event.id) not in state.known]:
            events.extend(new)
            state = state.with_events(new)

    add(_made_too_early(state, published, now))
    add(configuration_events(state, settings, now))
    add(_assumed_sailings(state, settings, published, now))
    add((tanks := Tanks(state, settings, now)).orders())
    return Raised(events, state, tanks.situation and tanks.situation.with_orders_of(state))


def with_own_events(state: State, settings: Settings, published: Published, now: datetime) -> State:
    """A copy of the state as a round at `now` would find it."""
    return state.with_events(own_events(state, settings, published, now))


def with_trips_taken_back(published: Published, state: State) -> Published:
    """`published`, with the assignments that it lacks only because the clock was ahead when it was made."""
    taken_back = {
        event.data.trip: Assignment(event.data.vessel, event.data.orders, itinerary_of(event.data))
        for event in state.retracted.values()
        if event.type == "berth.assumed" and (OWN_SOURCE, _retraction_id(event, published)) in state.known
    }
    return replace(published, allocation=taken_back | dict(published.allocation)) if taken_back else published


def _made_too_early(state: State, published: Published, now: datetime) -> Iterator[Event]:
    """Retracts what was raised while the clock was ahead. It is raised again when its time comes."""
    for kind in ("trip", *NETWORK_KINDS):
        for event in (event for events in state.subjects[kind].values() for event in events if event.own):
            is_unopened = event.type == "berth.assumed" and now <= event.data.start < event.time
            if is_unopened or (kind != "trip" and event.time > now + _CLOCK_JITTER):
                data = Retraction(source=OWN_SOURCE, id=event.id)
                yield Event(now, OWN_SOURCE, _retraction_id(event, published), "event.retracted", data)


def _retraction_id(event: Event, published: Published) -> str:
    return own_id(f"too-early-{published.version:010}", event.id)


def _assumed_sailings(
    state: State, settings: Settings, published: Published, now: datetime
) -> Iterator[Event]:
    """When loading is to start and there is no report, the assignment already sent is taken to sail.

    A loading that is reported takes from that assignment whatever it does not list: cargo, stops and speeds.
    """

    def start_in(window: Window) -> datetime:
        return published_start(window, published.allocation[window.id].itinerary, published.as_of)

    def was_sent(window: Window) -> bool:
        return window.id in published.allocation and published.as_of <= start_in(window) < now

    timetable = Timetable(state, NetworkHistory.of(state, settings), was_sent)
    for trip, sent in published.allocation.items():
        window, latest = timetable.as_known_at(trip, published.as_of), timetable.named(trip).latest
        if window and latest and window.last_start < published.as_of and trip == timetable.named(trip).name:
            # Only a plan in a store of format 0001 has the bare name for a later sailing.
            window = timetable.find(trip := latest)
        if window is None:
            continue
        # A closure of the berth that was announced since the plan, and before its start, still moves it.
        starts = published_start(window, sent.itinerary, published.as_of)
        window = timetable.find(trip, starts) or window
        starts = window.nearest_start(starts)
        events = timetable.events_about(trip)
        reports = [
            event for event in events if event.type in LOADINGS and event.data.vessel in state.registered
        ]
        if sent.itinerary is None and any(report.data.orders is not None for report in reports):
            continue
        if reports or (
            starts < now and not window.cancelled and not timetable.fault(window.starting_at(starts), now)
        ):
            data = assumption(state, settings, timetable, window, sent, starts, min(now, starts))
            yield Event(
                now, OWN_SOURCE, own_id(f"assumed-{published.version:010}", trip), "berth.assumed", data
            )
