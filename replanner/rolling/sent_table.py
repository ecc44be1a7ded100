"""Tables on their way to a daemon: one message, since only the daemon knows what in them is news."""

import hashlib
import json
from datetime import datetime
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, Field, ValidationError

from replanner.errors import InputError
from replanner.faults import field_faults
from replanner.rolling.decoding import parse
from replanner.rolling.events import Data, Event, Name, Time
from replanner.rolling.settings import Label, RouteSettings, Settings
from replanner.rolling.times import format_time

TYPE = "table.sent"
TOPIC = "controls"
SOURCE = "psvplan/tables"
"""Of the events that a table's rows become."""

Subject = Literal["orders", "vessels", "berth windows"]
FactType = Literal[
    "order.placed",
    "order.cancelled",
    "order.delivered",
    "vessel.registered",
    "vessel.eta",
    "berth.scheduled",
    "berth.cancelled",
]


class Fact(NamedTuple):
    """What a row says: an event, but for its time."""

    where: str
    type: FactType
    data: Any

    @property
    def id(self) -> str:
        """The same for the same content, in whichever row, file or language it stands."""
        return digest(self.type, self.data.model_dump(mode="json", exclude_none=True))

    def at(self, time: datetime) -> Event:
        return Event(time, SOURCE, self.id, self.type, self.data)


class SentRow(Data):
    where: Annotated[str, Field(max_length=5000)]
    """File and row, for messages."""
    type: FactType
    data: dict[str, Any]
    """As in an event of that type."""


class SentTable(Data):
    """Tables as they now stand. The daemon takes all that has changed in them, or nothing."""

    holds: tuple[Subject, ...]
    """Of these, what an earlier table had and this one lacks is reported."""
    rows: tuple[SentRow, ...]
    routes: dict[Label, RouteSettings] = Field(default_factory=dict)
    """Each must be as the daemon has it."""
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
    return SentRow(
        where=fact.where, type=fact.type, data=fact.data.model_dump(mode="json", exclude_none=True)
    )


def decode_table(payload: bytes) -> TableMessage:
    try:
        return TableMessage.model_validate_json(payload)
    except ValidationError as error:
        raise InputError(field_faults(error)) from None


def table_in(payload: bytes) -> TableMessage | None:
    """None if the message is of another type. Raises InputError if it is a malformed table."""
    try:
        is_table = TYPE.encode() in payload and _Typed.model_validate_json(payload).type == TYPE
    except ValidationError:
        return None
    return decode_table(payload) if is_table else None


def fact_in(row: SentRow, time: datetime, settings: Settings) -> Fact:
    """Raises InputError for whatever an event would be rejected for."""
    event = parse({"id": "-", "type": row.type, "time": time, "data": row.data}, settings, None)
    if event.type == "vessel.registered" and event.data.eta:
        raise InputError("data.eta: must be a row of its own, of type vessel.eta")
    return Fact(row.where, row.type, event.data)
