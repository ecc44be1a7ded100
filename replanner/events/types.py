"""The types of event: those that producers send, and those that the planner raises itself."""

import hashlib
from datetime import datetime
from json.encoder import encode_basestring as _quoted
from typing import Annotated, Any, Generic, Literal, NamedTuple, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    StrictBool,
    field_validator,
    model_validator,
)
from typing_extensions import TypeAliasType

from replanner.settings import YEAR_HOURS
from replanner.times import format_time, parse_time

OWN_SOURCE = "psvplan"
"""The source of assumed sailings and of orders raised for tanks. No other producer may use it."""
UNNAMED_SOURCE = "unknown"

_LONGEST_NAME = 256
_CONTROL = r"\x00-\x1f\x7f-\x9f"


def _whole_as_int(number: object) -> object:
    """Turns 2.0 into 2, since JSON has one kind of number."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


Name = TypeAliasType(
    "Name",
    Annotated[
        str,
        Field(
            strict=True,
            max_length=_LONGEST_NAME,
            pattern=rf"^[^{_CONTROL}]*[^\s{_CONTROL}][^{_CONTROL}]*$",
            description="An identifier. It is not blank, and has no control characters.",
        ),
    ],
)
Amount = Annotated[float, Field(strict=True, ge=0, le=1e12)]
Time = Annotated[
    datetime, PlainValidator(parse_time, json_schema_input_type=datetime), PlainSerializer(format_time)
]


class Envelope(BaseModel):
    """The attributes of CloudEvents 1.0. Any others are extensions, and are passed over."""

    id: Name
    """An event that repeats a source and an id changes nothing."""
    type: Name
    time: Time
    """When it happened. Of two events about one fact, the later wins."""
    data: dict[str, Any]
    source: Name | None = None
    """`unknown` when absent. `psvplan` is kept for the planner's own events."""
    specversion: Literal["1.0"] | None = None


class Data(BaseModel):
    """An event's `data`. Unknown fields are refused, or a misspelt optional one would be lost silently."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class OrderPlaced(Data):
    """Cargo for an installation. Placing it again amends it, and replaces every field."""

    order: Name
    installation: Name
    product: Name
    quantity: Amount
    due: Time
    """It is on time if the vessel arrives at the installation by then."""
    refuse_cost: Amount | None = None
    """The cost of leaving it unplanned, on top of the delay cost. The product's when absent."""
    delay_cost: Amount | None = None
    """The cost of its being late or unplanned. The product's when absent."""
    ready: Time | None = None
    """It can go only on a trip whose window opens at this time or later."""
    priority: (
        Annotated[int, Field(strict=True, ge=0, le=1_000_000), BeforeValidator(_whole_as_int)] | None
    ) = None
    """It displaces any order with a lower priority. 0 when absent."""
    backload: StrictBool | None = None
    """Whether it is cargo from the installation."""


class OrderEnded(Data):
    """An order needs no more planning."""

    order: Name


class StockReported(Data):
    """The level of a configured tank. Below the reorder point it raises an order."""

    installation: Name
    product: Name
    level: Amount


class VesselRegistered(Data):
    """A vessel joins the fleet, or its capacity changes."""

    vessel: Name
    capacity: dict[Name, Amount]
    """The most that it carries of each product."""
    eta: Time | None = None
    """When it is at the anchorage, ready to load. At once when absent."""


class VesselEta(Data):
    """When a vessel will be at the anchorage, ready to load. It ends the voyage that the vessel was on."""

    vessel: Name
    eta: Time


class VesselUnavailable(Data):
    """A vessel is out of service to `until`, or to its next ETA or loading."""

    vessel: Name
    until: Time | None = None


class BerthScheduled(Data):
    """A berth window for one trip on a route. Scheduling it again moves it."""

    trip: Name
    route: Name
    opens: Time
    hours: Annotated[Amount, Field(le=YEAR_HOURS)]
    berth: Name | None = None


