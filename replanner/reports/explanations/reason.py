"""What an explanation consists of."""

from typing import Literal, NamedTuple

Code = Literal[
    "too_large",
    "no_trip",
    "not_ready",
    "no_vessel",
    "capacity",
    "berth_time",
    "next_trip",
    "outage",
    "hire_ends",
    "queue",
    "outweighed",
    "overdue",
    "weather_or_night",
    "held",
    "risk",
    "pending",
]


class Reason(NamedTuple):
    code: Code
    detail: str
    trip: str | None = None
    """The trip that the code is about."""
    alone: bool = False
    """Whether the limit would keep the order off that trip even with no other cargo."""
    also: tuple[Code, ...] = ()
    """Further limits that would do so."""
