"""A simulated installation and its tanks."""

from dataclasses import dataclass

from digital_twin.scenario import Scenario
from digital_twin.scenario.sections import LiquidSection
from digital_twin.simulation.processes import Place
from digital_twin.simulation.random_draws import stream


@dataclass(slots=True)
class SimulatedTank:
    liquid: LiquidSection
    used_m3_per_day: float
    made_m3_per_day: float
    level_m3: float

    @property
    def low(self) -> bool:
        return self.level_m3 < self.liquid.reorder_point_m3

    @property
    def net_m3_per_day(self) -> float:
        return self.used_m3_per_day - self.made_m3_per_day

    def fill(self, offered_m3: float) -> float:
        """Add as much as there is room for. Returns the m³ taken."""
        taken_m3 = min(offered_m3, self.liquid.tank_m3 - self.level_m3)
        self.level_m3 += taken_m3
        return taken_m3

    def pass_day(self, use_factor: float) -> float:
        """Apply one day's use and production. Returns the m³ by which the level fell."""
        before_m3 = self.level_m3
        wanted_m3 = before_m3 + self.made_m3_per_day - self.used_m3_per_day * use_factor
        self.level_m3 = min(max(wanted_m3, 0.0), self.liquid.tank_m3)
        return before_m3 - self.level_m3


class SimulatedInstallation:
    def __init__(self, name: str, scenario: Scenario, seed: int) -> None:
        self.name = name
        self.at_km = scenario.installations[name].at_km
        self.hours_per_unit = {
            product: scenario.offshore_hours_per_unit(name, product) for product in scenario.products
        }
        self.place = Place()
        self.backload_units = 0.0
        self.tanks: dict[str, SimulatedTank] = {}
        share = scenario.demand_shares[name]
        for product, liquid in scenario.liquids.items():
            used_m3, made_m3 = liquid.used_m3_per_week * share / 7, liquid.made_m3_per_week * share / 7
            level_m3 = stream(seed, "stock", name, product).uniform(liquid.reorder_point_m3, liquid.tank_m3)
            self.tanks[product] = SimulatedTank(liquid, used_m3, made_m3, level_m3)
