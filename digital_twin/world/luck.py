"""The luck of one trip. It is drawn whether or not the trip sails, so that every policy meets the same."""

from typing import NamedTuple

from digital_twin.chance import factors, stream
from digital_twin.scenario import Scenario
from digital_twin.world.upkeep import draw_downtime_days


class TripLuck(NamedTuple):
    leg_hours: list[float]
    wait_hours: list[float]
    handling: dict[str, list[float]]
    """By product, a factor for each stop and then one for the port."""
    downtime_days: float


class RouteLuck:
    def __init__(self, scenario: Scenario, route: str, seed: int) -> None:
        self._scenario, self._legs = scenario, scenario.sail_hours(route)
        self._speed, self._waits, self._handling, self._breakdowns = (
            stream(seed, source, route) for source in ("speed", "waits", "handling", "breakdowns")
        )

    def draw(self) -> TripLuck:
        vessels, legs = self._scenario.vessels, len(self._legs)
        return TripLuck(
            (self._legs * factors(self._speed, vessels.speed_spread, legs)).tolist(),
            (vessels.wait_hours * factors(self._waits, vessels.wait_spread, legs - 1)).tolist(),
            {
                product: factors(self._handling, cargo.handling_spread, legs).tolist()
                for product, cargo in self._scenario.products.items()
            },
            draw_downtime_days(self._breakdowns, vessels),
        )
