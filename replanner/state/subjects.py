"""What each event is about. The state keeps the events of one subject together."""

import re
from typing import Any, Literal, get_args

from replanner.events import Event

Kind = Literal[
    "order",
    "tank",
    "vessel",
    "track",
    "trip",
    "pin",
    "weather",
    "route",
    "installation",
    "rates",
    "installation closure",
    "berth closure",
    "retraction",
]
KINDS: tuple[Kind, ...] = get_args(Kind)

_DATED_TRIP = re.compile(r"(.+)@(\d{4}-\d\d-\d\d)(T\d\d:\d\d)?", re.ASCII)


def subject_of(event: Event) -> tuple[Kind, Any]:
    data = event.data
    if event.type.startswith("order."):
        return "order", data.order
    match event.type.partition("."):
        case "stock", _, _:
            return "tank", (data.installation, data.product)
        case "vessel", _, action:
            return "track" if action == "position" else "vessel", data.vessel
        case "berth", _, "closed":
            return "berth closure", data.berth
        case "berth", _, _:
            return "trip", undated(data.trip)
        case "plan", _, _:
            return "pin", ("order", data.order) if data.order else ("trip", undated(data.trip))
        case "installation", _, action:
            return "installation closure" if action == "closed" else "installation", data.installation
        case "route", _, _:
            return "route", data.route
        case "event", _, _:
            return "retraction", (data.source, data.id)
    return "weather" if event.type == "weather.forecast" else "rates", ""


def undated(trip: str) -> str:
    """`T1` for `T1@2027-01-11`, which is one of the sailings that share that name."""
    return match[1] if "@" in trip and (match := _DATED_TRIP.fullmatch(trip)) else trip
