"""What a table does not say about itself, and its user must."""

from dataclasses import dataclass
from typing import Literal

DecimalMark = Literal["point", "comma"]
DateOrder = Literal["day-first", "month-first"]
RepeatedHour = Literal["first", "second"]


@dataclass(frozen=True)
class Conventions:
    """Each settles only what would otherwise be ambiguous."""

    timezone: str | None = None
    dates: DateOrder | None = None
    decimal: DecimalMark | None = None
    repeated_hour: RepeatedHour | None = None
    encoding: str | None = None


def option(convention: str, values: str) -> str:
    """How to state a convention, as the end of a message."""
    flag = convention.replace("_", "-")
    return f"give --{flag} {values}, or set tables.{convention} in the configuration"
