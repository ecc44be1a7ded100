"""A trip that has begun, and what its vessel's reports say about it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from replanner.events import Event, OrderPlaced, Rank
from replanner.model import TOLERANCE, PlannedTrip, Trip, Voyage
from replanner.state.network import Network
from replanner.times import TimeAxis

_OVERDUE_HOURS = 24.0
"""An ETA this long after a voyage should have ended is about something else."""
_QUICKEST_SHARE = 0.5
"""No vessel sails a route in less than this share of its usual hours."""


def free_at(report: Event, axis: TimeAxis) -> float:
    """The hour from which an ETA or an outage has its vessel ready to load."""
    time = report.data.until if _is_outage(report) else report.data.eta
    return math.inf if time is None else axis.hour(time)


def _is_outage(report: Event) -> bool:
    return report.type == "vessel.unavailable"


@dataclass(frozen=True)
class Sailing:
    network: Network
    window: Trip
    vessel: str
    cargo: tuple[OrderPlaced, ...]
    since: Rank
    """The vessel's reports up to this rank no longer count."""
    begins: float
    """The hour at which loading begins or, if `departed`, at which the vessel left."""
    departed: bool = False
    assumed: bool = False
    ends: float = math.inf

    @cached_property
    def voyage(self) -> Voyage:
        """Its voyage, without any cargo that a later amendment or configuration has put off the route."""
        base_problem = self.network.base_problem
        stops = base_problem.routes[self.window.route].stops
        products = base_problem.products
        cargo = (item for item in self.cargo if item.installation in stops and item.product in products)
        voyage = Voyage(base_problem, self.window, map(self.network.order, cargo))
        voyage.trip = replace(self.window, opens=self.begins - self.departed * voyage.loading_hours())
        return voyage

    @cached_property
    def expected(self) -> PlannedTrip:
        departs = self.voyage.times().departs
        by_stop = {stop: min(hour, self.ends) for stop, hour in self.voyage.arrivals().items()}
        return PlannedTrip(self.window.id, self.vessel, self.orders, departs, by_stop, self.ends, by_stop)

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
        axis, sailing = self.network.axis, self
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
            since = max(self.since, report.rank)
            sailing = replace(sailing, begins=max(self.window.opens, free), since=since)
        return sailing

    def ended_by(self, reports: Sequence[Event], next_begins: float) -> "Sailing":
        """This sailing with the hour at which it ends, by the vessel's reports until its next sailing.

        If the vessel broke down on an assumed sailing, the cargo for stops not yet reached is open again.
        """
        if next_begins <= 0 and not (self.assumed and any(map(_is_outage, reports))):
            return replace(self, ends=next_begins)
        cargo, ends = self.cargo, None
        for report in reports:
            hour = self.network.axis.hour(report.time)
            if self._is_over(hour - (0.0 if _is_outage(report) else _OVERDUE_HOURS), ends):
                break
            ends = free_at(report, self.network.axis)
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
        route = self.network.base_problem.routes[self.window.route]
        return self.begins + _QUICKEST_SHARE * sum(route.sail_hours)
