"""Wave heights, hour by hour, for ever."""

import math
from collections.abc import Iterator
from datetime import timedelta
from itertools import count, cycle

from digital_twin.chance import stream
from digital_twin.scenario import Scenario

_YEAR_DAYS = 365.25


def wave_heights(scenario: Scenario, seed: int) -> Iterator[float]:
    """A measured record repeats from hour 0, and the seasonal model fills its long gaps."""
    for measured, modelled in zip(cycle(scenario.measured_waves_m or [None]), _seasonal(scenario, seed)):
        yield modelled if measured is None else measured


def _seasonal(scenario: Scenario, seed: int) -> Iterator[float]:
    """Log-normal about a mean that follows the seasons, each hour correlated with the last."""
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
