"""Breakdowns and dry-docking, which find a vessel between two voyages."""

from typing import NamedTuple

import numpy as np

from digital_twin.chance import factors, stream
from digital_twin.processes import Process, until
from digital_twin.scenario.sections import Ships
from digital_twin.world.base import Base
from digital_twin.world.ledger import Activity


class Outage(NamedTuple):
    ends: float
    planned: bool
    """Only then is its end known beforehand."""


def draw_downtime_days(rng: np.random.Generator, ships: Ships) -> float:
    """How long the breakdown after a voyage lasts; 0 if there is none."""
    days = ships.downtime_days * float(factors(rng, ships.downtime_spread, 1)[0])
    return days if rng.random() < ships.breakdown_chance else 0.0


class Upkeep:
    def __init__(self, base: Base, vessel: str, ships: Ships, role: str) -> None:
        self._base, self._vessel, self._ships, self._role = base, vessel, ships, role
        self._docks_at = 24 * ships.docking_interval_days * stream(base.seed, "docking", vessel).random()

    def outage(self, downtime_days: float) -> Outage | None:
        """What keeps the vessel out of service from now. A docking mends any breakdown too."""
        now, ships = self._base.env.now, self._ships
        if ships.docking_days and now >= self._docks_at:
            self._docks_at = now + 24 * ships.docking_interval_days
            return Outage(now + 24 * ships.docking_days, planned=True)
        if downtime_days:
            self._base.ledger.note(now, f"{self._role}downtime_days", downtime_days)
            return Outage(now + 24 * downtime_days, planned=False)
        return None

    def sit_out(self, outage: Outage) -> Process[None]:
        self._base.ledger.spend(self._vessel, Activity.OUT_OF_SERVICE, self._base.env.now, outage.ends)
        yield until(self._base.env, outage.ends)
