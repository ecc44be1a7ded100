"""What the outside world can tell the planner, and the little that it tells itself."""

import hashlib
import json
from datetime import datetime
from typing import Annotated, Any, Generic, NamedTuple, Self, TypeVar

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    StrictBool,
    field_validator,
    model_validator,
)

from replanner.rolling.settings import YEAR_HOURS
from replanner.rolling.times import format_time, parse_time

OWN_SOURCE = "psvplan"
"""Of assumed sailings and of orders raised for tanks. No other producer may use it."""
UNNAMED_SOURCE = "unknown"


def _legible(text: str) -> str:
    if not text.strip():
        raise ValueError("must not be blank")
    if not text.isprintable() and any(c < " " or "\x7f" <= c <= "\x9f" for c in text):
        raise ValueError("must not contain control characters")
    return text


Name = Annotated[str, Field(strict=True, max_length=256), AfterValidator(_legible)]
Amount = Annotated[float, Field(strict=True, ge=0, le=1e12)]
Time = Annotated[
    datetime, PlainValidator(parse_time, json_schema_input_type=datetime), PlainSerializer(format_time)
]


class Data(BaseModel):
    """A misspelt optional field would be lost without a word, so unknown fields are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class OrderPlaced(Data):
    order: Name
    installation: Name
    product: Name
    quantity: Amount
    due: Time
    refuse_cost: Amount | None = None
    delay_cost: Amount | None = None
    ready: Time | None = None
    priority: Annotated[int, Field(strict=True, ge=0, le=1_000_000)] | None = None
    backload: StrictBool | None = None


class OrderEnded(Data):
    order: Name


class StockReported(Data):
    installation: Name
    product: Name
    level: Amount


class VesselRegistered(Data):
    vessel: Name
    capacity: dict[Name, Amount]
    eta: Time | None = None


class VesselEta(Data):
    vessel: Name
    eta: Time


class VesselUnavailable(Data):
    vessel: Name
    until: Time | None = None


class BerthScheduled(Data):
    trip: Name
    route: Name
    opens: Time
    hours: Annotated[Amount, Field(le=YEAR_HOURS)]
    berth: Name | None = None


class BerthCancelled(Data):
    trip: Name


class BerthReport(Data):
    trip: Name
    vessel: Name
    orders: tuple[Name, ...] | None = None


class BerthAssumed(Data):
    """The assignment that had been sent when the window opened, or when loading was reported."""

    trip: Name
    vessel: Name
    orders: tuple[Name, ...]
    opens: Time


class Pin(Data):
    trip: Name
    order: Name | None = None
    vessel: Name | None = None

    @model_validator(mode="after")
    def _names_one(self) -> Self:
        if (self.order is None) == (self.vessel is None):
            raise ValueError("must have either order or vessel, and not both")
        return self


class Forecast(Data):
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
"""By type, for the types that a producer may send. Without the prefix."""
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
        """Of two events about one fact, the greater wins."""
        return self.time, self.source, self.id

    @property
    def own(self) -> bool:
        return self.source == OWN_SOURCE

    @property
    def order(self) -> str | None:
        return self.named("order")

    @property
    def key(self) -> str:
        """What the event is chiefly about."""
        return next(filter(None, map(self.named, ("order", "trip", "vessel", "installation"))), "weather")

    def named(self, field: str) -> str | None:
        name: str | None = self.data.__dict__.get(field)
        return name


class Event(EventOf[Any]):
    """An event of any type."""

    __slots__ = ()


def own_id(kind: str, *subject: str) -> str:
    """The same for the same subject, so that an event made again after a crash is a repeat."""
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
    return json.dumps(as_json(event), ensure_ascii=False, separators=(",", ":"))
