"""Forgets what is long over, so that memory and replanning time stay flat."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime, timedelta

from replanner.events import OWN_SOURCE, BerthForgotten, Event, Rank, own_id
from replanner.settings import Settings
from replanner.state.fold import State
from replanner.state.network.configured import NETWORK_KINDS
from replanner.state.network.versions import NetworkHistory
from replanner.state.situation import Situation
from replanner.state.timetable.named_trips import NamedTrips
from replanner.state.timetable.timetable import Timetable
from replanner.state.voyages.following import OVERDUE_HOURS
from replanner.state.voyages.sailing import Sailing
from replanner.state.voyages.vessel_reports import is_outage, is_port_eta, without_eta
from replanner.times import after

_VOYAGE_HOURS = 168.0
"""The longest that a voyage is taken to last. Forecasts are kept this much longer than other history."""
_RETRACTION_HOURS = 24.0 * 366
"""Retractions are kept this much longer, since the store still has the events that they name."""


def forgetting_is_due(state: State, settings: Settings, now: datetime) -> bool:
    """Whether there is over a day of history to forget."""
    last = state.forgotten_before
    return last is None or _memory_begins(state, settings, now) - last > timedelta(days=1)


def forget_history(state: State, settings: Settings, now: datetime) -> None:
    """Drops what ended over `history_days` before the latest event. This alters no plan.

    `state` must have the planner's own events for `now`.
    """
    cutoff = _memory_begins(state, settings, now)
    situation = Situation(state, settings, now)
    timetable = Timetable(state, NetworkHistory(state, settings))
    recent = _recent_trips(state, timetable, situation, cutoff)
    ended_since = (name for name, event in state.ended.items() if event.time >= cutoff)
    recent |= {
        situation.sailing_of_order[name].window.id
        for name in ended_since
        if name in situation.sailing_of_order
    }
    kept = _kept_sailings(situation, recent, cutoff)
    old, new = list(_old_orders(state, situation, kept, cutoff)), list[Event]()
    old += _old_pins(state, timetable, recent, {event.order for event in old}, cutoff)
    for name in state.subjects["trip"]:
        gone, marks = _old_trips(state, timetable.named(name), recent, kept, cutoff)
        old, new = old + gone, new + marks
    for name in state.subjects["vessel"].keys() | state.subjects["track"].keys():
        gone, restated = _old_vessel_reports(state, name, situation, kept, cutoff)
        old, new = old + gone, new + restated
    old += _old_conditions(state, cutoff)
    old += _old_network(state, min([cutoff, *(situation.timetable[trip].opens for trip in kept)]))
    revision = state.revision
    state.drop(old)
    for event in new:
        state.apply(event)
    state.revision, state.forgotten_before = revision, max(cutoff, state.forgotten_before or cutoff)


def _memory_begins(state: State, settings: Settings, now: datetime) -> datetime:
    return after(min(now, state.latest_time or now), -24 * settings.planning.history_days)


def _recent_trips(state: State, timetable: Timetable, situation: Situation, cutoff: datetime) -> set[str]:
    by_trip = (item for name in state.subjects["trip"] for item in timetable.named(name).events.items())
    named = {trip for trip, events in by_trip if events[-1].time >= cutoff}
    return named | {trip for trip, window in situation.timetable.items() if window.opens >= cutoff}


def _kept_sailings(situation: Situation, recent: set[str], cutoff: datetime) -> dict[str, Sailing]:
    """Recent sailings, each vessel's last, and any that follows a kept one, since that gives its end."""
    kept, vessels, cutoff_hour = {}, set(), situation.network.axis.hour(cutoff)
    for trip, sailing in situation.sailings.items():
        is_last = situation.latest_sailing[sailing.vessel] is sailing and sailing.vessel in situation.vessels
        if is_last or trip in recent or sailing.vessel in vessels or sailing.ends >= cutoff_hour:
            kept[trip] = sailing
            vessels.add(sailing.vessel)
    return kept


def _old_orders(
    state: State, situation: Situation, kept: Mapping[str, Sailing], cutoff: datetime
) -> Iterator[Event]:
    """An ended order goes with the sailing that carried it, or it would be open again."""
    needed = {item.order for sailing in kept.values() for item in sailing.loaded}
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


def _old_pins(
    state: State, timetable: Timetable, recent: set[str], gone: set[str | None], cutoff: datetime
) -> Iterator[Event]:
    live = {
        pin.rank
        for pin in timetable.pins
        if pin.data.trip in recent
        and (pin.data.vessel in state.registered or (pin.order in state.placed and pin.order not in gone))
    }
    pins = (event for events in state.subjects["pin"].values() for event in events)
    return (event for event in pins if event.time < cutoff and event.rank not in live)


