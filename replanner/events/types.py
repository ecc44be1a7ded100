"""The types of event: those that producers send, and those that the planner raises itself."""

from datetime import date, datetime
from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    StrictBool,
    field_validator,
    model_validator,
)

from replanner.events.fields import (
    Amount,
    Data,
    Day,
    Hours,
    Knots,
    Latitude,
    Longitude,
    Name,
    Stops,
    Time,
    Weekday,
    whole_as_int,
)
from replanner.model import Itineraries
from replanner.settings import (
    YEAR_HOURS,
    Coordinates,
    InstallationSettings,
    SeaStates,
    TankSettings,
    TimeZone,
    check_legs,
    opens_at_all,
)


def _check_in_order(begins: date | None, ends: date | None) -> None:
    if begins and ends and ends < begins:
        raise ValueError("until must not be before from")


def _digits_as_int(value: object) -> object:
    """Some systems keep an MMSI as text, for its leading zeros."""
    return int(value) if isinstance(value, str) and value.isdecimal() else whole_as_int(value)


_LegHours = Annotated[float, Field(strict=True, gt=-1, le=YEAR_HOURS)]
_OpenHours = Annotated[
    tuple[Annotated[Amount, Field(lt=24)], Annotated[Amount, Field(le=24)]], AfterValidator(opens_at_all)
]
_TonnesPerDay = Annotated[Amount, Field(le=1000)]
_MmsiNumber = Annotated[int, Field(strict=True, ge=1, le=999_999_999)]
_MmsiText = Annotated[str, Field(pattern="^[0-9]{1,9}$")]
_Mmsi = Annotated[
    _MmsiNumber, BeforeValidator(_digits_as_int, json_schema_input_type=_MmsiNumber | _MmsiText)
]


class OrderPlaced(Data):
    """Cargo for an installation. Placing it again amends it, and replaces every field."""

    order: Name
    installation: Name
    product: Name
    quantity: Amount
    due: Time
    """It is on time if its vessel arrives, or as configured has handled it, by then."""
    refuse_cost: Amount | None = None
    """The cost of leaving it unplanned, on top of the delay cost. The product's when absent."""
    delay_cost: Amount | None = None
    """The cost of its being late or unplanned. The product's when absent."""
    ready: Time | None = None
    """It can go only on a trip whose window opens at this time or later."""
    priority: Annotated[int, Field(strict=True, ge=0, le=1_000_000), BeforeValidator(whole_as_int)] | None = (
        None
    )
    """It displaces any order with a lower priority. 0 when absent."""
    backload: StrictBool | None = None
    """Whether it is cargo from the installation."""


class OrderEnded(Data):
    """An order needs no more planning."""

    order: Name


class OrderDelivered(OrderEnded):
    """An order, or a part of it, has been delivered."""

    quantity: Amount | None = None
    """How much came this time. The rest stays open. All that was left when absent."""
    at: Time | None = None
    """When, if that was before the event's `time`."""
    between: tuple[Time, Time] | None = None
    """The period, such as a day, if no more is known. The voyage's own arrival counts if it lies within."""


class OrderReturned(Data):
    """Cargo that was loaded and not delivered is back in port, or has been replaced. It is planned again."""

    order: Name


class StockReported(Data):
    """The level of a configured tank. Below the reorder point it raises an order."""

    installation: Name
    product: Name
    level: Amount


class VesselRegistered(Data):
    """A vessel joins the fleet, or changes. Registering it again replaces every field."""

    vessel: Name
    capacity: dict[Name, Amount]
    """The most that it carries of each product."""
    eta: Time | None = None
    """When it is at the anchorage, ready to load. At once when absent."""
    mmsi: _Mmsi | None = None
    """Its number in AIS."""
    knots: Knots | None = None
    """Its usual speed. When absent, the base's, or the nearest to that within its limits."""
    min_knots: Knots | None = None
    """The slowest that a leg may be planned at. The usual speed when absent."""
    max_knots: Knots | None = None
    """The fastest that a leg may be planned at. The usual speed when absent."""
    sailing_fuel: _TonnesPerDay | None = None
    """Tonnes a day at the usual speed. It goes with the cube of the speed."""
    working_fuel: _TonnesPerDay | None = None
    """Tonnes a day while cargo is worked at an installation."""
    waiting_fuel: _TonnesPerDay | None = None
    """Tonnes a day at an installation at any other time."""
    hire_per_day: Amount | None = None
    """Paid from the start of loading to the return."""
    hired_until: Time | None = None
    """By when it must be back from its last trip."""

    @model_validator(mode="after")
    def _speeds_are_in_order(self) -> Self:
        speeds = {"min_knots": self.min_knots, "knots": self.knots, "max_knots": self.max_knots}
        stated = [(field, knots) for field, knots in speeds.items() if knots is not None]
        for (lower, slower), (upper, faster) in pairwise(stated):
            if slower > faster:
                raise ValueError(f"impossible speeds: {lower}, {slower:g}, is above {upper}, {faster:g}")
        return self


