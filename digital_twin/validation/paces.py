"""`Pace.finish` for all the replications at once."""

from functools import lru_cache

import numpy as np

from digital_twin.simulation.random_draws import Floats
from replanner.model import WORK_TOLERANCE_HOURS, Pace


def finish(pace: Pace, starts: Floats, work_hours: Floats) -> Floats:
    if not pace.hours:
        return starts + work_hours
    since, rates, done = _periods(pace)
    first = since[1:].searchsorted(starts, "right")
    wanted = done[first] + rates[first] * (starts - since[first]) + work_hours
    last = done[1:].searchsorted(wanted - WORK_TOLERANCE_HOURS)
    ends = since[last] + (wanted - done[last]) / rates[last]
    return np.where(work_hours > WORK_TOLERANCE_HOURS, ends, starts + work_hours)


@lru_cache(maxsize=256)
def _periods(pace: Pace) -> tuple[Floats, Floats, Floats]:
    """Each period's start, its rate, and the work done by its start. The first is all the time before."""
    since, rates = np.array([pace.hours[0], *pace.hours]), np.array([1.0, *pace.rates])
    return since, rates, np.concatenate([[0.0], np.cumsum(np.diff(since) * rates[:-1])])
