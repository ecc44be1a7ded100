"""Puts the world's processes together, and runs them against a dispatcher."""

from datetime import datetime
from itertools import cycle

from digital_twin.briefing import Briefing
from digital_twin.choices import FleetKind
from digital_twin.dispatcher import Dispatcher
from digital_twin.fleet import Fleet
from digital_twin.scenario import Scenario
from digital_twin.world.base import Base
from digital_twin.world.demand import deck_demand
from digital_twin.world.kpis import Kpis, measure
from digital_twin.world.ledger import Ledger
from digital_twin.world.oilers import OilerService
from digital_twin.world.port_vessel import PortVessel
from digital_twin.world.quay import Quay
from digital_twin.world.stocks import Stocks
from digital_twin.world.weather import weather


class World:
    """The clock starts before hour 0, while the first orders come in. The `ledger` says what is measured."""

    def __init__(
        self,
        scenario: Scenario,
        fleet: Fleet,
        dispatcher: Dispatcher,
        seed: int = 0,
        ledger: Ledger | None = None,
    ) -> None:
        self.fleet = fleet
        self.base = base = Base(scenario, seed, ledger or Ledger(), dispatcher.hear)
        self.stocks = Stocks(base, fleet.port_liquids if dispatcher.orders_liquids else ())
        self.vessels = [
            PortVessel(base, self.stocks, f"V{number + 1:02}", capacity, fleet.port_liquids)
            for number, capacity in zip(range(fleet.vessels), cycle(scenario.vessels.capacities))
        ]
        self.oilers = (
            OilerService(base, self.stocks, fleet.oilers) if fleet.kind == FleetKind.SPECIALIST else None
        )
        self.quay = Quay(base, self.vessels, self.stocks, Briefing(scenario, fleet), dispatcher.plan)
        after_stock_check = self.oilers.dispatch if self.oilers else lambda: None
        for process in (
            weather(base),
            deck_demand(base),
            self.stocks.use(after_stock_check),
            self.quay.timetable(),
        ):
            base.env.process(process)

    @property
    def now(self) -> float:
        """In hours from the scenario's start."""
        return self.base.env.now

    @property
    def time(self) -> datetime:
        return self.base.time

    def advance(self, to_hour: float) -> None:
        if to_hour > self.now:
            self.base.env.run(to_hour)

    def kpis(self) -> Kpis:
        return measure(self.base, self.fleet)
