"""The message that carries tables to a daemon. It has every row, since only the daemon knows what changed."""

import hashlib
import json
from datetime import datetime
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BaseModel, Field, ValidationError

from replanner.errors import InputError
from replanner.events import TABLE_SOURCE, Data, Event, Name, Time, parse
from replanner.settings import Label, RouteSettings, Settings
from replanner.text.validation_errors import field_faults
from replanner.times import format_time

TYPE = "table.sent"
TOPIC = "controls"
SOURCE = TABLE_SOURCE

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
    """What one row states: an event without its time."""

    where: str
    type: FactType
    data: Any

    @property
    def id(self) -> str:
        """A hash of the content, so that it is the same in any row, file or language."""
        return digest(self.type, self.data.model_dump(mode="json", exclude_none=True))

    def at(self, time: datetime) -> Event:
        return Event(time, SOURCE, self.id, self.type, self.data)


class SentRow(Data):
    where: Annotated[str, Field(max_length=5000)]
    """The file and the row, for error messages."""
    type: FactType
    data: dict[str, Any]
    """The same fields as in an event of that type."""


class SentTable(Data):
    """Tables as they now stand. The daemon takes all that has changed in them, or nothing."""

    holds: tuple[Subject, ...]
    """The kinds of table that were sent. Rows of these kinds that have gone since are reported."""
    rows: tuple[SentRow, ...]
    routes: dict[Label, RouteSettings] = Field(default_factory=dict)
    """The table's routes. Each must equal the daemon's."""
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
    return SentRow(where=fact.where, type=fact.type, data=fields)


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
    return Fact(row.where, row.type, event.data)
