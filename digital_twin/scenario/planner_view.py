"""What a planner is told of a scenario: mean values, and none of the random draws."""

from dataclasses import asdict
from typing import Any

from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from replanner.model import Product, Route


class PlannerView:
    """The scenario in the planner's terms.

    The planner has no term for mooring, waiting or backload, so their means are added to legs and rates.
    """

    def __init__(self, scenario: Scenario, fleet: Fleet) -> None:
        self._scenario, self._liquids = scenario, fleet.port_liquids
        self.products = {
            name: Product(cargo.port_hours_per_unit, self._with_backload(name, cargo.offshore_hours_per_unit))
            for name, cargo in scenario.products.items()
            if name in ("deck", *self._liquids)
        }
        self.routes = {name: Route(route.stops, self._legs(name)) for name, route in scenario.routes.items()}

    def settings(self) -> dict[str, Any]:
        """The configuration of a daemon that plans for this world."""
        scenario = self._scenario
        sea_states = [state.model_dump(exclude_none=True) for state in scenario.waves.sea_states]
        weather = {"speed_knots": scenario.vessels.speed_knots, "sea_states": sea_states}
        return {
            "products": {name: self._product(name) for name in self.products},
            "ports": {"port": {"position": list(scenario.port.position)}},
            "installations": {name: self._installation(name) for name in scenario.installations},
            "routes": {
                name: {"stops": list(route.stops), "sail_hours": list(route.sail_hours)}
                for name, route in self.routes.items()
            },
            "planning": scenario.planning.model_dump(exclude_unset=True, exclude_none=True) | weather,
            "twin": scenario.twin.model_dump(exclude_unset=True),
        }

    def offshore_hours_per_unit(self, installation: str, product: str) -> float:
        return self._with_backload(product, self._scenario.offshore_hours_per_unit(installation, product))

    def _with_backload(self, product: str, hours_per_unit: float) -> float:
        deck = self._scenario.deck
        return hours_per_unit + (product == "deck") * deck.backload_share * deck.backload_hours_per_unit

    def _legs(self, route: str) -> tuple[float, ...]:
        port, wait_hours = self._scenario.port, self._scenario.vessels.wait_hours
        out, *onward = self._scenario.sail_hours(route)
        return (port.mooring_hours + port.channel_hours + out, *(wait_hours + leg for leg in onward))

    def _product(self, name: str) -> dict[str, float]:
        cargo = self._scenario.products[name]
        rates = {key: rate for key, rate in asdict(self.products[name]).items() if rate is not None}
        return rates | cargo.model_dump(include={"refuse_cost", "delay_cost"})

    def _installation(self, name: str) -> dict[str, Any]:
        scenario, own = self._scenario, self._scenario.installations[name]
        tanks = {
            product: {
                "capacity": liquid.tank_m3,
                "reorder_point": liquid.reorder_point_m3,
                "use_per_day": liquid.needed_m3_per_week * scenario.demand_shares[name] / 7,
            }
            for product, liquid in scenario.liquids.items()
            if product in self._liquids
        }
        described: dict[str, Any] = {"position": list(scenario.position(own.at_km)), "tanks": tanks}
        if own.deck_hours_per_unit is not None:
            described["offshore_hours_per_unit"] = {"deck": self.offshore_hours_per_unit(name, "deck")}
        if own.working_hours is not None:
            described["open_hours"] = list(own.working_hours)
        return described
