"""Means over replications, with their 95% confidence intervals."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from scipy.special import stdtrit


class Interval(NamedTuple):
    """A mean and its confidence interval. The ends are None when there is only one replication."""

    mean: float
    low: float | None
    high: float | None

    def within(self, least: float, most: float) -> "Interval":
        if self.low is None or self.high is None:
            return self
        return Interval(self.mean, max(self.low, least), min(self.high, most))


def interval(sample: Sequence[float]) -> Interval:
    """Student's interval for the mean of independent replications."""
    mean, count = fmean(sample), len(sample)
    if count < 2:
        return Interval(mean, None, None)
    half_width = float(stdtrit(count - 1, 0.975)) * stdev(sample) / math.sqrt(count)
    return Interval(mean, mean - half_width, mean + half_width)
