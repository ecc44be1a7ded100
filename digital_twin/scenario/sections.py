"""The sections of a scenario file. `thesis.toml` says what each key means."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from replanner.settings import Coordinates, SeaStates, Section

Amount = Annotated[float, Field(ge=0, le=1e9, strict=True)]
Positive = Annotated[float, Field(gt=0, le=1e9, strict=True)]
Share = Annotated[float, Field(ge=0, le=1, strict=True)]
Spread = Annotated[float, Field(ge=0, le=10, strict=True)]
Km = Annotated[float, Field(ge=-20_000, le=20_000, strict=True)]
PointKm = tuple[Km, Km]
"""Kilometres east and north of the port."""

WEEK_HOURS = 168.0
KM_PER_NAUTICAL_MILE = 1.852


class PortSection(Section):
    position: Coordinates
    berths: int = Field(ge=1, le=1000, strict=True)
    channel_hours: Positive
    mooring_hours: Amount
    window_hours: Positive
    postpone_hours: Positive
    postponements: int = Field(ge=0, le=100, strict=True)


class ProductSection(Section):
    """The keys that `[deck]`, `[diesel]` and `[water]` share."""

    port_hours_per_unit: Amount
    offshore_hours_per_unit: Amount
    handling_spread: Spread
    refuse_cost: Amount
    delay_cost: Amount


class DeckSection(ProductSection):
    units_per_week: Positive
    mean_order_units: float = Field(ge=1, le=1e9, strict=True)
    order_spread: Spread
    longest_notice_hours: Positive
    notice_shape: tuple[Positive, Positive]
    ready_hours: Amount
    backload_share: Share
    backload_hours_per_unit: Amount


class LiquidSection(ProductSection):
    tank_m3: Positive
    reorder_point_m3: Positive
    used_m3_per_week: Positive
    made_m3_per_week: Amount
    use_spread: Spread

    @model_validator(mode="after")
    def _check_levels(self) -> Self:
        if self.reorder_point_m3 >= self.tank_m3:
            raise ValueError("reorder_point_m3 must be less than tank_m3")
        if self.made_m3_per_week >= self.used_m3_per_week:
            raise ValueError("made_m3_per_week must be less than used_m3_per_week")
        return self

    @property
    def needed_m3_per_week(self) -> float:
        return self.used_m3_per_week - self.made_m3_per_week


class ShipSection(Section):
    """The keys that `[vessels]` and `[oilers]` share."""

    speed_knots: float = Field(gt=0, le=100, strict=True)
    speed_spread: Spread
    wait_hours: Amount
    wait_spread: Spread
    breakdown_chance: Share
    downtime_days: Amount
    downtime_spread: Spread
    docking_interval_days: Positive
    docking_days: Amount

    @model_validator(mode="after")
    def _check_docking(self) -> Self:
        if self.docking_days >= self.docking_interval_days:
            raise ValueError("docking_days must be less than docking_interval_days")
        return self

    def sail_hours(self, distance_km: float) -> float:
        return distance_km / (self.speed_knots * KM_PER_NAUTICAL_MILE)


class CapacitySection(Section):
    deck: Positive
    diesel: Amount
    water: Amount


class VesselsSection(ShipSection):
    capacities: tuple[CapacitySection, ...] = Field(min_length=1)


class OilersSection(ShipSection):
    capacity_m3: Positive
    refill_below_m3: Positive
    crew_interval_days: Positive
    crew_change_hours: Amount

    @model_validator(mode="after")
    def _check_refill(self) -> Self:
        if self.refill_below_m3 >= self.capacity_m3:
            raise ValueError("refill_below_m3 must be less than capacity_m3")
        return self


class TankersSection(Section):
    buoys_km: tuple[PointKm, ...] = Field(min_length=1)
    capacity_m3: Positive
    hours_per_m3: Amount
    reload_days: Amount


class WavesSection(Section):
    mean_m: float = Field(ge=0, le=30, strict=True)
    seasonal_swing: Share
    roughest_day: int = Field(ge=1, le=366, strict=True)
    spread: Spread
    memory_hours: Positive
    file: str | None = None
    forecast_hours: int = Field(ge=0, le=168, strict=True)
    forecast_spread: Spread
    sea_states: SeaStates

    @model_validator(mode="after")
    def _check_calmest_state(self) -> Self:
        if self.sea_states[0].handling_factor is None:
            raise ValueError(
                "sea_states must begin with one that has a handling_factor, or nothing is lifted"
            )
        return self


class PoliciesSection(Section):
    rolling_iterations: int = Field(ge=1, le=10**10, strict=True)
    single_trip_horizon_hours: float = Field(ge=1, le=WEEK_HOURS, strict=True)
    single_trip_nodes: int = Field(ge=1, le=10**9, strict=True)


class FuelSection(Section):
    sailing_m3_per_hour: Amount
    offshore_m3_per_hour: Amount
    resting_m3_per_hour: Amount
    tonnes_per_m3: Positive
    co2_tonnes_per_tonne: Amount
    sulphur_share: Share


class PricesSection(Section):
    charter_usd_per_day: Amount
    fuel_usd_per_m3: Amount


class InstallationSection(Section):
    at_km: PointKm
    size: Positive = 1.0
    deck_hours_per_unit: Amount | None = None
    working_hours: tuple[Amount, Amount] | None = None

    @model_validator(mode="after")
    def _check_working_hours(self) -> Self:
        if self.working_hours and not self.working_hours[0] < self.working_hours[1] <= 24:
            raise ValueError("working_hours must be two rising hours of the day, such as [7, 19]")
        return self


class RouteSection(Section):
    stops: tuple[str, ...] = Field(min_length=1)
    opens_hours: tuple[Annotated[float, Field(ge=0, lt=WEEK_HOURS, strict=True)], ...] = Field(min_length=1)

    @model_validator(mode="after")
    def _check_duplicates(self) -> Self:
        for key, values in (("stops", self.stops), ("opens_hours", self.opens_hours)):
            if len(set(values)) < len(values):
                raise ValueError(f"{key} has an entry twice")
        return self
