"""The kinds of value that events hold."""

import re
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
)
from typing_extensions import TypeAliasType

from replanner.settings import YEAR_HOURS
from replanner.times import format_time, parse_time

_LONGEST_NAME = 256
_SLOWEST_KNOTS, _FASTEST_KNOTS = 1, 40
_CONTROL = r"\x00-\x1f\x7f-\x9f"


def whole_as_int(number: object) -> object:
    """Turns 2.0 into 2, since JSON has one kind of number."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _written_as_date(value: object) -> object:
    """Else a number would be read as seconds since 1970."""
    if isinstance(value, date) or (isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)):
        return value
    raise ValueError("must be a date such as 2027-01-04")


def _possible_speed(knots: float) -> float:
    if not _SLOWEST_KNOTS <= knots <= _FASTEST_KNOTS:
        raise ValueError(
            f"{knots:g} knots is an impossible speed: it must be from {_SLOWEST_KNOTS} to {_FASTEST_KNOTS}"
        )
    return knots


def _each_once(stops: tuple[str, ...]) -> tuple[str, ...]:
    if len(set(stops)) < len(stops):
        raise ValueError("names an installation twice")
    return stops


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
Hours = Annotated[Amount, Field(le=YEAR_HOURS)]
Knots = Annotated[
    float,
    Field(strict=True, json_schema_extra={"minimum": _SLOWEST_KNOTS, "maximum": _FASTEST_KNOTS}),
    AfterValidator(_possible_speed),
]
Stops = Annotated[tuple[Name, ...], Field(min_length=1), AfterValidator(_each_once)]
Day = Annotated[date, BeforeValidator(_written_as_date)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Latitude = Annotated[float, Field(strict=True, ge=-90, le=90)]
Longitude = Annotated[float, Field(strict=True, ge=-180, le=180)]


class Data(BaseModel):
    """An event's `data`. Unknown fields are refused, or a misspelt optional one would be lost silently."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True)
