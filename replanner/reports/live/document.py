"""The daemon's plan document: that of `solve`, with dates, trips under way, pins and changes."""

from collections.abc import Sequence
from functools import cache

from replanner.events import Event
from replanner.model import Allocation, Assignment, Plan
from replanner.reports.document import (
    plan_document,
    vessel_entry,
)
from replanner.reports.live.changes import changes_since
from replanner.reports.live.live_json import Fallback, PublishedPlan, RiskEntry, RollingPlan
from replanner.reports.live.under_way import add_under_way, port_name
from replanner.reports.live.warnings import warnings_of
from replanner.rolling import ProblemNames, Published, ReplanInput, is_frozen
from replanner.times import format_time, parse_time


def daemon_document(
    prepared: ReplanInput,
    plan: Plan,
    events_applied: int,
    prompts: Sequence[Event] = (),
    risk: RiskEntry | None = None,
    fallback: Fallback | None = None,
) -> PublishedPlan:
    return {
        "version": prepared.previous.version + 1,
        "events_applied": events_applied,
        **rolling_document(prepared, plan, prompts),
        "risk": risk,
        "fallback": fallback,
    }


def rolling_document(prepared: ReplanInput, plan: Plan, prompts: Sequence[Event]) -> RollingPlan:
    """`prompts` are the events that have come since the plan before, in their order of arrival."""
    situation, planning = prepared.situation, prepared.planning
    time = cache(situation.network.axis.text)
    document = plan_document(prepared.problem, plan, time, port_name(situation.network.settings))
    for entry in document["trips"]:
        # The problem has only what is left of a window that waits for a late vessel.
        opens = situation.windows[entry["trip"]].opens
        frozen = entry["vessel"] is not None and is_frozen(opens, planning)
        entry.update({"opens": time(opens), "frozen": frozen})
    add_under_way(document, situation, time)
    aboard = (placed for sailing in situation.under_way for placed in sailing.cargo)
    for placed in (*situation.backlog.values(), *aboard):
        if placed.priority:
            document["orders"][placed.order]["priority"] = placed.priority
    return {
        "as_of": format_time(prepared.now),
        "frozen_until": time(planning.freeze_hours),
        "horizon_until": time(planning.horizon_hours),
        **document,
        "vessels": [vessel_entry(vessel, time) for vessel in situation.vessels.values()],
        "warnings": warnings_of(situation),
        "pins": [
            {"trip": pin.trip, "order": pin.order, "vessel": pin.vessel, "holds": not fault, "detail": fault}
            for pin, fault in prepared.pins.items()
        ],
        **changes_since(prepared, plan, prompts),
        "waiting_events": prepared.waiting_events,
        "risk": None,
    }


def published_from(document: PublishedPlan) -> Published:
    """What the next round needs of a stored plan."""

    def with_status(*statuses: str) -> Allocation:
        trips = (trip for trip in document["trips"] if trip["status"] in statuses)
        return {
            trip["trip"]: Assignment(trip["vessel"], tuple(trip["orders"]))
            for trip in trips
            if trip["vessel"] is not None
        }

    known = ProblemNames(
        frozenset(document["orders"]),
        frozenset(vessel["vessel"] for vessel in document["vessels"]),
        frozenset(trip["trip"] for trip in document["trips"]),
    )
    planned, under_way = with_status("planned"), with_status("loading", "sailing")
    return Published(document["version"], planned, under_way, known, as_of=parse_time(document["as_of"]))
