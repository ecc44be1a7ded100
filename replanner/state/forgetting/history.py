"""When history is forgotten, and how far back memory goes."""

from datetime import datetime, timedelta

from replanner.events import Event
from replanner.settings import Settings
from replanner.state.fold import State
from replanner.state.forgetting.conditions import old_conditions, old_network
from replanner.state.forgetting.trips import kept_sailings, old_orders, old_pins, old_trips, recent_trips
from replanner.state.forgetting.vessels import old_vessel_reports
from replanner.state.network.versions import NetworkHistory
from replanner.state.situation import Situation
from replanner.state.timetable.timetable import Timetable
from replanner.times import after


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
    timetable = Timetable(state, NetworkHistory.of(state, settings))
    recent = recent_trips(state, timetable, situation, cutoff)
    kept = kept_sailings(situation, recent, cutoff)
    old, new = list(old_orders(state, timetable, situation, kept, cutoff)), list[Event]()
    gone_orders = {event.order for event in old if event is state.placed.get(event.data.order)}
    old += old_pins(state, timetable, recent, kept, gone_orders, cutoff)
    for name in state.subjects["trip"]:
        gone, marks = old_trips(state, timetable.named(name), recent, kept, cutoff)
        old, new = old + gone, new + marks
    for name in state.subjects["vessel"].keys() | state.subjects["track"].keys():
        gone, restated = old_vessel_reports(state, name, situation, kept, cutoff)
        old, new = old + gone, new + restated
    old += old_conditions(state, cutoff)
    old += old_network(state, min([cutoff, *(situation.timetable[trip].opens for trip in kept)]))
    revision = state.revision
    state.drop(old)
    for event in new:
        state.apply(event)
    state.revision, state.forgotten_before = revision, max(cutoff, state.forgotten_before or cutoff)


def _memory_begins(state: State, settings: Settings, now: datetime) -> datetime:
    return after(min(now, state.latest_time or now), -24 * settings.planning.history_days)
