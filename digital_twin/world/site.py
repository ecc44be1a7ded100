"""An installation as the world knows it."""

from dataclasses import dataclass

from digital_twin.chance import stream
from digital_twin.processes import Place
from digital_twin.scenario import Scenario
from digital_twin.scenario.sections import Liquid


@dataclass(slots=True)
class Tank:
    liquid: Liquid
    used_m3_per_day: float
    made_m3_per_day: float
    level_m3: float

    @property
    def low(self) -> bool:
        return self.level_m3 < self.liquid.reorder_point_m3

    @property
    def net_m3_per_day(self) -> float:
        return self.used_m3_per_day - self.made_m3_per_day

    def receive(self, offered_m3: float) -> float:
        """Take as much as there is room for, and say how much that is."""
        taken_m3 = min(offered_m3, self.liquid.tank_m3 - self.level_m3)
        self.level_m3 += taken_m3
        return taken_m3

    def pass_day(self, use_factor: float) -> float:
        """Use and make a day's worth, as far as the tank allows, and say by how much the level fell."""
        before_m3 = self.level_m3
        wanted_m3 = before_m3 + self.made_m3_per_day - self.used_m3_per_day * use_factor
        self.level_m3 = min(max(wanted_m3, 0.0), self.liquid.tank_m3)
        return before_m3 - self.level_m3


class Site:
    def __init__(self, name: str, demand_share: float, scenario: Scenario, seed: int) -> None:
        self.name = name
        self.at_km = scenario.installations[name].at_km
        self.hours_per_unit = {
            product: scenario.offshore_hours_per_unit(name, product) for product in scenario.products
        }
        self.place = Place()
        self.backload_units = 0.0
        self.tanks = {
            product: Tank(
                liquid,
                liquid.used_m3_per_week * demand_share / 7,
                liquid.made_m3_per_week * demand_share / 7,
                stream(seed, "stock", name, product).uniform(liquid.reorder_point_m3, liquid.tank_m3),
            )
            for product, liquid in scenario.liquids.items()
        }