class VesselWithdrawn(Data):
    """A vessel leaves the fleet, once any voyage is over. Registering it again brings it back."""

    vessel: Name


class VesselEta(Data):
    """When a vessel will be at the anchorage, ready to load, which ends its voyage; or at a stop."""

    vessel: Name
    eta: Time
    installation: Name | None = None
    """The stop, in place of the port."""


class VesselCall(Data):
    """A vessel has arrived at an installation, or has left it."""

    vessel: Name
    installation: Name


class VesselPosition(Data):
    """Where a vessel is, in decimal degrees."""

    vessel: Name
    latitude: Latitude
    longitude: Longitude
    knots: Annotated[Amount, Field(le=110)] | None = None
    """Its speed over ground."""


class VesselUnavailable(Data):
    """A vessel is out of service to `until`, or to its next ETA or loading."""

    vessel: Name
    until: Time | None = None
    from_: Time | None = Field(None, alias="from")
    """When it begins, as for a planned docking. The event's `time` when absent."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        _check_in_order(self.from_, self.until)
        return self


class BerthScheduled(Data):
    """A berth window for one trip. Scheduling it again moves it."""

    trip: Name
    route: Name | None = None
    """It may be absent if the window has `stops`, or if itineraries are free."""
    opens: Time
    hours: Hours
    berth: Name | None = None
    stops: Stops | None = None
    """In place of the route's, for this sailing alone."""
    may_wait_hours: Hours | None = None
    """Loading may start this much after `opens`, and still has its `hours`."""


