"""A trip that has begun, and what its vessel's reports say about it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from replanner.plan import PlannedTrip
from replanner.problem import TOLERANCE, Trip
from replanner.rolling.chart import Chart
from replanner.rolling.events import Event, OrderPlaced, Rank
from replanner.rolling.times import Axis
from replanner.voyage import Voyage

_OVERDUE_HOURS = 24.0
"""An ETA this long after a voyage should have ended is about something else."""
_QUICKEST_SHARE = 0.5
"""No vessel sails a route in less than this share of its usual hours."""


def free_at(report: Event, axis: Axis) -> float:
    """The hour from which an ETA or an outage has its vessel ready to load."""
    time = report.data.until if _is_outage(report) else report.data.eta
    return math.inf if time is None else axis.hour(time)


def _is_outage(report: Event) -> bool:
    return report.type == "vessel.unavailable"


@dataclass(frozen=True)
class Sailing:
    chart: Chart
    window: Trip
    vessel: str
    cargo: tuple[OrderPlaced, ...]
    since: Rank
    """It supersedes the vessel's reports up to this rank."""
    begins: float
    """The hour at which loading begins or, if `departed`, at which the vessel left."""
    departed: bool = False
    assumed: bool = False
    ends: float = math.inf

    @cached_property
    def voyage(self) -> Voyage:
        """Cargo that a later amendment or configuration puts off the route takes no time."""
        waters = self.chart.waters
        stops = waters.routes[self.window.route].stops
        cargo = (
            item for item in self.cargo if item.installation in stops and item.product in waters.products
        )
        voyage = Voyage(waters, self.window, map(self.chart.order, cargo))
        voyage.trip = replace(self.window, opens=self.begins - self.departed * voyage.loading_hours())
        return voyage

    @cached_property
    def expected(self) -> PlannedTrip:
        departs = self.voyage.times().departs
        by_stop = {stop: min(hour, self.ends) for stop, hour in self.voyage.arrivals().items()}
        return PlannedTrip(self.window.id, self.vessel, self.orders, departs, by_stop, self.ends)

    @property
    def orders(self) -> tuple[str, ...]:
        return tuple(item.order for item in self.cargo)

    def excludes(self, later: "Sailing") -> bool:
        """Whether one vessel cannot possibly have sailed this and then `later`."""
        return self.begins <= later.begins < self._earliest_return()

    def begun_despite(self, reports: Sequence[Event]) -> "Sailing | None":
        """An assumed sailing, put off until its vessel was there; None if that was too late to load.

        `reports` are those that the vessel's previous sailing has not superseded.
        """
        axis, sailing = self.chart.axis, self
        before = [report for report in reports if report.rank <= self.since]
        for report in [*before[-1:], *reports[len(before) :]]:
            free = free_at(report, axis)
            never_left = not _is_outage(report) and free < sailing._earliest_return()
            if not never_left and axis.hour(report.time) > sailing.begins + self.voyage.loading_hours():
                break
            delay = free - self.window.opens
            if (
                delay > TOLERANCE
                and delay + self.voyage.loading_hours() > self.window.berth_hours + TOLERANCE
            ):
                return None
            sailing = replace(
                sailing, begins=max(self.window.opens, free), since=max(self.since, report.rank)
            )
        return sailing

    def ended_by(self, reports: Sequence[Event], next_begins: float) -> "Sailing":
        """With the hour at which it ends, given the vessel's reports from now until its next sailing.

        If the vessel broke down on an assumed sailing, the cargo for stops not yet reached is let go.
        """
        if next_begins <= 0 and not (self.assumed and any(map(_is_outage, reports))):
            return replace(self, ends=next_begins)
        cargo, ends = self.cargo, None
        for report in reports:
            hour = self.chart.axis.hour(report.time)
            if self._is_over(hour - (0.0 if _is_outage(report) else _OVERDUE_HOURS), ends):
                break
            ends = free_at(report, self.chart.axis)
            if self.assumed and _is_outage(report):
                reached = {stop for stop, arrives in self.expected.arrivals.items() if arrives <= hour}
                cargo = tuple(item for item in cargo if item.installation in reached)
            if ends <= hour:
                break
        ends = self.voyage.times().returns if ends is None else ends
        return replace(self, cargo=cargo, ends=min(ends, next_begins))

    def _is_over(self, hour: float, reported_end: float | None) -> bool:
        if reported_end is not None:
            return hour >= reported_end
        # The first test spares working out the voyage, which a report from sea makes needless.
        return hour >= self._earliest_return() and hour >= self.voyage.times().returns

    def _earliest_return(self) -> float:
        return self.begins + _QUICKEST_SHARE * sum(self.chart.waters.routes[self.window.route].sail_hours)
