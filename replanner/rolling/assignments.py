"""What each vessel is told. It leaves out estimates, which shift though the decision has not."""

from collections.abc import Mapping
from typing import TypeVar

from replanner.document import Document
from replanner.rolling.times import HOUR, parse_time

_Body = TypeVar("_Body")


def assignments_of(document: Document) -> dict[str, Document]:
    """By trip, for each that has a vessel."""
    return {
        trip["trip"]: {key: trip[key] for key in ("trip", "route", "berth", "opens", "vessel", "orders")}
        | {"hours": (parse_time(trip["closes"]) - parse_time(trip["opens"])) / HOUR}
        for trip in document["trips"]
        if trip["vessel"] is not None
    }


def assignment_updates(sent: Mapping[str, _Body], wanted: Mapping[str, _Body]) -> dict[str, _Body | None]:
    """Only the trips that differ. None withdraws one."""
    withdrawn: dict[str, _Body | None] = {trip: None for trip in sent if trip not in wanted}
    return withdrawn | {trip: body for trip, body in wanted.items() if sent.get(trip) != body}
