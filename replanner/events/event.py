"""An event: its envelope, its rank among others, and its JSON."""

import hashlib
from datetime import datetime
from json.encoder import encode_basestring as _quoted
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from pydantic import BaseModel

from replanner.events.fields import Data, Name, Time
from replanner.times import format_time

OWN_SOURCE = "psvplan"
"""The source of the events that the planner raises itself. No other producer may use it."""
TABLE_SOURCE = "psvplan/tables"
"""The source of the events that a table's rows become. Their `time` is when the table was sent."""
UNNAMED_SOURCE = "unknown"

_SUBJECT_FIELDS = ("order", "trip", "vessel", "installation", "route", "berth", "id")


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
        """The name of what the event is chiefly about."""
        unnamed = self.type.partition(".")[0]
        return next(filter(None, map(self.named, _SUBJECT_FIELDS)), unnamed)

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
