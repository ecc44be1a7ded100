"""The state that the world's processes share."""

from bisect import bisect_left, bisect_right
from datetime import datetime, timedelta
from itertools import count, pairwise
from typing import Any, NamedTuple

from simpy import Environment

from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.scenario.planner_view import PlannerView
from digital_twin.simulation.processes import Place, Process, until
from digital_twin.world.dispatcher import Dispatcher, WorldReport
from digital_twin.world.installation import SimulatedInstallation
from digital_twin.world.recorder import Activity, Recorder
from replanner.model import STEADY, Order, Pace

OPENING_BACKLOG_HOURS = 84.0
"""Orders come in for this long before hour 0, so that the first trips have cargo."""


class Undelivered(NamedTuple):
    """The hours at which a deck order was placed and is due."""

    placed: float
    due: float


class SupplyBase:
    """The clock, the port, the installations and the open orders, and where events and statistics go."""

    def __init__(
        self, scenario: Scenario, fleet: Fleet, dispatcher: Dispatcher, seed: int, recorder: Recorder
    ) -> None:
        self.scenario, self.fleet, self.seed, self.recorder = scenario, fleet, seed, recorder
        self.planner_view = PlannerView(scenario, fleet)
        self.env = Environment(-OPENING_BACKLOG_HOURS)
        self.channel = Place()
        self.berths = {f"B{number + 1}": Place() for number in range(scenario.port.berths)}
        self.sites = {name: SimulatedInstallation(name, scenario, seed) for name in scenario.installations}
        self.sail_hours = {route: scenario.sail_hours(route) for route in scenario.routes}
        self.midpoints = {
            route: [
                scenario.position(((x + to_x) / 2, (y + to_y) / 2))
                for (x, y), (to_x, to_y) in scenario.legs_km(route)
            ]
            for route in scenario.routes
        }
        """By route, the position halfway along each leg."""
        self.sailing_pace = self.oiler_pace = STEADY
        self.ashore: dict[str, Order] = {}
        """The orders that no vessel has loaded yet."""
        self.undelivered: dict[str, Undelivered] = {}
        """The deck orders that are ashore or aboard."""
        self._receive, self._numbers = dispatcher.receive, count(1)

    @property
    def time(self) -> datetime:
        return self.scenario.start + timedelta(hours=self.env.now)

    def report(self, kind: str, **data: Any) -> None:
        self._receive(WorldReport(next(self._numbers), self.env.now, kind, data))

    def report_at(self, hour: float, kind: str, **data: Any) -> None:
        """Report something when it happens, at a later hour."""
        until(self.env, hour).callbacks.append(lambda _: self.report(kind, **data))

    def pass_channel(self, vessel: str) -> float:
        """Take a vessel through the port's channel. Returns the hour at which it is through."""
        enters, through = self.channel.book(self.env.now, self.scenario.port.channel_hours)
        self.recorder.record_activity(vessel, Activity.SAILING, enters, through, at="channel")
        return through

    def use_berth(self, vessel: str, berth: str, hours: float) -> Process[float]:
        """Wait for the berth, stay there, and return the hour at which the stay began."""
        moors, leaves = self.berths[berth].book(self.env.now, hours)
        self.recorder.record_activity(vessel, Activity.AT_BERTH, moors, leaves, at=berth)
        yield until(self.env, leaves)
        return moors

    def work_at(
        self, vessel: str, site: SimulatedInstallation, wait_hours: float, work_hours: float, kpi_prefix: str
    ) -> float:
        """Queue a vessel at an installation and do its work. Returns the hour at which it leaves.

        Hours in which night or waves allow no lifts count as waiting. `kpi_prefix` is "oiler_" for an oiler.
        """
        arrives, pace = self.env.now, site.place.pace
        turn, leaves = site.place.book(arrives + wait_hours, work_hours)
        self.recorder.record_activity(vessel, Activity.WAITING, arrives, turn)
        self.recorder.record_activity(vessel, Activity.WORKING, turn, leaves, at=site.name)
        working = leaves - turn - _stopped_hours(pace, turn, leaves)
        self.recorder.record(arrives, f"{kpi_prefix}wait_days", (leaves - arrives - working) / 24)
        self.recorder.record(arrives, f"{kpi_prefix}offshore_handling_hours", working)
        return leaves


def _stopped_hours(pace: Pace, start: float, end: float) -> float:
    changes = pace.hours[bisect_right(pace.hours, start) : bisect_left(pace.hours, end)]
    spells = pairwise((start, *changes, end))
    return sum(stop - begin for begin, stop in spells if pace.rate_at(begin) == 0)
