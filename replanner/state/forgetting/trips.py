"""The trips that are long over, with their orders and pins."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from itertools import compress, count

from replanner.events import OWN_SOURCE, BerthForgotten, Event, own_id
from replanner.state.fold import State
from replanner.state.situation import Situation
from replanner.state.timetable.named_trips import NamedTrips
from replanner.state.timetable.timetable import Timetable
from replanner.state.voyages.sailing import Sailing


def recent_trips(state: State, timetable: Timetable, situation: Situation, cutoff: datetime) -> set[str]:
    by_trip = (item for name in state.subjects["trip"] for item in timetable.named(name).events.items())
    named = {trip for trip, events in by_trip if events[-1].time >= cutoff}
    ended = (name for name, event in state.ended.items() if event.time >= cutoff)
    carriers = {sailing.window.id for sailing in filter(None, map(situation.sailing_of_order.get, ended))}
    return (
        named
        | carriers
        | {trip for trip, window in situation.timetable.items() if window.last_start >= cutoff}
    )


def kept_sailings(situation: Situation, recent: set[str], cutoff: datetime) -> dict[str, Sailing]:
    """Recent sailings, each vessel's last, and any that follows a kept one, since that gives its end.

    The one before a recent assumed sailing stays too, since that says when its vessel was there.
    """
    by_vessel, cutoff_hour = defaultdict(list), situation.network.axis.hour(cutoff)
    for sailing in situation.sailings.values():
        by_vessel[sailing.vessel].append(sailing)
    kept: list[Sailing] = []
    for vessel, own in by_vessel.items():
        last = len(own) - (vessel in situation.vessels)
        is_recent = (sailing.window.id in recent or sailing.ends >= cutoff_hour for sailing in own)
        first = min(last, next(compress(count(), is_recent), last))
        needs_previous = 0 < first < len(own) and own[first].assumed and own[first].ends >= cutoff_hour
        kept += own[first - needs_previous :]
    return {sailing.window.id: sailing for sailing in kept}


def old_orders(
    state: State, timetable: Timetable, situation: Situation, kept: Mapping[str, Sailing], cutoff: datetime
) -> Iterator[Event]:
    """An ended order goes with the sailing that carried it, or it would be open again."""
    listings = (vars(event.data).get("orders") for trip in kept for event in timetable.events_about(trip))
    needed = {order for orders in listings for order in orders or ()}
    for name, events in state.subjects["order"].items():
        if sailing := situation.sailing_of_order.get(name):
            is_over = sailing.window.id not in kept
        else:
            is_closed = name in state.ended or name not in state.placed
            is_over = is_closed and events[-1].time < cutoff and name not in needed
        if is_over:
            yield from events
        elif name not in needed and all(event.type == "order.placed" for event in events):
            yield from [event for event in events if event.time < cutoff][1:-1]


def old_pins(
    state: State,
    timetable: Timetable,
    recent: set[str],
    kept: Mapping[str, Sailing],
    gone: set[str | None],
    cutoff: datetime,
) -> Iterator[Event]:
    """A kept sailing may have its stops from a pin, even one that has been undone since."""
    live = {
        pin.rank
        for pin in timetable.pins
        if pin.data.trip in recent
        and (
            pin.data.stops
            or pin.data.vessel in state.registered
            or (pin.order in state.placed and pin.order not in gone)
        )
    }
    pins = (event for events in state.subjects["pin"].values() for event in events)
    old = (event for event in pins if event.time < cutoff and event.rank not in live)
    return (event for event in old if not (event.data.stops and timetable.with_trip_id(event).trip in kept))


def old_trips(
    state: State, named: NamedTrips, recent: set[str], kept: Mapping[str, Sailing], cutoff: datetime
) -> tuple[list[Event], list[Event]]:
    """The events under one name to forget, and any mark that the sailings left need to keep their ids."""
    left = [window for trip, window in named.windows.items() if trip in recent or trip in kept]
    needed_from = min([cutoff, *(window.opens for window in left)])
    live = [each for each in named.series if each.ended_by is None or each.ended_by.time >= needed_from]
    needed = {event.rank for series in live for event in series if event}
    for trip, events in named.events.items():
        # What contradicted an assumption is about to go, and must not leave it standing.
        void = (e for e in events if e.type == "berth.assumed" and e.data.opens < cutoff and trip not in kept)
        if trip in recent or trip in kept:
            needed |= {event.rank for event in events} - {event.rank for event in void}
    old = [event for event in state.about("trip", named.name) if event.rank not in needed]
    one_offs = [w for w in left if w.stated.type == "berth.scheduled" and w.stated.data.trip == named.name]
    if not one_offs or any(window.id == named.name for window in one_offs):
        return old, []
    mark = BerthForgotten(trip=named.name)
    return old, [Event(cutoff, OWN_SOURCE, own_id("forgotten", named.name), "berth.forgotten", mark)]
