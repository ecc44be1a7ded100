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
    "outweighed",
    "overdue",
    "weather_or_night",
    "held",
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


def figure(value: float) -> str:
    """Two decimals at most, yet never 0 for what is not."""
    return f"{value:.2g}" if 0 < abs(value) < 0.01 else f"{value:,.2f}".rstrip("0").rstrip(".")


def duration(hours: float) -> str:
    """Finer for a near miss than for a long wait."""
    return f"{figure(round(hours) if hours >= 24 else round(hours, 1) if hours >= 1 else hours)} h"
