"""Breakdowns and dry-docking. Both begin only between two voyages."""

from typing import NamedTuple

import numpy as np

from digital_twin.scenario.sections import ShipSection
from digital_twin.simulation.processes import Process, until
from digital_twin.simulation.random_draws import factors, stream
from digital_twin.world.recorder import Activity
from digital_twin.world.supply_base import SupplyBase


class Outage(NamedTuple):
    ends: float
    planned: bool
    """Whether it is a docking, whose end is known beforehand."""


def draw_downtime_days(rng: np.random.Generator, ships: ShipSection) -> float:
    """How long the breakdown after a voyage lasts; 0 if there is none."""
    days = ships.downtime_days * float(factors(rng, ships.downtime_spread, 1)[0])
    return days if rng.random() < ships.breakdown_chance else 0.0


class Maintenance:
    def __init__(self, base: SupplyBase, vessel: str, ships: ShipSection, kpi_prefix: str) -> None:
        self._base, self._vessel, self._ships, self._kpi_prefix = base, vessel, ships, kpi_prefix
        self._docks_at = 24 * ships.docking_interval_days * stream(base.seed, "docking", vessel).random()

    def outage(self, downtime_days: float) -> Outage | None:
        """The docking or repair that starts now, if any. A docking also repairs a breakdown."""
        now, ships = self._base.env.now, self._ships
        if ships.docking_days and now >= self._docks_at:
            self._docks_at = now + 24 * ships.docking_interval_days
            return Outage(now + 24 * ships.docking_days, planned=True)
        if downtime_days:
            self._base.recorder.record(now, f"{self._kpi_prefix}downtime_days", downtime_days)
            return Outage(now + 24 * downtime_days, planned=False)
        return None

    def wait_out(self, outage: Outage) -> Process[None]:
        base = self._base
        base.recorder.record_activity(self._vessel, Activity.OUT_OF_SERVICE, base.env.now, outage.ends)
        yield until(base.env, outage.ends)
