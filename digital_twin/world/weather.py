"""Sea states and nights as they are, and as they are forecast."""

import math
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import islice

import numpy as np

from digital_twin.chance import stream
from digital_twin.processes import Process, until
from digital_twin.scenario import Scenario
from digital_twin.scenario.wave_file import HIGHEST_WAVE_M
from digital_twin.world.base import Base
from digital_twin.world.waves import wave_heights
from replanner.pace import Pace

KNOWN_HOURS = 240
"""Of true weather laid out ahead of the clock. Work that outlasts them ends on a calm sea."""
FORECAST_STEP_HOURS = 6


def weather(base: Base) -> Process[None]:
    scenario, source, errors = (
        base.scenario,
        wave_heights(base.scenario, base.seed),
        stream(base.seed, "forecast"),
    )
    # The record starts at hour 0. Nothing sails before that but an oiler.
    yield until(base.env, 0.0)
    heights = deque(islice(source, KNOWN_HOURS), maxlen=KNOWN_HOURS)
    while True:
        now = base.env.now
        _set_paces(base, list(heights))
        if points := _forecast(scenario, list(heights), errors):
            base.report("weather.forecast", wave_height_m=[(now + hour, metres) for hour, metres in points])
        yield until(base.env, now + 24)
        heights.extend(islice(source, 24))


def _set_paces(base: Base, heights: Sequence[float]) -> None:
    scenario, now, states = base.scenario, base.env.now, base.scenario.waves.sea_states
    rough = np.searchsorted([state.up_to_m for state in states[:-1]], heights).tolist()

    def pace(rates: Sequence[float]) -> Pace:
        return _hourly_pace(now, (rates[state] for state in rough))

    base.sailing_pace = pace([1 - state.knots_lost / scenario.vessels.speed_knots for state in states])
    base.oiler_pace = pace([1 - state.knots_lost / scenario.oilers.speed_knots for state in states])
    lifts = pace([1 / state.handling_factor if state.handling_factor else 0.0 for state in states])
    for name, site in base.sites.items():
        working = scenario.installations[name].working_hours
        site.place.pace = (
            lifts if working is None else lifts.combined_with(_daylight(scenario, now, *working))
        )


def _hourly_pace(start: float, rates: Iterable[float]) -> Pace:
    changes, last = {}, 1.0
    for hour, rate in enumerate((*rates, 1.0)):
        if rate != last:
            changes[start + hour] = last = rate
    return Pace(tuple(changes), tuple(changes.values()))


def _daylight(scenario: Scenario, now: float, opens: float, closes: float) -> Pace:
    midnight = now - (scenario.start.timestamp() / 3600 + now) % 24
    changes = {midnight: 0.0}
    for day in range(KNOWN_HOURS // 24):
        changes |= {midnight + 24 * day + opens: 1.0, midnight + 24 * day + closes: 0.0}
    changes[midnight + KNOWN_HOURS + opens] = 1.0
    return Pace(tuple(changes), tuple(changes.values()))


def _forecast(scenario: Scenario, heights: list[float], rng: np.random.Generator) -> list[tuple[int, float]]:
    """The error grows as a random walk, to `forecast_spread` at the forecast's end."""
    waves = scenario.waves
    hours = range(0, waves.forecast_hours, FORECAST_STEP_HOURS)
    errors = np.cumsum(rng.standard_normal(len(hours))) * waves.forecast_spread / math.sqrt(len(hours) or 1)
    return [
        (hour, round(min(heights[hour] * math.exp(error), HIGHEST_WAVE_M), 1))
        for hour, error in zip(hours, errors.tolist(), strict=True)
    ]
