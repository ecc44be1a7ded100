"""The kinds of value that events hold."""

import re
from datetime import date, datetime
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, PlainSerializer, PlainValidator
from typing_extensions import TypeAliasType

from replanner.settings import YEAR_HOURS
from replanner.times import format_time, parse_time

_LONGEST_NAME = 256
_CONTROL = r"\x00-\x1f\x7f-\x9f"


def whole_as_int(number: object) -> object:
    """Turns 2.0 into 2, since JSON has one kind of number."""
    return int(number) if isinstance(number, float) and number.is_integer() else number


def _written_as_date(value: object) -> object:
    """Else a number would be read as seconds since 1970."""
    if isinstance(value, date) or (isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)):
        return value
    raise ValueError("must be a date such as 2027-01-04")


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
Day = Annotated[date, BeforeValidator(_written_as_date)]
Weekday = Literal["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
Latitude = Annotated[float, Field(strict=True, ge=-90, le=90)]
Longitude = Annotated[float, Field(strict=True, ge=-180, le=180)]


class Data(BaseModel):
    """An event's `data`. Unknown fields are refused, or a misspelt optional one would be lost silently."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True)
