"""Each trip's assignment as it is sent to its vessel, and which must be sent again."""

from collections.abc import Mapping
from typing import TypeVar

from replanner.reports.live.live_json import PublishedPlan, TripAssignment
from replanner.times import HOUR, parse_time

_Body = TypeVar("_Body")


def assignments_of(document: PublishedPlan) -> dict[str, TripAssignment]:
    """By trip, for each that has a vessel."""
    return {
        trip["trip"]: {
            "trip": trip["trip"],
            "route": trip["route"],
            "berth": trip["berth"],
            "opens": str(trip["opens"]),
            "vessel": trip["vessel"],
            "orders": trip["orders"],
            "hours": (parse_time(trip["closes"]) - parse_time(trip["opens"])) / HOUR,
        }
        for trip in document["trips"]
        if trip["vessel"] is not None
    }


def assignment_updates(sent: Mapping[str, _Body], wanted: Mapping[str, _Body]) -> dict[str, _Body | None]:
    """Only the trips that differ. None withdraws one."""
    withdrawn: dict[str, _Body | None] = {trip: None for trip in sent if trip not in wanted}
    return withdrawn | {trip: body for trip, body in wanted.items() if sent.get(trip) != body}
