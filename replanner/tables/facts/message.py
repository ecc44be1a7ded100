"""The message that carries tables to a daemon. It has every row, since only the daemon knows what changed."""

import hashlib
import json
from collections.abc import Mapping
from datetime import datetime
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, Field, ValidationError

from replanner.errors import InputError
from replanner.events import (
    TABLE_SOURCE,
    Data,
    Event,
    Name,
    RouteDefined,
    Time,
    VesselWithdrawn,
    parse,
)
from replanner.settings import Label, RouteSettings, Settings
from replanner.text.validation_errors import field_faults
from replanner.times import format_time

TYPE = "table.sent"
TOPIC = "controls"
SOURCE = TABLE_SOURCE

Subject = Literal["orders", "vessels", "berth windows", "routes", "installations", "closures", "outages"]
FactType = Literal[
    "order.placed",
    "order.cancelled",
    "order.delivered",
    "order.returned",
    "vessel.registered",
    "vessel.withdrawn",
    "vessel.eta",
    "vessel.unavailable",
    "berth.scheduled",
    "berth.repeated",
    "berth.cancelled",
    "berth.closed",
    "installation.registered",
    "installation.withdrawn",
    "installation.closed",
    "route.defined",
    "route.withdrawn",
]
_NAMING_FIELDS = ("order", "trip", "vessel", "installation", "route", "berth")
_DATED_TYPES = ("order.returned", "berth.cancelled")


class Fact(NamedTuple):
    """What one row states: an event without its time."""

    where: str
    type: FactType
    data: Any
    time: datetime | None = None
    """When cargo came back, or a cancelled window was to open, if the row says."""

    @property
    def name(self) -> str:
        """Of what it is about."""
        fields = vars(self.data)
        name: str = next(fields[key] for key in _NAMING_FIELDS if key in fields)
        return name

    @property
    def id(self) -> str:
        """A hash of the content, so that it is the same in any row, file or language."""
        dated = [format_time(self.time)] if self.time else []
        return digest(self.type, self.data.model_dump(mode="json", exclude_none=True), *dated)

    def at(self, time: datetime) -> Event:
        return Event(time, SOURCE, self.id, self.type, self.data)


class SentRow(Data):
    where: Annotated[str, Field(max_length=5000)]
    """The file and the row, for error messages."""
    type: FactType
    data: dict[str, Any]
    """The same fields as in an event of that type, but a delivery's `quantity` is the total so far."""
    time: Time | None = None
    """Of `order.returned`, when it was. Of `berth.cancelled`, when that window was to open."""


class SentTable(Data):
    """Tables as they now stand. The daemon takes all that has changed in them, or nothing."""

    holds: tuple[Subject, ...]
    """The kinds of table that were sent. Rows of these kinds that have gone since are reported."""
    rows: tuple[SentRow, ...]
    routes: dict[Label, RouteSettings] = Field(default_factory=dict)
    """Routes, each of which counts as a row of the type `route.defined`."""
    start: Time | None = None
    """Under the events clock, the time of the rows."""


class TableMessage(BaseModel):
    specversion: Literal["1.0"] = "1.0"
    id: Name
    source: Name = SOURCE
    type: Literal["table.sent"]
    time: Time
    data: SentTable


class _Typed(BaseModel):
    type: str


def digest(*content: object) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()[:24]


def encode_table(table: SentTable, time: datetime) -> bytes:
    message = TableMessage(id=digest(format_time(time)), type="table.sent", time=time, data=table)
    return message.model_dump_json(exclude_none=True).encode()


def sent_row(fact: Fact) -> SentRow:
    fields = fact.data.model_dump(mode="json", exclude_none=True)
    return SentRow(where=fact.where, type=fact.type, data=fields, time=fact.time)


def withdrawal_of(registration: Fact) -> Fact:
    return Fact(registration.where, "vessel.withdrawn", VesselWithdrawn(vessel=registration.name))


def route_facts(routes: Mapping[str, RouteSettings]) -> list[Fact]:
    return [
        Fact(f"route {name!r}", "route.defined", RouteDefined(route=name, **route.model_dump()))
        for name, route in routes.items()
    ]


def decode_table(payload: bytes) -> TableMessage:
    try:
        return TableMessage.model_validate_json(payload)
    except ValidationError as error:
        raise InputError(field_faults(error)) from None


def decode_if_table(payload: bytes) -> TableMessage | None:
    """The table message in `payload`, or None for another type. Raises InputError for a malformed one."""
    try:
        is_table = TYPE.encode() in payload and _Typed.model_validate_json(payload).type == TYPE
    except ValidationError:
        return None
    return decode_table(payload) if is_table else None


def parse_row(row: SentRow, time: datetime, settings: Settings) -> Fact:
    """Validate a row as an event is validated. Raises InputError."""
    event = parse({"id": "-", "type": row.type, "time": time, "data": row.data}, settings, None)
    if event.type == "vessel.registered" and event.data.eta:
        raise InputError("data.eta: must be a row of its own, of type vessel.eta")
    if event.type == "vessel.eta" and event.data.installation:
        raise InputError("data.installation: a table's ETA is for the port; send one for a stop as an event")
    if event.type == "vessel.unavailable" and event.data.from_ is None:
        raise InputError("data.from: is required in a table, which may be sent again at any time")
    if row.time and event.type not in _DATED_TYPES:
        raise InputError(f"time: only a row of type {' or '.join(_DATED_TYPES)} has one")
    return Fact(row.where, row.type, event.data, row.time)
