"""Puts the world's processes together, and runs them against a dispatcher."""

from datetime import datetime
from itertools import cycle

from digital_twin.choices import FleetKind
from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.world.berth_scheduler import BerthScheduler
from digital_twin.world.demand import deck_demand
from digital_twin.world.dispatcher import Dispatcher
from digital_twin.world.kpis import Kpis, compute_kpis
from digital_twin.world.oilers import OilerService
from digital_twin.world.port_vessel import PortVessel
from digital_twin.world.recorder import Recorder
from digital_twin.world.stocks import Stocks
from digital_twin.world.supply_base import SupplyBase
from digital_twin.world.weather import weather


class World:
    """One simulation run. The clock starts before hour 0, while the first orders come in."""

    def __init__(
        self,
        scenario: Scenario,
        fleet: Fleet,
        dispatcher: Dispatcher,
        seed: int = 0,
        recorder: Recorder | None = None,
    ) -> None:
        self.base = base = SupplyBase(scenario, fleet, dispatcher, seed, recorder or Recorder())
        self.stocks = Stocks(base, fleet.port_liquids if dispatcher.orders_liquids else ())
        self.vessels = [
            PortVessel(base, self.stocks, f"V{number + 1:02}", capacity)
            for number, capacity in zip(range(fleet.vessels), cycle(scenario.vessels.capacities))
        ]
        self.oilers = OilerService(base, self.stocks) if fleet.kind == FleetKind.SPECIALIST else None
        self.scheduler = BerthScheduler(base, self.vessels, self.stocks, dispatcher.plan)
        base.env.process(weather(base))
        base.env.process(deck_demand(base))
        base.env.process(self.stocks.consume(self.oilers.dispatch if self.oilers else lambda: None))
        base.env.process(self.scheduler.timetable())

    @property
    def now(self) -> float:
        """Hours since the scenario's start."""
        return self.base.env.now

    @property
    def time(self) -> datetime:
        return self.base.time

    def advance(self, to_hour: float) -> None:
        if to_hour > self.now:
            self.base.env.run(to_hour)

    def kpis(self) -> Kpis:
        return compute_kpis(self.base)
