"""What a user may have to state about their tables: time zone, date order, decimal mark and encoding."""

from dataclasses import dataclass
from typing import Literal

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]
RepeatedHour = Literal["first", "second"]


@dataclass(frozen=True)
class Conventions:
    """How to read a cell or a file that would otherwise be ambiguous."""

    timezone: str | None = None
    dates: DateOrder | None = None
    decimal: DecimalMark | None = None
    repeated_hour: RepeatedHour | None = None
    encoding: str | None = None


def option(convention: str, values: str) -> str:
    """The end of an error message that tells how to state a convention."""
    flag = convention.replace("_", "-")
    return f"give --{flag} {values}, or set tables.{convention} in the configuration"