def _old_trips(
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


def _old_vessel_reports(
    state: State, vessel: str, situation: Situation, kept: Mapping[str, Sailing], cutoff: datetime
) -> tuple[list[Event], list[Event]]:
    """A vessel's events to forget, and its registration again if only the ETA in that is to go."""
    events, axis = state.about("vessel", vessel), situation.network.axis
    old = [event for event in (*events, *state.about("track", vessel)) if event.time < cutoff]
    own = [sailing for sailing in situation.sailings.values() if sailing.vessel == vessel]
    staying = [sailing for sailing in own if sailing.window.id in kept]
    if vessel not in situation.vessels and not staying and (not events or events[-1].time < cutoff):
        return old, []
    spans = [
        (
            min(each.since[0], axis.time(each.window.opens)),
            axis.time(max(each.begins, each.ends) + OVERDUE_HOURS),
        )
        for each in staying
    ]
    reports = [event for event in events if is_port_eta(event) or is_outage(event)]
    spent = set(_spent_reports(reports, [sailing for sailing in own if sailing.window.id not in kept]))
    reports = [report for report in reports if report.rank not in spent]
    needed = {event.rank for event in old if any(start <= event.time <= end for start, end in spans)}
    needed |= {
        event.rank for time in (cutoff, *(start for start, _ in spans)) for event in _last(reports, time)
    }
    needed |= {
        e.rank
        for e in events
        if is_outage(e) and e.data.from_ and e.data.from_ > e.time and (e.data.until or cutoff) >= cutoff
    }
    registration = state.registered.get(vessel)
    needed |= {
        e.rank for e in events if e.type == "vessel.withdrawn" and registration and e.rank > registration.rank
    }
    old = [event for event in old if event.rank not in needed] + [e for e in events if e.rank in spent]
    is_lost = registration is not None and any(event.rank == registration.rank for event in old)
    return old, [without_eta(registration)] if registration and is_lost else []


def _spent_reports(reports: Sequence[Event], forgotten: Sequence[Sailing]) -> Iterable[Rank]:
    """With a sailing gone, the reports that it had superseded, or that were about it, would count again."""
    if not forgotten:
        return ()
    last = forgotten[-1]
    until = max(last.since, last.course.last_report.rank if last.course.last_report else last.since)
    is_still_out = last.course.availability.out_until > last.ends and last.course.breakdown
    return (
        report.rank
        for report in reports
        if report.rank <= until
        and not (is_outage(report) and report.data.from_ and report.data.from_ > report.time)
        and not (is_still_out and report is last.course.breakdown)
    )


def _last(reports: Sequence[Event], time: datetime) -> Iterable[Event]:
    """The last ETA and the last outage before `time`."""
    return {is_outage(report): report for report in reports if report.time < time}.values()


def _old_conditions(state: State, cutoff: datetime) -> Iterator[Event]:
    """Tank levels, forecasts, closures and retractions."""
    subjects, stale = state.subjects, after(cutoff, -_VOYAGE_HOURS)
    yield from (event for events in subjects["tank"].values() for event in events if event.time < cutoff)
    yield from [event for event in state.about("weather") if event.time < stale][:-1]
    for events in (*subjects["installation closure"].values(), *subjects["berth closure"].values()):
        until = {event.data.from_: event.data.until for event in events}
        yield from (event for event in events if max(event.time, until[event.data.from_]) < stale)
    yield from (event for event in state.retracted.values() if event.time < cutoff)
    long_ago = after(cutoff, -_RETRACTION_HOURS)
    yield from (
        e
        for events in subjects["retraction"].values()
        for e in events
        if e.time < (cutoff if e.own else long_ago)
    )


def _old_network(state: State, needed_from: datetime) -> Iterator[Event]:
    """Definitions that a later one from the same side, the configuration or outside, has wholly replaced."""
    for events in (events for kind in NETWORK_KINDS for events in state.subjects[kind].values()):
        old = [event for event in events if event.time < after(needed_from, -_VOYAGE_HOURS)]
        last = {(event.own, event.type): event for event in old}
        for event in old:
            later = last[event.own, event.type]
            is_partial = event.type == "installation.registered"
            if later is not event and not (
                is_partial and event.data.stated_settings().keys() - later.data.stated_settings().keys()
            ):
                yield event
