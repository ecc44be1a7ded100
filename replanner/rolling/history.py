"""Lets go of what is long over, so that memory and replanning time stay flat."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from replanner.rolling.events import Event
from replanner.rolling.sailing import Sailing
from replanner.rolling.settings import Settings
from replanner.rolling.situation import Situation
from replanner.rolling.state import State, without_eta
from replanner.rolling.times import after

_VOYAGE_HOURS = 168.0
"""A voyage that ended at the floor met the weather of up to this long before."""


def forget_history(state: State, settings: Settings, now: datetime) -> datetime:
    """Drops what ended before the time returned: `history_days` before the latest event.

    No plan is altered by it. The planner's `own_events` for `now` should have been applied.
    """
    floor = after(min(now, state.latest_time or now), -24 * settings.planning.history_days)
    situation = Situation(state, settings, now)
    recent = _recent_trips(state, floor)
    kept = _kept_sailings(situation, recent, floor)
    _forget_orders(state, situation, floor, set(kept))
    _drop(_trip_tables(state), set().union(*_trip_tables(state)) - recent - kept.keys())
    # What contradicted an assumption is about to go, and must not leave it standing.
    old = {trip for trip, event in state.assumed.items() if event.data.opens < floor}
    _drop([state.assumed], old - kept.keys())
    for sailing in (sailing for trip, sailing in situation.sailings.items() if trip not in kept):
        reports = state.whereabouts.pop(sailing.vessel, ())
        # With the sailing gone, the reports that it superseded would count again.
        state.whereabouts[sailing.vessel] = tuple(report for report in reports if report.rank > sailing.since)
    _forget_whereabouts(state, kept.values(), floor)
    _forget_idle_reports(state, situation, floor)
    _forget_vessels(state, floor)
    _drop([state.stocks], {tank for tank, report in state.stocks.items() if report.time < floor})
    stale = sorted(rank for rank in state.forecasts if rank[0] < after(floor, -_VOYAGE_HOURS))
    _drop([state.forecasts], set(stale[:-1]))
    for pins in (state.pinned, state.unpinned):
        _drop([pins], {key for key, event in pins.items() if state.waits(event) and event.time < floor})
    return floor


def _kept_sailings(situation: Situation, recent: set[str], floor: datetime) -> dict[str, Sailing]:
    """A vessel's last sailing says where it is, and any that is kept needs the later ones to end it."""
    kept, vessels, floor_hour = {}, set(), situation.chart.axis.hour(floor)
    for trip, sailing in situation.sailings.items():
        is_last = situation.latest_sailing[sailing.vessel] is sailing
        if is_last or trip in recent or sailing.ends >= floor_hour or sailing.vessel in vessels:
            kept[trip] = sailing
            vessels.add(sailing.vessel)
    return kept


def _forget_whereabouts(state: State, kept: Iterable[Sailing], floor: datetime) -> None:
    cutoffs = dict.fromkeys(state.whereabouts, floor)
    for sailing in kept:
        begun = min(sailing.since[0], state.scheduled[sailing.window.id].data.opens)
        cutoffs[sailing.vessel] = min(begun, cutoffs.get(sailing.vessel, floor))
    for vessel, reports in state.whereabouts.items():
        state.whereabouts[vessel] = reports[max(0, _count_before(reports, cutoffs[vessel]) - 1) :]


def _forget_idle_reports(state: State, situation: Situation, floor: datetime) -> None:
    """A vessel that no longer sails may go on reporting. Only the first reports bear on its last sailing."""
    for vessel, sailing in situation.latest_sailing.items():
        if sailing.ends < situation.chart.axis.hour(floor) and (reports := state.whereabouts.get(vessel)):
            long_back = situation.chart.axis.time(max(sailing.begins, sailing.ends) + _VOYAGE_HOURS)
            first, last = _count_before(reports, long_back) + 1, _count_before(reports, floor) - 1
            state.whereabouts[vessel] = reports[:first] + reports[max(first, last) :]


def _forget_vessels(state: State, floor: datetime) -> None:
    """Those never registered, and any trace of a forgotten ETA, which a snapshot would bring back."""
    for vessel, reports in list(state.whereabouts.items()):
        if not reports or (vessel not in state.registered and reports[-1].time < floor):
            del state.whereabouts[vessel]
        elif vessel not in state.registered:
            state.whereabouts[vessel] = reports[_count_before(reports, floor) :]
    for vessel, registration in state.registered.items():
        if registration.data.eta and registration not in state.whereabouts.get(vessel, ()):
            state.registered[vessel] = without_eta(registration)


def _count_before(reports: Sequence[Event], time: datetime) -> int:
    return bisect_left(reports, time, key=lambda report: report.time)


def _forget_orders(state: State, situation: Situation, floor: datetime, kept_trips: set[str]) -> None:
    """An order and the sailing that carried it go together, or the order would be open again."""
    over = {name for name, event in state.ended.items() if event.time < floor and state.ending(name)}
    for name, sailing in situation.carrier.items():
        if sailing.window.id in kept_trips:
            over.discard(name)
        else:
            over.add(name)
    _drop([state.placed, state.first_placed, state.ended], over)


def _trip_tables(state: State) -> list[dict[str, Any]]:
    return [state.scheduled, state.cancelled, state.reports, state.manifests, state.assumed]


def _recent_trips(state: State, floor: datetime) -> set[str]:
    named = {trip for facts in _trip_tables(state) for trip, event in facts.items() if event.time >= floor}
    return named | {trip for trip, event in state.scheduled.items() if event.data.opens >= floor}


def _drop(tables: list[dict[Any, Any]], keys: set[Any]) -> None:
    for facts in tables:
        for key in keys & facts.keys():
            del facts[key]
