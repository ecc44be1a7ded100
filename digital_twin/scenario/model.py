"""A whole scenario, its checks, and the values derived from it."""

import math
from datetime import UTC, datetime
from functools import cached_property
from itertools import pairwise
from typing import Self

from pydantic import AwareDatetime, Field, model_validator

from digital_twin.scenario import sections
from digital_twin.scenario.sections import PointKm
from digital_twin.validation.settings import TwinSettings
from replanner.geography import Position, position_from
from replanner.settings import PlanningSettings, Section

PORT: PointKm = (0.0, 0.0)


class Scenario(Section):
    name: str
    start: AwareDatetime = Field(ge=datetime(1900, 1, 1, tzinfo=UTC), le=datetime(3000, 1, 1, tzinfo=UTC))
    port: sections.PortSection
    deck: sections.DeckSection
    diesel: sections.LiquidSection
    water: sections.LiquidSection
    vessels: sections.VesselsSection
    oilers: sections.OilersSection
    tankers: sections.TankersSection
    waves: sections.WavesSection
    fuel: sections.FuelSection
    prices: sections.PricesSection
    policies: sections.PoliciesSection
    planning: PlanningSettings
    twin: TwinSettings
    installations: dict[str, sections.InstallationSection] = Field(min_length=1)
    routes: dict[str, sections.RouteSection] = Field(min_length=1)
    measured_waves_m: tuple[float | None, ...] = ()
    """The hourly heights read from `waves.file`, None in a gap. Kept here so that workers need no file."""

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        for name, route in self.routes.items():
            if unknown := [stop for stop in route.stops if stop not in self.installations]:
                raise ValueError(f"routes.{name}.stops: {unknown[0]!r} is not among the installations")
        served = {stop for route in self.routes.values() for stop in route.stops}
        if unserved := [name for name in self.installations if name not in served]:
            raise ValueError(f"installations.{unserved[0]}: no route calls there")
        if self.tankers.capacity_m3 < self.oilers.capacity_m3:
            raise ValueError("tankers.capacity_m3: must be at least oilers.capacity_m3")
        if self.deck.mean_order_units > self.largest_order_units:
            raise ValueError("deck.mean_order_units: is more than any vessel can load in a window")
        self._check_seas()
        return self

    def _check_seas(self) -> None:
        for key in self.planning.model_fields_set & {"sea_states", "speed_knots"}:
            raise ValueError(f"planning.{key}: the planner is told waves.sea_states and vessels.speed_knots")
        most_lost = max(state.knots_lost for state in self.waves.sea_states)
        for key, ships in (("vessels", self.vessels), ("oilers", self.oilers)):
            if ships.speed_knots <= most_lost:
                raise ValueError(f"{key}.speed_knots: must be more than any of waves.sea_states takes away")

    @cached_property
    def liquids(self) -> dict[str, sections.LiquidSection]:
        return {"diesel": self.diesel, "water": self.water}

    @cached_property
    def products(self) -> dict[str, sections.ProductSection]:
        return {"deck": self.deck, **self.liquids}

    @property
    def largest_order_units(self) -> float:
        largest_deck = max(capacity.deck for capacity in self.vessels.capacities)
        rate = self.deck.port_hours_per_unit
        return min(largest_deck, self.port.window_hours / rate) if rate else largest_deck

    @cached_property
    def demand_shares(self) -> dict[str, float]:
        total = sum(installation.size for installation in self.installations.values())
        return {name: installation.size / total for name, installation in self.installations.items()}

    def legs_km(self, route: str) -> list[tuple[PointKm, PointKm]]:
        """Where each leg of a route starts and ends."""
        return list(
            pairwise([PORT, *(self.installations[stop].at_km for stop in self.routes[route].stops), PORT])
        )

    def sail_hours(self, route: str) -> list[float]:
        """The hours of each leg of a route, at the usual speed on a calm sea."""
        return [self.vessels.sail_hours(math.dist(*leg)) for leg in self.legs_km(route)]

    def position(self, at_km: PointKm) -> Position:
        """A point's latitude and longitude. Its distance and bearing from the port are kept."""
        east, north = at_km
        miles = math.hypot(east, north) / sections.KM_PER_NAUTICAL_MILE
        latitude, longitude = position_from(self.port.position, miles, math.degrees(math.atan2(east, north)))
        return round(latitude, 5), round(longitude, 5)

    def offshore_hours_per_unit(self, installation: str, product: str) -> float:
        own = self.installations[installation].deck_hours_per_unit if product == "deck" else None
        return self.products[product].offshore_hours_per_unit if own is None else own
