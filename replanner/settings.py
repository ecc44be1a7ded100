"""The part of the configuration that describes a supply base and how to plan for it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    SerializerFunctionWrapHandler,
    field_validator,
    model_serializer,
    model_validator,
)

from replanner.model import Itineraries, OnTime
from replanner.plausibility import port_fault, position_fault
from replanner.solvers.catalogue import METHOD_NAMES, method_named

YEAR_HOURS = 8760
LONGEST_LABEL = 100
COST_KEYS = ("refuse_cost", "delay_cost")


def _no_boolean(value: object) -> object:
    if isinstance(value, bool):
        raise ValueError("must be a number")
    return value


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise ValueError(f"{name!r} is not a time zone such as America/Sao_Paulo") from None
    return name


def opens_at_all(hours: tuple[float, float]) -> tuple[float, float]:
    if hours[0] == hours[1]:
        raise ValueError("must be two different hours of the day, such as [7, 19]")
    return hours


def check_legs(stops: Sequence[str], sail_hours: Sequence[float] | None) -> None:
    if len(set(stops)) < len(stops):
        raise ValueError("stops names an installation twice")
    if sail_hours is not None and len(sail_hours) != len(stops) + 1:
        raise ValueError(f"sail_hours must have {len(stops) + 1} entries, one more than stops")


# Not strict, since a value from the environment is text.
Number = Annotated[float, BeforeValidator(_no_boolean)]
Amount = Annotated[Number, Field(ge=0, le=1e12)]
Hours = Annotated[Number, Field(ge=0, le=YEAR_HOURS)]
Label = Annotated[str, Field(min_length=1, max_length=LONGEST_LABEL)]
TimeZone = Annotated[str, AfterValidator(_known_zone)]
Coordinates = tuple[Annotated[Number, Field(ge=-90, le=90)], Annotated[Number, Field(ge=-180, le=180)]]
"""Latitude and longitude, in decimal degrees."""
OpenHours = Annotated[
    tuple[Annotated[Hours, Field(lt=24)], Annotated[Hours, Field(le=24)]], AfterValidator(opens_at_all)
]
LegHours = Annotated[Number, Field(gt=-1, le=YEAR_HOURS)]
"""Some published instances have a leg slightly below zero, and their known costs count it."""


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class ProductSettings(Section):
    port_hours_per_unit: Hours
    offshore_hours_per_unit: Hours
    backload_hours_per_unit: Hours | None = None
    """The offshore rate when absent."""
    refuse_cost: Amount = 4.0
    """This and `delay_cost` apply to orders that state none."""
    delay_cost: Amount = 2.0

    @property
    def states_costs(self) -> bool:
        """Whether a cost is stated, and so is in the money of the prices. The defaults are in none."""
        return not self.model_fields_set.isdisjoint(COST_KEYS)

    # With a return type, pydantic would put that in the schemas in place of the fields.
    @model_serializer(mode="wrap")
    def _without_default_costs(self, dump: SerializerFunctionWrapHandler):  # type: ignore[no-untyped-def]
        """Else settings that are written out and read again would state them."""
        fields: dict[str, Any] = dump(self)
        return {
            key: own for key, own in fields.items() if key not in COST_KEYS or key in self.model_fields_set
        }


class TankSettings(Section):
    capacity: Amount
    reorder_point: Amount
    use_per_day: Annotated[Amount, Field(gt=0)]

    @model_validator(mode="after")
    def _reorders_below_capacity(self) -> Self:
        if self.reorder_point > self.capacity:
            raise ValueError("reorder_point must not exceed capacity")
        return self


class PortSettings(Section):
    position: Coordinates


class InstallationSettings(Section):
    position: Coordinates | None = None
    tanks: dict[Label, TankSettings] = {}
    offshore_hours_per_unit: dict[Label, Hours] = {}
    open_hours: OpenHours | None = None
    """The local hours of the day at which cargo work starts and ends."""
    timezone: TimeZone = "UTC"
    call_hours: Hours = 0.0
    """At each call with work to do: the approach, and waiting."""


class PriceSettings(Section):
    fuel_per_tonne: Amount = 0.0


class RouteSettings(Section):
    stops: tuple[Label, ...] = Field(min_length=1)
    sail_hours: tuple[LegHours, ...] | None = None
    """From positions when absent."""

    @model_validator(mode="after")
    def _legs_join_stops(self) -> Self:
        check_legs(self.stops, self.sail_hours)
        return self


class SeaState(Section):
    up_to_m: Amount
    knots_lost: Amount = 0.0
    handling_factor: Annotated[Number, Field(ge=1)] | None = None
    """Multiplies handling time offshore. Without one, nothing is lifted."""


def _rising(states: tuple[SeaState, ...]) -> tuple[SeaState, ...]:
    if any(calmer.up_to_m >= rougher.up_to_m for calmer, rougher in pairwise(states)):
        raise ValueError("must be in rising order of up_to_m")
    return states


SeaStates = Annotated[tuple[SeaState, ...], Field(min_length=1), AfterValidator(_rising)]
"""In rising order. The last also applies to any higher sea."""


class PlanningSettings(Section):
    clock: Literal["wall", "events"] = "wall"
    method: str = "auto"
    on_time: OnTime = "arrival"
    itineraries: Itineraries = "fixed"
    horizon_hours: Annotated[Hours, Field(gt=0)] = 168.0
    freeze_hours: Hours = 6.0
    time_limit_seconds: Annotated[Number, Field(gt=0, le=86_400)] = 1.0
    max_trips_per_vessel: Annotated[int, BeforeValidator(_no_boolean), Field(ge=1)] | None = None
    turnaround_hours: Hours = 0.0
    max_ahead_hours: Annotated[Number, Field(ge=0)] = 2160.0
    history_days: Annotated[Number, Field(ge=1, le=36_500)] = 30.0

    # These seven are shares of a typical order's worth, so that they suit costs in any currency.
    order_change_price: Amount = 0.03
    vessel_change_price: Amount = 0.5
    itinerary_change_price: Amount = 0.05
    least_gain: Amount = 0.1
    ageing_per_day: Amount = 0.1
    lateness_per_hour: Amount = 0.0003
    waiting_per_hour: Amount = 0.0001

    risk_price: Annotated[Amount, Field(le=1e4)] = 30.0
    """A multiple of each order's delay cost. 0 leaves out the risk term, which the next three shape."""
    risk_fading_hours: Annotated[Hours, Field(gt=0)] = 4.0
    arrival_spread: Annotated[Amount, Field(le=10)] = 0.2
    crowding_share: Annotated[Amount, Field(le=10)] = 0.05

    stock_safety_share: Annotated[Number, Field(ge=0, le=1)] = 0.2
    forecast_hold_hours: Annotated[Hours, Field(gt=0)] = 24.0
    speed_knots: Annotated[Amount, Field(gt=0)] = 12.0
    sea_states: SeaStates = (
        SeaState(up_to_m=2.5, handling_factor=1.0),
        SeaState(up_to_m=3.5, handling_factor=1.2),
        SeaState(up_to_m=4.5, knots_lost=2.0, handling_factor=1.3),
        SeaState(up_to_m=30.0, knots_lost=3.0),
    )

    @field_validator("method")
    @classmethod
    def _known_method(cls, name: str) -> str:
        if name.partition("+")[0] not in METHOD_NAMES:
            raise ValueError(f"{name!r} is not one of {', '.join(METHOD_NAMES)}")
        if "+" in name:
            # Only the method knows its options.
            method_named(name)
        return name

    @model_validator(mode="after")
    def _no_sea_stops_a_vessel(self) -> Self:
        if any(state.knots_lost >= self.speed_knots for state in self.sea_states):
            raise ValueError("sea_states must each lose less than speed_knots")
        return self