class BerthCancelled(Data):
    """A trip will not sail."""

    trip: Name


class BerthReport(Data):
    """A vessel is loading for a trip, or has left on it. No plan changes this."""

    trip: Name
    vessel: Name
    orders: tuple[Name, ...] | None = None
    """The orders aboard. When absent, those of the earlier report, or else of the assignment sent."""


class BerthAssumed(Data):
    """The assignment that had been sent when the window opened, or when loading was reported."""

    trip: Name
    vessel: Name
    orders: tuple[Name, ...]
    opens: Time


class Pin(Data):
    """Pins either an order or a vessel to a trip, or unpins it."""

    model_config = ConfigDict(
        json_schema_extra={
            "oneOf": [
                {"required": [field], "properties": {field: {"type": "string"}}}
                for field in ("order", "vessel")
            ]
        }
    )

    trip: Name
    order: Name | None = None
    vessel: Name | None = None

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if (self.order is None) == (self.vessel is None):
            raise ValueError("must have either order or vessel, and not both")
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


_BY_TOPIC: dict[str, dict[str, type[Data]]] = {
    "orders": {
        "order.placed": OrderPlaced,
        "order.cancelled": OrderEnded,
        "order.delivered": OrderEnded,
        "stock.reported": StockReported,
    },
    "vessels": {
        "vessel.registered": VesselRegistered,
        "vessel.eta": VesselEta,
        "vessel.unavailable": VesselUnavailable,
    },
    "berths": {
        "berth.scheduled": BerthScheduled,
        "berth.cancelled": BerthCancelled,
        "berth.loading": BerthReport,
        "berth.departed": BerthReport,
    },
    "controls": {"plan.pinned": Pin, "plan.unpinned": Pin, "weather.forecast": Forecast},
}
TOPICS = {kind: topic for topic, models in _BY_TOPIC.items() for kind in models}
"""The topic, without its prefix, of each type that a producer may send."""
MODELS = {kind: _BY_TOPIC[topic][kind] for kind, topic in TOPICS.items()} | {"berth.assumed": BerthAssumed}

_Data = TypeVar("_Data", bound=Data, covariant=True)
Rank = tuple[datetime, str, str]


class EventOf(NamedTuple, Generic[_Data]):
    time: datetime
    source: str
    id: str
    type: str
    data: _Data

    @property
    def rank(self) -> Rank:
        """The sort key of events. Of two about one fact, the greater wins."""
        return self.time, self.source, self.id

    @property
    def own(self) -> bool:
        return self.source == OWN_SOURCE

    @property
    def order(self) -> str | None:
        return self.named("order")

    @property
    def key(self) -> str:
        """The name of the order, trip, vessel or installation that the event is chiefly about."""
        return next(filter(None, map(self.named, ("order", "trip", "vessel", "installation"))), "weather")

    def named(self, field: str) -> str | None:
        name: str | None = self.data.__dict__.get(field)
        return name


class Event(EventOf[Any]):
    """An event of any type."""

    __slots__ = ()


def own_id(kind: str, *subject: str) -> str:
    """The id of an event that the planner raises. One raised again after a crash gets the same id."""
    return f"{kind}-{hashlib.sha256(repr(subject).encode()).hexdigest()[:16]}"


def as_json(event: EventOf[Any]) -> dict[str, Any]:
    return {
        "specversion": "1.0",
        "id": event.id,
        "source": event.source,
        "type": event.type,
        "time": format_time(event.time),
        "data": event.data.model_dump(mode="json", exclude_none=True),
    }


def encode(event: EventOf[Any]) -> str:
    """`as_json` as text, formatted directly because that is faster than `json.dumps`."""
    time, source, name, kind, data = event
    fields = data.__pydantic_serializer__.to_json(data, exclude_none=True).decode()
    envelope = f'"id":{_quoted(name)},"source":{_quoted(source)},"type":"{kind}","time":"{format_time(time)}"'
    return f'{{"specversion":"1.0",{envelope},"data":{fields}}}'
