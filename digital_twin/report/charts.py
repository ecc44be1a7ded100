"""Lays out the thesis's plots (its figures 3.7 to 3.9) in pixels, for the page to draw as SVG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from digital_twin.intervals import Interval
from digital_twin.study.outcome import Outcome

LEFT, RIGHT, TOP, BOTTOM = 62, 462, 12, 262
"""The plotting area."""


class Quantity(NamedTuple):
    title: str
    of: Callable[[Outcome], Interval | None]
    least_step: float = 0.0


class Point(NamedTuple):
    x: float
    y: float
    low: float
    high: float
    label: str


@dataclass(frozen=True)
class Axis:
    title: str
    ticks: list[float]
    first_pixel: float
    last_pixel: float

    def pixel(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.first_pixel + share * (self.last_pixel - self.first_pixel), 1)


@dataclass(frozen=True)
class Chart:
    title: str
    x: Axis
    y: Axis
    lines: dict[str, list[Point]]
    """By strategy."""
    target: float | None


def _scaled(title: str, measure: str, factor: float) -> Quantity:
    def of(outcome: Outcome) -> Interval | None:
        if (bounds := outcome.kpis.get(measure)) is None:
            return None
        return Interval(bounds.mean * factor, *(None if end is None else end * factor for end in bounds[1:]))

    return Quantity(title, of)


def _fleet_size(outcome: Outcome) -> Interval:
    return Interval(outcome.case.fleet.vessels + outcome.case.fleet.oilers, None, None)


_SERVICE = _scaled("Service level, %", "service_level", 100)
_AGAINST = {
    "Service against fleet size": Quantity("Vessels, oilers included", _fleet_size, least_step=1),
    "Service against cost": _scaled("Charter and fuel, million US$", "total_cost_usd", 1e-6),
    "Service against emissions": _scaled("CO₂, thousand tonnes", "co2_tonnes", 1e-3),
}


def charts(outcomes: Sequence[Outcome], target: float | None) -> list[Chart]:
    laid_out = (_chart(title, across, outcomes, target) for title, across in _AGAINST.items())
    return [chart for chart in laid_out if chart is not None]


def _chart(title: str, across: Quantity, outcomes: Sequence[Outcome], target: float | None) -> Chart | None:
    lines: dict[str, list[Point]] = {}
    for outcome in outcomes:
        if (x := across.of(outcome)) and (y := _SERVICE.of(outcome)):
            low, high = (y.mean if end is None else end for end in y[1:])
            point = Point(x.mean, y.mean, low, high, outcome.case.label)
            lines.setdefault(outcome.case.strategy, []).append(point)
    if not (points := [point for line in lines.values() for point in line]):
        return None
    level = None if target is None else 100 * target
    heights = [end for point in points for end in (point.low, point.high)] + ([level] if level else [])
    return Chart(
        title,
        Axis(across.title, ticks([point.x for point in points], across.least_step), LEFT, RIGHT),
        Axis(_SERVICE.title, [tick for tick in ticks(heights) if 0 <= tick <= 100], BOTTOM, TOP),
        lines,
        level,
    )


def ticks(values: Sequence[float], least_step: float = 0.0) -> list[float]:
    """Round numbers that enclose `values` with a little room to spare."""
    room = (max(values) - min(values)) / 25 or abs(values[0]) / 50 or 1.0
    low, high = min(values) - room, max(values) + room
    rough = max((high - low) / 6, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
    return [round(step * count, 9) for count in range(math.floor(low / step), math.ceil(high / step) + 1)]
