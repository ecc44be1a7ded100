"""Lets go of what is long over, so that memory and replanning time stay flat."""

from bisect import bisect_left
from datetime import datetime
from typing import Any

from replanner.rolling.settings import Settings
from replanner.rolling.situation import Situation
from replanner.rolling.state import State
from replanner.rolling.times import after


def forget_history(state: State, settings: Settings, now: datetime) -> None:
    """Drops what ended over `history_days` before the latest event. No plan is altered by it.

    The planner's `own_events` for `now` should have been applied.
    """
    floor = after(min(now, state.latest_time or now), -24 * settings.planning.history_days)
    situation = Situation(state, settings, now)
    floor_hour = situation.chart.axis.hour(floor)
    recent = _recent_trips(state, floor)
    # A vessel's last sailing says where it is, however long ago that was.
    kept = {
        trip: sailing
        for trip, sailing in situation.sailings.items()
        if trip in recent or sailing.ends >= floor_hour or situation.latest_sailing[sailing.vessel] is sailing
    }
    _forget_orders(state, situation, floor, set(kept))
    _drop(_trip_tables(state), set().union(*_trip_tables(state)) - recent - kept.keys())
    for vessel, reports in state.whereabouts.items():
        begun = (
            state.scheduled[trip].data.opens for trip, sailing in kept.items() if sailing.vessel == vessel
        )
        cutoff = min([floor, *begun])
        older = bisect_left(reports, cutoff, key=lambda report: report.time)
        state.whereabouts[vessel] = reports[max(0, older - 1) :]
    _drop([state.stocks], {tank for tank, report in state.stocks.items() if report.time < floor})
    for pins in (state.pinned, state.unpinned):
        _drop([pins], {key for key, event in pins.items() if state.waits(event) and event.time < floor})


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
