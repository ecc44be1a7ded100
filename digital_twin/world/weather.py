"""Sea states and nights as they are, and as they are forecast."""

import math
from collections import deque
from collections.abc import Sequence
from itertools import islice

import numpy as np

from digital_twin.chance import stream
from digital_twin.processes import Process, until
from digital_twin.scenario import Scenario
from digital_twin.scenario.sections import Ships
from digital_twin.scenario.wave_file import HIGHEST_WAVE_M
from digital_twin.world.base import Base
from digital_twin.world.waves import wave_heights
from replanner.pace import Pace
from replanner.rolling.paces import wave_paces, working_pace
from replanner.rolling.settings import InstallationSettings, PlanningSettings
from replanner.rolling.times import Axis

KNOWN_HOURS = 240
"""Of true weather laid out ahead of the clock. Work that outlasts them ends on a calm sea."""
FORECAST_STEP_HOURS = 6


def weather(base: Base) -> Process[None]:
    scenario = base.scenario
    source, errors = wave_heights(scenario, base.seed), stream(base.seed, "forecast")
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
    """By the planner's own rules, but from the true heights."""
    scenario, now = base.scenario, base.env.now
    by_hour = [(now + hour, metres) for hour, metres in enumerate(heights)]

    def paces(ships: Ships) -> tuple[Pace, Pace]:
        return wave_paces(
            by_hour, PlanningSettings(speed_knots=ships.speed_knots, sea_states=scenario.waves.sea_states)
        )

    base.sailing_pace, lifts = paces(scenario.vessels)
    base.oiler_pace, _ = paces(scenario.oilers)
    today = Axis(Axis(scenario.start).time(now))
    for name, site in base.sites.items():
        site.place.pace = lifts
        if working := scenario.installations[name].working_hours:
            shifts = working_pace(InstallationSettings(open_hours=working), today, KNOWN_HOURS)
            site.place.pace = lifts.combined_with(
                Pace(tuple(now + hour for hour in shifts.hours), shifts.rates)
            )


def _forecast(scenario: Scenario, heights: list[float], rng: np.random.Generator) -> list[tuple[int, float]]:
    """The error grows as a random walk, to `forecast_spread` at the forecast's end."""
    waves = scenario.waves
    hours = range(0, waves.forecast_hours, FORECAST_STEP_HOURS)
    errors = np.cumsum(rng.standard_normal(len(hours))) * waves.forecast_spread / math.sqrt(len(hours) or 1)
    return [
        (hour, round(min(heights[hour] * math.exp(error), HIGHEST_WAVE_M), 1))
        for hour, error in zip(hours, errors.tolist(), strict=True)
    ]
