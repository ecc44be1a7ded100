"""How fast work goes as time passes: weather slows it, and night or high waves stop it."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import pairwise

from replanner.errors import InputError


@dataclass(frozen=True, slots=True)
class Pace:
    """From `hours[i]` on, an hour does `rates[i]` hours of work. Before `hours[0]` the rate is 1.

    No rate exceeds 1, so times without a pace are a lower bound on times with one.
    """

    hours: tuple[float, ...] = ()
    rates: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if len(self.hours) != len(self.rates) or any(a >= b for a, b in pairwise(self.hours)):
            raise InputError("a pace needs rising hours, and one rate for each")
        if not all(0 <= rate <= 1 for rate in self.rates) or self.rates[-1:] == (0,):
            raise InputError("a pace's rates lie between 0 and 1, and the last is above 0")

    @property
    def steady(self) -> bool:
        return all(rate == 1 for rate in self.rates)

    def rate_at(self, hour: float) -> float:
        changes = bisect_right(self.hours, hour)
        return self.rates[changes - 1] if changes else 1.0

    def finish(self, start: float, work_hours: float) -> float:
        """The hour at which work begun at `start` is done."""
        if not self.hours or work_hours <= 0:
            return start + work_hours
        hour, rate = start, self.rate_at(start)
        for change in range(bisect_right(self.hours, start), len(self.hours)):
            done = (self.hours[change] - hour) * rate
            # Work that is left only by rounding must not wait out a whole night.
            if rate > 0 and done >= work_hours - WORK_TOLERANCE_HOURS:
                break
            work_hours -= done
            hour, rate = self.hours[change], self.rates[change]
        return hour + work_hours / rate

    def stopped_hours(self, start: float, end: float) -> float:
        """The hours between these two in which no work is done."""
        first, last = bisect_right(self.hours, start), bisect_right(self.hours, end)
        periods = pairwise([start, *self.hours[first:last], end])
        rates = (self.rate_at(start), *self.rates[first:last])
        return sum(until - since for (since, until), rate in zip(periods, rates, strict=True) if not rate)

    def combined_with(self, other: "Pace") -> "Pace":
        """The pace under both restrictions at once."""
        hours = tuple(sorted({*self.hours, *other.hours}))
        return Pace(hours, tuple(self.rate_at(hour) * other.rate_at(hour) for hour in hours))


WORK_TOLERANCE_HOURS = 1e-9
STEADY = Pace()
