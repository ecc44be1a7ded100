"""The daemon's plan document: that of `solve`, with dates, trips under way, pins and changes."""

from collections.abc import Iterator, Sequence
from functools import cache

from replanner.document import WriteTime, late_entry, order_entry, plan_document, trip_entry, vessel_entry
from replanner.explain.reason import duration
from replanner.plan import Plan
from replanner.rolling.changes import changes_since
from replanner.rolling.events import Event
from replanner.rolling.outlook import Outlook, is_frozen
from replanner.rolling.published import Published
from replanner.rolling.sailing import Sailing
from replanner.rolling.shapes import Fallback, PublishedPlan, RiskEntry, RollingPlan
from replanner.rolling.times import format_time
from replanner.shapes import LateEntry, PlanDocument, TripEntry, TripStatus
from replanner.voyage import is_late


def daemon_document(
    outlook: Outlook,
    plan: Plan,
    previous: Published,
    *,
    events_applied: int,
    prompts: Sequence[Event] = (),
    risk: RiskEntry | None = None,
    fallback: Fallback | None = None,
) -> PublishedPlan:
    return {
        "version": previous.version + 1,
        "events_applied": events_applied,
        **rolling_document(outlook, plan, previous, prompts),
        "risk": risk,
        "fallback": fallback,
    }


def rolling_document(
    outlook: Outlook, plan: Plan, previous: Published, prompts: Sequence[Event]
) -> RollingPlan:
    """`prompts` are the events that have come since `previous`, in their order of arrival."""
    situation, planning = outlook.situation, outlook.planning
    time = cache(situation.chart.axis.text)
    document = plan_document(outlook.problem, plan, time)
    for entry in document["trips"]:
        # The problem has only what is left of a window that waits for a late vessel.
        opens = situation.windows[entry["trip"]].opens
        frozen = entry["vessel"] is not None and is_frozen(opens, planning)
        entry.update({"opens": time(opens), "frozen": frozen})
    _add_under_way(document, outlook, time)
    aboard = (placed for sailing in situation.under_way for placed in sailing.cargo)
    for placed in (*situation.backlog.values(), *aboard):
        if placed.priority:
            document["orders"][placed.order]["priority"] = placed.priority
    return {
        "as_of": format_time(outlook.now),
        "frozen_until": time(planning.freeze_hours),
        "horizon_until": time(planning.horizon_hours),
        **document,
        "vessels": [vessel_entry(vessel, time) for vessel in situation.vessels.values()],
        "pins": [
            {"trip": pin.trip, "order": pin.order, "vessel": pin.vessel, "holds": not fault, "detail": fault}
            for pin, fault in outlook.pins.items()
        ],
        **changes_since(previous, plan, situation, prompts),
        "waiting_events": outlook.waiting_events,
        "risk": None,
    }


def _add_under_way(document: PlanDocument, outlook: Outlook, time: WriteTime) -> None:
    situation, orders = outlook.situation, document["orders"]
    document["trips"][:0] = [_under_way_entry(sailing, outlook, time) for sailing in situation.under_way]
    for sailing in situation.under_way:
        orders |= {item.order: order_entry(situation.chart.order(item), time) for item in sailing.cargo}
        document["late"] += (
            late for late in _late_aboard(sailing) if late["order"] not in situation.ended_aboard
        )
    for name, event in situation.ended_aboard.items():
        if event.type == "order.cancelled":
            orders[name]["cancelled"] = format_time(event.time)
        else:
            orders[name]["delivered"] = format_time(event.time)


def _under_way_entry(sailing: Sailing, outlook: Outlook, time: WriteTime) -> TripEntry:
    vessel, expected = outlook.situation.vessels[sailing.vessel], sailing.expected
    status: TripStatus = "sailing" if sailing.departed or expected.departs <= 0 else "loading"
    entry = trip_entry(sailing.window, expected, sailing.voyage, vessel, time)
    return entry | {"status": status, "frozen": True, "assumed": sailing.assumed}


def _late_aboard(sailing: Sailing) -> Iterator[LateEntry]:
    for order in sailing.voyage.cargo.values():
        if is_late(order, sailing.expected.arrivals[order.installation]):
            hours = duration(sailing.expected.arrivals[order.installation] - order.due)
            detail = f"arrives {hours} late on trip {sailing.window.id}, which is already loaded"
            yield late_entry(order, sailing.expected, "aboard", detail)
