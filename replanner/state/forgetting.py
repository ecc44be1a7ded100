"""Forgets what is long over, so that memory and replanning time stay flat."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from typing import Any

from replanner.events import Event
from replanner.settings import Settings
from replanner.state.fold import State, without_eta
from replanner.state.sailing import Sailing
from replanner.state.situation import Situation
from replanner.times import after

_VOYAGE_HOURS = 168.0
"""The longest that a voyage is taken to last. Forecasts are kept this much longer than other history."""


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
    recent = _recent_trips(state, cutoff)
    kept = _kept_sailings(situation, recent, cutoff)
    _forget_orders(state, situation, cutoff, set(kept))
    _drop(_trip_tables(state), set().union(*_trip_tables(state)) - recent - kept.keys())
    # What contradicted an assumption is about to go, and must not leave it standing.
    old = {trip for trip, event in state.assumed.items() if event.data.opens < cutoff}
    _drop([state.assumed], old - kept.keys())
    for sailing in (sailing for trip, sailing in situation.sailings.items() if trip not in kept):
        reports = state.vessel_reports.pop(sailing.vessel, ())
        # With the sailing gone, the reports that it superseded would count again.
        later = (report for report in reports if report.rank > sailing.since)
        state.vessel_reports[sailing.vessel] = tuple(later)
    _forget_vessel_reports(state, kept.values(), cutoff)
    _forget_idle_reports(state, situation, cutoff)
    _forget_vessels(state, cutoff)
    _drop([state.stocks], {tank for tank, report in state.stocks.items() if report.time < cutoff})
    stale = sorted(rank for rank in state.forecasts if rank[0] < after(cutoff, -_VOYAGE_HOURS))
    _drop([state.forecasts], set(stale[:-1]))
    for pins in (state.pinned, state.unpinned):
        _drop([pins], {key for key, event in pins.items() if state.waits(event) and event.time < cutoff})
    state.forgotten_before = max(cutoff, state.forgotten_before or cutoff)


def _memory_begins(state: State, settings: Settings, now: datetime) -> datetime:
    return after(min(now, state.latest_time or now), -24 * settings.planning.history_days)


def _kept_sailings(situation: Situation, recent: set[str], cutoff: datetime) -> dict[str, Sailing]:
    """Recent sailings, each vessel's last, and any that follows a kept one, since that gives its end."""
    kept, vessels, cutoff_hour = {}, set(), situation.network.axis.hour(cutoff)
    for trip, sailing in situation.sailings.items():
        is_last = situation.latest_sailing[sailing.vessel] is sailing
        if is_last or trip in recent or sailing.ends >= cutoff_hour or sailing.vessel in vessels:
            kept[trip] = sailing
            vessels.add(sailing.vessel)
    return kept


def _forget_vessel_reports(state: State, kept: Iterable[Sailing], cutoff: datetime) -> None:
    kept_from = dict.fromkeys(state.vessel_reports, cutoff)
    for sailing in kept:
        begun = min(sailing.since[0], state.scheduled[sailing.window.id].data.opens)
        kept_from[sailing.vessel] = min(begun, kept_from.get(sailing.vessel, cutoff))
    for vessel, reports in state.vessel_reports.items():
        state.vessel_reports[vessel] = reports[max(0, _count_before(reports, kept_from[vessel]) - 1) :]


def _forget_idle_reports(state: State, situation: Situation, cutoff: datetime) -> None:
    """Forgets an idle vessel's old reports, but for the first few, which say when its last sailing ended."""
    for vessel, sailing in situation.latest_sailing.items():
        if sailing.ends < situation.network.axis.hour(cutoff) and (
            reports := state.vessel_reports.get(vessel)
        ):
            long_back = situation.network.axis.time(max(sailing.begins, sailing.ends) + _VOYAGE_HOURS)
            first, last = _count_before(reports, long_back) + 1, _count_before(reports, cutoff) - 1
            state.vessel_reports[vessel] = reports[:first] + reports[max(first, last) :]


def _forget_vessels(state: State, cutoff: datetime) -> None:
    """Forgets vessels that were never registered, and old ETAs that a snapshot would bring back."""
    for vessel, reports in list(state.vessel_reports.items()):
        if not reports or (vessel not in state.registered and reports[-1].time < cutoff):
            del state.vessel_reports[vessel]
        elif vessel not in state.registered:
            state.vessel_reports[vessel] = reports[_count_before(reports, cutoff) :]
    for vessel, registration in state.registered.items():
        if registration.data.eta and registration not in state.vessel_reports.get(vessel, ()):
            state.registered[vessel] = without_eta(registration)


def _count_before(reports: Sequence[Event], time: datetime) -> int:
    return bisect_left(reports, time, key=lambda report: report.time)


def _forget_orders(state: State, situation: Situation, cutoff: datetime, kept_trips: set[str]) -> None:
    """Forgets ended orders, each with the sailing that carried it, or it would be open again."""
    over = {name for name, event in state.ended.items() if event.time < cutoff and state.ending(name)}
    for name, sailing in situation.sailing_of_order.items():
        if sailing.window.id in kept_trips:
            over.discard(name)
        else:
            over.add(name)
    _drop([state.placed, state.first_placed, state.ended], over)


def _trip_tables(state: State) -> list[dict[str, Any]]:
    return [state.scheduled, state.cancelled, state.reports, state.manifests, state.assumed]


def _recent_trips(state: State, cutoff: datetime) -> set[str]:
    named = {trip for facts in _trip_tables(state) for trip, event in facts.items() if event.time >= cutoff}
    return named | {trip for trip, event in state.scheduled.items() if event.data.opens >= cutoff}


def _drop(tables: list[dict[Any, Any]], keys: set[Any]) -> None:
    for facts in tables:
        for key in keys & facts.keys():
            del facts[key]