class BerthRepeated(Data):
    """A berth window that comes every week. The trip of each is named by its local date: `T1@2027-01-04`."""

    trip: Name
    route: Name | None = None
    """It may be absent if the window has `stops`, or if itineraries are free."""
    weekdays: tuple[Weekday, ...] = Field(min_length=1)
    at: Annotated[str, Field(pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9]$")]
    """The local time at which it opens, such as 08:00."""
    timezone: TimeZone
    hours: Hours
    berth: Name | None = None
    from_: Day | None = Field(None, alias="from")
    """The first date on which it may come. It never comes before the event's `time`."""
    until: Day | None = None
    """The last date on which it may come."""
    except_: tuple[Day, ...] | None = Field(None, alias="except")
    """The dates on which it does not."""
    stops: Stops | None = None
    """In place of the route's."""
    may_wait_hours: Hours | None = None
    """Loading may start this much after `at`, and still has its `hours`."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        _check_in_order(self.from_, self.until)
        return self


class BerthCancelled(Data):
    """A trip will not sail."""

    trip: Name


class BerthReport(Data):
    """A vessel is loading for a trip, or has left on it. No plan changes this."""

    trip: Name
    vessel: Name
    orders: tuple[Name, ...] | None = None
    """The orders aboard. When absent, those of the earlier report, or else of the assignment sent."""
    stops: Stops | None = None
    """Where it calls, in order. When absent, as in the earlier report, or else the assignment sent."""


class BerthAssumed(Data):
    """The assignment that had been sent when loading was to start, or when loading was reported."""

    trip: Name
    vessel: Name
    orders: tuple[Name, ...]
    opens: Time
    route: Name | None = None
    stops: tuple[Name, ...] | None = None
    sail_hours: tuple[float, ...] | None = None
    """The stops and legs as they were then. These two are absent from the events of store format 0001."""
    starts: Time | None = None
    """When loading was to start. This and the next two are there only if the plan had itineraries."""
    knots: tuple[float, ...] | None = None
    queue_hours: tuple[float, ...] | None = None

    @property
    def start(self) -> datetime:
        return self.starts or self.opens


class BerthForgotten(Data):
    """The first sailings under a name have left memory. The later ones keep their dated ids."""

    trip: Name


class Pin(Data):
    """Pins an order, a vessel or an itinerary to a trip, or unpins it."""

    model_config = ConfigDict(
        json_schema_extra={
            "oneOf": [
                {"required": [field], "properties": {field: {"type": kind}}}
                for field, kind in {"order": "string", "vessel": "string", "stops": "array"}.items()
            ]
        }
    )

    trip: Name
    order: Name | None = None
    vessel: Name | None = None
    stops: Stops | None = None
    """The trip, if it sails, makes just these stops, in this order."""

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if [self.order, self.vessel, self.stops].count(None) != 2:
            raise ValueError("must have either order or vessel or stops, and only one of them")
        return self


class Forecast(Data):
    """Pairs of a time and the significant wave height from then on, in metres."""

    wave_height_m: tuple[tuple[Time, Annotated[Amount, Field(le=40)]], ...]

    @field_validator("wave_height_m")
    @classmethod
    def _in_time_order(
        cls, heights: tuple[tuple[datetime, float], ...]
    ) -> tuple[tuple[datetime, float], ...]:
        distinct = set(heights)
        if len(dict(distinct)) < len(distinct):
            raise ValueError("gives two heights for one time")
        return tuple(sorted(distinct))


class Closure(Data):
    """Another closure of the same place with the same `from` replaces this one."""

    from_: Time = Field(alias="from")
    until: Time

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        _check_in_order(self.from_, self.until)
        return self


class BerthClosed(Closure):
    """Nothing loads at a berth for a time. Its windows are shortened, or not planned."""

    berth: Name


class InstallationClosed(Closure):
    """An installation does no cargo work for a time, as for diving or a helicopter."""

    installation: Name


class Tank(TankSettings):
    """A tank, with the keys of its configuration. Unlike there, a number cannot be given as text."""

    capacity: Amount
    reorder_point: Amount
    use_per_day: Annotated[Amount, Field(gt=0)]


class InstallationRegistered(Data):
    """A new installation, or changes to one from now on. A field that is absent stays as it was."""

    installation: Name
    latitude: Latitude | None = None
    longitude: Longitude | None = None
    position: tuple[Latitude, Longitude] | None = None
    """The latitude and the longitude together, as in the configuration."""
    tanks: dict[Name, Tank] | None = None
    """By product."""
    offshore_hours_per_unit: dict[Name, Hours] | None = None
    """By product."""
    open_hours: _OpenHours | None = None
    """The local hours of the day at which cargo work starts and ends. [0, 24] is always."""
    timezone: TimeZone | None = None
    call_hours: Hours | None = None
    """At each call with work to do: the approach, and waiting."""

    @model_validator(mode="after")
    def _has_one_position(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("must have both latitude and longitude, or neither")
        if self.position is not None and self.latitude is not None:
            raise ValueError("must have either position, or latitude and longitude")
        return self

    def stated_settings(self) -> dict[str, Any]:
        """The fields that it states, as keys of an installation's configuration."""
        position = self.position if self.latitude is None else (self.latitude, self.longitude)
        fields = vars(self) | {"position": position}
        return {key: fields[key] for key in InstallationSettings.model_fields if fields[key] is not None}


class InstallationWithdrawn(Data):
    """An installation is served no more, unless a route still calls there."""

    installation: Name


class RouteDefined(Data):
    """A new route, or a change to one. Voyages that have begun keep the route as it was."""

    route: Name
    stops: tuple[Name, ...] = Field(min_length=1)
    sail_hours: tuple[_LegHours, ...] | None = None
    """From the port to the first stop, between stops, and back. From positions when absent."""

    @model_validator(mode="after")
    def _legs_join_stops(self) -> Self:
        check_legs(self.stops, self.sail_hours)
        return self


class RouteWithdrawn(Data):
    """No more windows of a route are planned, until it is defined again."""

    route: Name


class RatesConfigured(Data):
    """What else in the configuration decides a voyage's stops, times and cost."""

    products: dict[Name, tuple[float, float]]
    """The hours per unit in port and offshore."""
    port: Coordinates | None = None
    speed_knots: float
    sea_states: SeaStates
    forecast_hold_hours: float
    backload_hours_per_unit: dict[Name, float] | None = None
    """By product. This and the next two are absent at their defaults, as in the events of older stores."""
    fuel_per_tonne: float | None = None
    itineraries: Itineraries | None = None


class Retraction(Data):
    """The event with this source and id counts as never sent."""

    source: Name
    """`unknown` for an event that stated none."""
    id: Name


_BY_TOPIC: dict[str, dict[str, type[Data]]] = {
    "orders": {
        "order.placed": OrderPlaced,
        "order.cancelled": OrderEnded,
        "order.delivered": OrderDelivered,
        "order.returned": OrderReturned,
        "stock.reported": StockReported,
    },
    "vessels": {
        "vessel.registered": VesselRegistered,
        "vessel.withdrawn": VesselWithdrawn,
        "vessel.eta": VesselEta,
        "vessel.arrived": VesselCall,
        "vessel.departed": VesselCall,
        "vessel.position": VesselPosition,
        "vessel.unavailable": VesselUnavailable,
    },
    "berths": {
        "berth.scheduled": BerthScheduled,
        "berth.repeated": BerthRepeated,
        "berth.cancelled": BerthCancelled,
        "berth.loading": BerthReport,
        "berth.departed": BerthReport,
        "berth.closed": BerthClosed,
    },
    "controls": {
        "plan.pinned": Pin,
        "plan.unpinned": Pin,
        "weather.forecast": Forecast,
        "installation.registered": InstallationRegistered,
        "installation.withdrawn": InstallationWithdrawn,
        "installation.closed": InstallationClosed,
        "route.defined": RouteDefined,
        "route.withdrawn": RouteWithdrawn,
        "event.retracted": Retraction,
    },
}
TOPICS = {kind: topic for topic, models in _BY_TOPIC.items() for kind in models}
"""The topic, without its prefix, of each type that a producer may send."""
_OWN_ONLY: dict[str, type[Data]] = {
    "berth.assumed": BerthAssumed,
    "berth.forgotten": BerthForgotten,
    "rates.configured": RatesConfigured,
}
MODELS = {kind: _BY_TOPIC[topic][kind] for kind, topic in TOPICS.items()} | _OWN_ONLY
