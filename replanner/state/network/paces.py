"""Waves and closing hours, as the pace at which vessels sail and installations lift."""

import math
from collections.abc import Iterable, Sequence
from datetime import datetime, time, timedelta
from zoneinfo import ZoneInfo

from replanner.events import Event, EventOf, Forecast
from replanner.model import STEADY, Pace
from replanner.settings import InstallationSettings, PlanningSettings, SeaState
from replanner.state.closures import closed_periods
from replanner.times import TimeAxis

_DAYS_BEYOND_HORIZON = 14
"""Nights are worked out this far, for voyages that end beyond it."""


def wave_heights(
    forecasts: Iterable[EventOf[Forecast]], axis: TimeAxis, planning: PlanningSettings, since_hour: float
) -> list[tuple[float, float]]:
    """Metres by rising hour. A forecast replaces the earlier ones from when it is issued, or begins."""
    heights: list[tuple[float, float]] = []
    replaced_from = math.inf
    for forecast in sorted(forecasts, key=lambda event: event.rank, reverse=True):
        own = {axis.hour(when): metres for when, metres in forecast.data.wave_height_m}
        begins = min([axis.hour(forecast.time), *own])
        calm = {begins: 0.0} | ({max(own) + planning.forecast_hold_hours: 0.0} if own else {})
        heights[:0] = sorted(step for step in (calm | own).items() if step[0] < replaced_from)
        replaced_from = min(replaced_from, begins)
        if replaced_from <= since_hour:
            break
    return heights


def from_now_on(pace: Pace) -> Pace:
    """The pace from hour 0, so that a past storm does not rule out the methods that need a steady one."""
    ahead = (step for step in zip(pace.hours, pace.rates, strict=True) if step[0] > 0)
    return _pace([(0.0, pace.rate_at(0.0)), *ahead])


def wave_paces(heights: Sequence[tuple[float, float]], planning: PlanningSettings) -> tuple[Pace, Pace]:
    """The pace of sailing and that of handling, from wave heights in metres by rising hour.

    Each height holds until the next, and the last for `forecast_hold_hours`.
    """
    if not heights:
        return STEADY, STEADY
    seas = [(hour, _sea_state(metres, planning)) for hour, metres in heights]
    calm_again = (heights[-1][0] + planning.forecast_hold_hours, 1.0)
    sailing = [(hour, 1 - sea.knots_lost / planning.speed_knots) for hour, sea in seas]
    handling = [(hour, 1 / sea.handling_factor if sea.handling_factor else 0.0) for hour, sea in seas]
    return _pace([*sailing, calm_again]), _pace([*handling, calm_again])


def working_pace(
    installation: InstallationSettings, axis: TimeAxis, horizon_hours: float, since_hour: float = 0.0
) -> Pace:
    if installation.open_hours is None or installation.open_hours == (0, 24):
        return STEADY
    zone, (opens, closes) = ZoneInfo(installation.timezone), installation.open_hours
    today = datetime.combine(axis.origin.astimezone(zone).date(), time(), zone)
    steps = []
    for day in range(int(since_hour / 24) - 2, int(horizon_hours / 24) + _DAYS_BEYOND_HORIZON):
        # Sums of local times follow the wall clock, so the hours hold when the clocks change.
        shuts = today + timedelta(days=day, hours=closes)
        reopens = today + timedelta(days=day + (opens < closes), hours=opens)
        steps += [(axis.hour(shuts), 0.0), (axis.hour(reopens), 1.0)]
    return _pace(steps)


def closed_pace(closures: Iterable[Event], axis: TimeAxis) -> Pace:
    periods = closed_periods(closures)
    return _pace(step for begins, ends in periods for step in [(axis.hour(begins), 0), (axis.hour(ends), 1)])


def _sea_state(metres: float, planning: PlanningSettings) -> SeaState:
    return next((sea for sea in planning.sea_states if metres <= sea.up_to_m), planning.sea_states[-1])


def _pace(steps: Iterable[tuple[float, float]]) -> Pace:
    """A pace without the steps that change nothing, since only a steady one suits every method."""
    kept: list[tuple[float, float]] = []
    for hour, rate in steps:
        while kept and hour <= kept[-1][0]:
            kept.pop()
        if rate != (kept[-1][1] if kept else 1.0):
            kept.append((hour, rate))
    return Pace(tuple(hour for hour, _ in kept), tuple(rate for _, rate in kept))
