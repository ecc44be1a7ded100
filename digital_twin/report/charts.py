"""Lays out the thesis's plots (its figures 3.7 to 3.9) in pixels, for the page to draw as SVG."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from digital_twin.simulation.intervals import Interval
from digital_twin.study.result import CaseResult

LEFT, RIGHT, TOP, BOTTOM = 62, 462, 12, 262
"""The edges of the plotting area, in pixels."""


class PlottedQuantity(NamedTuple):
    title: str
    of: Callable[[CaseResult], Interval | None]
    least_step: float = 0.0


class Point(NamedTuple):
    x: float
    y: float
    low: float
    high: float
    label: str


@dataclass(frozen=True)
class ChartAxis:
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
    x: ChartAxis
    y: ChartAxis
    lines: dict[str, list[Point]]
    """The points of each strategy."""
    target: float | None


def _scaled(title: str, measure: str, factor: float) -> PlottedQuantity:
    def of(result: CaseResult) -> Interval | None:
        if (bounds := result.kpis.get(measure)) is None:
            return None
        return Interval(bounds.mean * factor, *(None if end is None else end * factor for end in bounds[1:]))

    return PlottedQuantity(title, of)


def _fleet_size(result: CaseResult) -> Interval:
    return Interval(result.case.fleet.vessels + result.case.fleet.oilers, None, None)


_SERVICE = _scaled("Service level, %", "service_level", 100)
_X_AXES = {
    "Service against fleet size": PlottedQuantity("Vessels, oilers included", _fleet_size, least_step=1),
    "Service against cost": _scaled("Charter and fuel, million US$", "total_cost_usd", 1e-6),
    "Service against emissions": _scaled("CO₂, thousand tonnes", "co2_tonnes", 1e-3),
}


def charts(results: Sequence[CaseResult], target: float | None) -> list[Chart]:
    laid_out = (_chart(title, x_quantity, results, target) for title, x_quantity in _X_AXES.items())
    return [chart for chart in laid_out if chart is not None]


def _chart(
    title: str, x_quantity: PlottedQuantity, results: Sequence[CaseResult], target: float | None
) -> Chart | None:
    lines: dict[str, list[Point]] = {}
    for result in results:
        if (x := x_quantity.of(result)) and (y := _SERVICE.of(result)):
            low, high = (y.mean if end is None else end for end in y[1:])
            point = Point(x.mean, y.mean, low, high, result.case.label)
            lines.setdefault(result.case.strategy, []).append(point)
    if not (points := [point for line in lines.values() for point in line]):
        return None
    level = None if target is None else 100 * target
    heights = [end for point in points for end in (point.low, point.high)] + ([level] if level else [])
    return Chart(
        title,
        ChartAxis(x_quantity.title, ticks([point.x for point in points], x_quantity.least_step), LEFT, RIGHT),
        ChartAxis(_SERVICE.title, [tick for tick in ticks(heights) if 0 <= tick <= 100], BOTTOM, TOP),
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
