"""The weather: hourly wave heights, how they and night closures slow the work, and forecasts."""

import math
from collections import deque
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import count, cycle, islice

import numpy as np

from digital_twin.scenario import Scenario
from digital_twin.scenario.sections import ShipSection
from digital_twin.scenario.wave_file import HIGHEST_WAVE_M
from digital_twin.simulation.processes import Process, until
from digital_twin.simulation.random_draws import stream
from digital_twin.world.supply_base import SupplyBase
from replanner.model import Pace
from replanner.settings import InstallationSettings, PlanningSettings
from replanner.state import wave_paces, working_pace
from replanner.times import TimeAxis

GENERATED_HOURS = 240
"""How far ahead of the clock the true weather is generated. Beyond that the sea counts as calm."""
FORECAST_STEP_HOURS = 6
_YEAR_DAYS = 365.25


def weather(base: SupplyBase) -> Process[None]:
    scenario = base.scenario
    source, errors = wave_heights(scenario, base.seed), stream(base.seed, "forecast")
    # The record starts at hour 0. Nothing sails before that but an oiler.
    yield until(base.env, 0.0)
    heights = deque(islice(source, GENERATED_HOURS), maxlen=GENERATED_HOURS)
    while True:
        now = base.env.now
        _set_paces(base, list(heights))
        if points := _forecast(scenario, list(heights), errors):
            base.report("weather.forecast", wave_height_m=[(now + hour, metres) for hour, metres in points])
        yield until(base.env, now + 24)
        heights.extend(islice(source, 24))


def wave_heights(scenario: Scenario, seed: int) -> Iterator[float]:
    """Metres for each hour from hour 0. A measured record repeats, and the seasonal model fills its gaps."""
    for measured, modelled in zip(cycle(scenario.measured_waves_m or [None]), _seasonal(scenario, seed)):
        yield modelled if measured is None else measured


def _seasonal(scenario: Scenario, seed: int) -> Iterator[float]:
    """Log-normal heights about a mean that follows the seasons, each hour correlated with the last."""
    waves, rng = scenario.waves, stream(seed, "waves")
    variance, kept = math.log1p(waves.spread**2), math.exp(-1 / waves.memory_hours)
    deviation = rng.standard_normal()
    for day in count():
        day_of_year = (scenario.start + timedelta(days=day)).timetuple().tm_yday
        season = math.cos(2 * math.pi * (day_of_year - waves.roughest_day) / _YEAR_DAYS)
        mean_m = waves.mean_m * (1 + waves.seasonal_swing * season)
        for shock in rng.standard_normal(24).tolist():
            deviation = kept * deviation + math.sqrt(1 - kept**2) * shock
            yield mean_m * math.exp(math.sqrt(variance) * deviation - variance / 2)


def _set_paces(base: SupplyBase, heights: Sequence[float]) -> None:
    """Set the sailing and handling rates from the true wave heights, by the planner's own rules."""
    scenario, now = base.scenario, base.env.now
    by_hour = [(now + hour, metres) for hour, metres in enumerate(heights)]

    def paces(ships: ShipSection) -> tuple[Pace, Pace]:
        planning = PlanningSettings(speed_knots=ships.speed_knots, sea_states=scenario.waves.sea_states)
        return wave_paces(by_hour, planning)

    base.sailing_pace, lifts = paces(scenario.vessels)
    base.oiler_pace, _ = paces(scenario.oilers)
    today = TimeAxis(TimeAxis(scenario.start).time(now))
    for name, site in base.sites.items():
        site.place.pace = lifts
        if working := scenario.installations[name].working_hours:
            shifts = working_pace(InstallationSettings(open_hours=working), today, GENERATED_HOURS)
            changes = tuple(now + hour for hour in shifts.hours)
            site.place.pace = lifts.combined_with(Pace(changes, shifts.rates))


def _forecast(scenario: Scenario, heights: list[float], rng: np.random.Generator) -> list[tuple[int, float]]:
    """Hours ahead and heights in metres. The error is a random walk that grows to `forecast_spread`."""
    waves = scenario.waves
    hours = range(0, waves.forecast_hours, FORECAST_STEP_HOURS)
    errors = np.cumsum(rng.standard_normal(len(hours))) * waves.forecast_spread / math.sqrt(len(hours) or 1)
    return [
        (hour, round(min(heights[hour] * math.exp(error), HIGHEST_WAVE_M), 1))
        for hour, error in zip(hours, errors.tolist(), strict=True)
    ]
