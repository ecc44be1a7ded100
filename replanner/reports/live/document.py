"""The daemon's plan document: that of `solve`, with dates, trips under way, pins and changes."""

from collections.abc import Iterator, Sequence
from functools import cache

from replanner.events import Event
from replanner.model import Allocation, Assignment, Plan, is_late
from replanner.reports.document import (
    WriteTime,
    late_entry,
    order_entry,
    plan_document,
    trip_entry,
    vessel_entry,
)
from replanner.reports.live.changes import changes_since
from replanner.reports.live.live_json import Fallback, PublishedPlan, RiskEntry, RollingPlan
from replanner.reports.plan_json import LateEntry, PlanDocument, TripEntry, TripStatus
from replanner.rolling import ProblemNames, Published, ReplanInput, is_frozen
from replanner.state import Sailing
from replanner.text.numbers import duration
from replanner.times import format_time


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
    document = plan_document(prepared.problem, plan, time)
    for entry in document["trips"]:
        # The problem has only what is left of a window that waits for a late vessel.
        opens = situation.windows[entry["trip"]].opens
        frozen = entry["vessel"] is not None and is_frozen(opens, planning)
        entry.update({"opens": time(opens), "frozen": frozen})
    _add_under_way(document, prepared, time)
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
    return Published(document["version"], with_status("planned"), with_status("loading", "sailing"), known)


def _add_under_way(document: PlanDocument, prepared: ReplanInput, time: WriteTime) -> None:
    situation, orders = prepared.situation, document["orders"]
    document["trips"][:0] = [_under_way_entry(sailing, prepared, time) for sailing in situation.under_way]
    for sailing in situation.under_way:
        orders |= {item.order: order_entry(situation.network.order(item), time) for item in sailing.cargo}
        late_aboard = _late_aboard(sailing)
        document["late"] += (late for late in late_aboard if late["order"] not in situation.ended_aboard)
    for name, event in situation.ended_aboard.items():
        if event.type == "order.cancelled":
            orders[name]["cancelled"] = format_time(event.time)
        else:
            orders[name]["delivered"] = format_time(event.time)


def _under_way_entry(sailing: Sailing, prepared: ReplanInput, time: WriteTime) -> TripEntry:
    vessel, expected = prepared.situation.vessels[sailing.vessel], sailing.expected
    status: TripStatus = "sailing" if sailing.departed or expected.departs <= 0 else "loading"
    entry = trip_entry(sailing.window, expected, sailing.voyage, vessel, time)
    return entry | {"status": status, "frozen": True, "assumed": sailing.assumed}


def _late_aboard(sailing: Sailing) -> Iterator[LateEntry]:
    for order in sailing.voyage.cargo.values():
        if is_late(order, sailing.expected.arrivals[order.installation]):
            hours = duration(sailing.expected.arrivals[order.installation] - order.due)
            detail = f"arrives {hours} late on trip {sailing.window.id}, which is already loaded"
            yield late_entry(order, sailing.expected, "aboard", detail)