class Settings(Section):
    products: dict[Label, ProductSettings]
    ports: dict[Label, PortSettings] = Field({}, max_length=1)
    installations: dict[Label, InstallationSettings] = {}
    routes: dict[Label, RouteSettings] = {}
    prices: PriceSettings = PriceSettings()
    planning: PlanningSettings = PlanningSettings()

    @property
    def port_position(self) -> Coordinates | None:
        return next((port.position for port in self.ports.values()), None)

    @property
    def installation_names(self) -> frozenset[str]:
        return frozenset(self.installations).union(*(route.stops for route in self.routes.values()))

    def tank(self, installation: str, product: str) -> TankSettings | None:
        described = self.installations.get(installation)
        return None if described is None else described.tanks.get(product)

    @model_validator(mode="after")
    def _products_are_known(self) -> Self:
        for name, installation in self.installations.items():
            for key in ("tanks", "offshore_hours_per_unit"):
                for product in getattr(installation, key).keys() - self.products.keys():
                    raise ValueError(f"installations.{name}.{key}.{product} is not among the products")
        return self

    @model_validator(mode="after")
    def _port_is_placed_if_needed(self) -> Self:
        """An installation's position may yet come as an event, but the port's cannot."""
        if self.ports:
            return self
        advice = "needs the port's position: add [ports.NAME] with position = [latitude, longitude]"
        if self.planning.itineraries != "fixed":
            raise ValueError(f'planning.itineraries = "{self.planning.itineraries}" {advice}')
        for name in (name for name, route in self.routes.items() if route.sail_hours is None):
            raise ValueError(f"routes.{name}.sail_hours: missing, and to work them out {advice}")
        return self

    @model_validator(mode="after")
    def _positions_are_plausible(self) -> Self:
        placed = {name: own.position for name, own in self.installations.items() if own.position}
        for port_name, port in self.ports.items():
            if fault := port_fault(port.position, placed):
                raise ValueError(f"ports.{port_name}.position: {fault}")
            for name, position in placed.items():
                if fault := position_fault(position, port.position):
                    raise ValueError(f"installations.{name}.position: {fault}")
        return self
