"""What the world's processes share: the clock, the places, the ledger and the radio."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from datetime import datetime, timedelta
from itertools import count, pairwise
from typing import Any, NamedTuple

from simpy import Environment

from digital_twin.dispatcher import Report
from digital_twin.processes import Place, Process, until
from digital_twin.scenario import Scenario
from digital_twin.world.ledger import Activity, Ledger
from digital_twin.world.site import Site
from replanner.pace import STEADY, Pace
from replanner.problem import Order

OPENING_BACKLOG_HOURS = 84.0
"""Orders come in for this long before hour 0, so that the first trips have cargo."""


class Undelivered(NamedTuple):
    placed: float
    due: float


class Base:
    def __init__(self, scenario: Scenario, seed: int, ledger: Ledger, hear: Callable[[Report], None]) -> None:
        self.scenario, self.seed, self.ledger = scenario, seed, ledger
        self.env = Environment(-OPENING_BACKLOG_HOURS)
        self.channel = Place()
        self.berths = {f"B{number + 1}": Place() for number in range(scenario.port.berths)}
        self.sites = {
            name: Site(name, share, scenario, seed) for name, share in scenario.demand_shares.items()
        }
        self.sail_hours = {route: scenario.sail_hours(route) for route in scenario.routes}
        self.sailing_pace = self.oiler_pace = STEADY
        self.ashore: dict[str, Order] = {}
        """The orders that no vessel has loaded yet."""
        self.undelivered: dict[str, Undelivered] = {}
        """The deck orders that are ashore or aboard."""
        self._hear, self._numbers = hear, count(1)

    @property
    def time(self) -> datetime:
        return self.scenario.start + timedelta(hours=self.env.now)

    def report(self, kind: str, **data: Any) -> None:
        self._hear(Report(next(self._numbers), self.env.now, kind, data))

    def pass_channel(self, vessel: str) -> float:
        """The hour at which a vessel that now reaches the channel is through it."""
        enters, through = self.channel.book(self.env.now, self.scenario.port.channel_hours)
        self.ledger.spend(vessel, Activity.SAILING, enters, through, at="channel")
        return through

    def use_berth(self, vessel: str, berth: str, hours: float) -> Process[float]:
        """Wait for the berth, stay there, and return the hour at which the stay began."""
        moors, leaves = self.berths[berth].book(self.env.now, hours)
        self.ledger.spend(vessel, Activity.AT_BERTH, moors, leaves, at=berth)
        yield until(self.env, leaves)
        return moors

    def work_at(self, vessel: str, site: Site, wait_hours: float, work_hours: float, role: str) -> float:
        """The hour at which a vessel that now reaches an installation leaves it.

        Hours in which night or waves allow no lifts count as waiting.
        """
        arrives, pace = self.env.now, site.place.pace
        turn, leaves = site.place.book(arrives + wait_hours, work_hours)
        self.ledger.spend(vessel, Activity.WAITING, arrives, turn)
        self.ledger.spend(vessel, Activity.WORKING, turn, leaves, at=site.name)
        working = leaves - turn - _stopped_hours(pace, turn, leaves)
        self.ledger.note(arrives, f"{role}wait_days", (leaves - arrives - working) / 24)
        self.ledger.note(arrives, f"{role}offshore_handling_hours", working)
        return leaves


def _stopped_hours(pace: Pace, start: float, end: float) -> float:
    changes = pace.hours[bisect_right(pace.hours, start) : bisect_left(pace.hours, end)]
    spells = pairwise((start, *changes, end))
    return sum(stop - begin for begin, stop in spells if pace.rate_at(begin) == 0)
