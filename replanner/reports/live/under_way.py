"""Adds the trips that have begun, and their cargo, to a plan document."""

import math
from collections.abc import Iterator

from replanner.model import TOLERANCE, PlannedTrip, Vessel
from replanner.reports.document import WriteTime, order_entry, trip_entry
from replanner.reports.plan_json import LateEntry, Moment, PlanDocument, StopEntry, TripEntry, TripStatus
from replanner.state import Sailing, Situation, delivery_time
from replanner.text.numbers import duration
from replanner.times import format_time


def add_under_way(document: PlanDocument, situation: Situation, time: WriteTime) -> None:
    orders = document["orders"]
    document["trips"][:0] = [_entry(sailing, situation, time) for sailing in situation.under_way]
    for sailing in situation.under_way:
        orders |= {item.order: order_entry(situation.network.order(item), time) for item in sailing.cargo}
        document["late"] += _late_aboard(sailing, situation)
    for name, event in situation.ended_aboard.items():
        if event.type == "order.cancelled":
            orders[name]["cancelled"] = format_time(event.time)
        else:
            orders[name]["delivered"] = format_time(delivery_time(event))


def _entry(sailing: Sailing, situation: Situation, time: WriteTime) -> TripEntry:
    def if_known(hour: float) -> Moment | None:
        return time(hour) if math.isfinite(hour) else None

    course, vessel = sailing.course, situation.vessels.get(sailing.vessel, Vessel(sailing.vessel, {}))
    status: TripStatus = "sailing" if sailing.departed or course.departs <= 0 else "loading"
    stops: list[StopEntry] = [
        {
            "installation": name,
            "arrives": if_known(call.arrives),
            "leaves": if_known(call.leaves),
            "reported": call.reported,
        }
        for name, call in course.calls.items()
    ]
    sailed = PlannedTrip(
        sailing.window.id, sailing.vessel, sailing.orders, course.departs, {}, course.returns, {}
    )
    entry = trip_entry(sailing.window, sailed, sailing.voyage(sailing.cargo), vessel, time)
    return entry | {"status": status, "frozen": True, "assumed": sailing.assumed, "stops": stops}


def _late_aboard(sailing: Sailing, situation: Situation) -> Iterator[LateEntry]:
    for item in sailing.cargo:
        hour, trip = sailing.hour_of(item), sailing.window.id
        if hour is None or item.order in situation.ended_aboard:
            continue
        if (hours := hour - situation.network.axis.hour(item.due)) > TOLERANCE:
            verb = "is handled" if situation.network.settings.planning.on_time == "handled" else "arrives"
            detail = f"{verb} {duration(hours)} late on trip {trip}, which is already loaded"
            yield {
                "order": item.order,
                "trip": trip,
                "hours_late": round(hours, 4),
                "reason": "aboard",
                "detail": detail,
            }
