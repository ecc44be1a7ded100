"""Each trip's assignment as it is sent to its vessel, and which must be sent again."""

from collections.abc import Mapping
from datetime import timedelta
from typing import TypeVar

from replanner.reports.live.live_json import PublishedPlan, TripAssignment
from replanner.reports.plan_json import TripEntry
from replanner.times import HOUR, parse_time

_Body = TypeVar("_Body")
_SMALL_SHIFT = timedelta(minutes=15)
"""A start follows its vessel's estimated return, which moves with every position that is reported."""


def assignments_of(
    document: PublishedPlan, sent: Mapping[str, TripAssignment] | None = None
) -> dict[str, TripAssignment]:
    """By trip, for each that has a vessel. A start that was `sent` stays until the plan's is far from it."""
    return {
        trip["trip"]: _assignment(trip, trip["vessel"], (sent or {}).get(trip["trip"]))
        for trip in document["trips"]
        if trip["vessel"] is not None
    }


def _assignment(trip: TripEntry, vessel: str, sent: TripAssignment | None) -> TripAssignment:
    assignment: TripAssignment = {
        "trip": trip["trip"],
        "route": trip["route"],
        "berth": trip["berth"],
        "opens": str(trip["opens"]),
        "vessel": vessel,
        "orders": trip["orders"],
        "hours": (parse_time(trip["closes"]) - parse_time(trip["opens"])) / HOUR,
        "stops": [stop["installation"] for stop in trip["stops"]],
    }
    if "may_wait_hours" in trip:
        starts = str(trip["starts"])
        told = sent.get("starts", starts) if sent and sent["opens"] == assignment["opens"] else starts
        assignment["starts"] = told if abs(parse_time(told) - parse_time(starts)) <= _SMALL_SHIFT else starts
    return assignment


def assignment_updates(sent: Mapping[str, _Body], wanted: Mapping[str, _Body]) -> dict[str, _Body | None]:
    """Only the trips that differ. None withdraws one."""
    withdrawn: dict[str, _Body | None] = {trip: None for trip in sent if trip not in wanted}
    return withdrawn | {trip: body for trip, body in wanted.items() if sent.get(trip) != body}
