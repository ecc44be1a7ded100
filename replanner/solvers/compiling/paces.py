"""The compiled copy of `model.pace`. A pace is a range of one array: from `first` up to but not `end`."""

from replanner.model import WORK_TOLERANCE_HOURS, Pace
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.records import Records, make_records


class PaceChange:
    """One entry of a `Pace`: from `hour` on, work goes at `rate`."""

    hour: float
    rate: float


class PaceTable:
    """Lays paces end to end, each distinct one once."""

    def __init__(self) -> None:
        self._changes: list[tuple[float, float]] = []
        self._ranges: dict[Pace, tuple[int, int]] = {}

    def range_of(self, pace: Pace) -> tuple[int, int]:
        if pace not in self._ranges:
            self._ranges[pace] = len(self._changes), len(self._changes) + len(pace.hours)
            self._changes += zip(pace.hours, pace.rates, strict=True)
        return self._ranges[pace]

    def records(self) -> Records[PaceChange]:
        return make_records(PaceChange, self._changes)


@inlined
def next_change(paces: Records[PaceChange], first: int, end: int, hour: float) -> int:
    """The first entry after `hour`, or `end`."""
    while first < end:
        middle = (first + end) // 2
        if paces[middle].hour <= hour:
            first = middle + 1
        else:
            end = middle
    return first


@inlined
def rate_before(paces: Records[PaceChange], first: int, change: int) -> float:
    return paces[change - 1].rate if change > first else 1.0


@kernel
def finish(paces: Records[PaceChange], first: int, end: int, start: float, work_hours: float) -> float:
    """As `Pace.finish`."""
    if work_hours <= 0:
        return start + work_hours
    change = next_change(paces, first, end, start)
    hour, rate = start, rate_before(paces, first, change)
    while change < end:
        done = (paces[change].hour - hour) * rate
        if rate > 0 and done >= work_hours - WORK_TOLERANCE_HOURS:
            break
        work_hours -= done
        hour, rate = paces[change].hour, paces[change].rate
        change += 1
    return hour + work_hours / rate


@kernel
def latest_start(
    paces: Records[PaceChange], first: int, end: int, done_by: float, work_hours: float
) -> float:
    """The last hour at which the work can begin, to be done by `done_by`."""
    change, hour = next_change(paces, first, end, done_by), done_by
    while change > first:
        change -= 1
        done = (hour - paces[change].hour) * paces[change].rate
        if done >= work_hours:
            return hour - work_hours / paces[change].rate
        hour, work_hours = paces[change].hour, work_hours - done
    return hour - work_hours


@kernel
def stopped_hours(paces: Records[PaceChange], first: int, end: int, start: float, until: float) -> float:
    """As `Pace.stopped_hours`."""
    change, stopped = next_change(paces, first, end, start), 0.0
    while start < until:
        ends = min(paces[change].hour, until) if change < end else until
        if rate_before(paces, first, change) == 0:
            stopped += ends - start
        start, change = ends, change + 1
    return stopped
