"""Adds the trips that have begun, and their cargo, to a plan document."""

import math
from collections.abc import Iterator

from replanner.model import TOLERANCE, Vessel
from replanner.reports.document import (
    WriteTime,
    add_figures,
    fill_of,
    idle_entry,
    naturally_sorted,
    order_entry,
    precisely,
)
from replanner.reports.live.outcome import arrival_of
from replanner.reports.plan_json import LateEntry, Moment, PlanDocument, StopEntry, TripEntry, TripStatus
from replanner.settings import Settings
from replanner.state import Sailing, Situation, delivery_time
from replanner.text.numbers import duration
from replanner.times import format_time


def add_under_way(document: PlanDocument, situation: Situation, time: WriteTime) -> None:
    orders = document["orders"]
    document["trips"][:0] = [_entry(sailing, situation, time) for sailing in situation.under_way]
    for sailing in situation.under_way:
        orders |= {item.order: order_entry(situation.network.order(item), time) for item in sailing.cargo}
        document["late"] += _late_aboard(sailing, situation)
    aboard = {item.order: item for sailing in situation.under_way for item in sailing.cargo}
    for name, event in situation.ended_aboard.items():
        if event.type == "order.cancelled":
            orders[name]["cancelled"] = format_time(event.time)
        else:
            orders[name]["delivered"] = format_time(delivery_time(event))
            if arrival := arrival_of(aboard[name], event, situation):
                orders[name]["hours_late"] = round(arrival.hours_late, 4)


def _entry(sailing: Sailing, situation: Situation, time: WriteTime) -> TripEntry:
    def if_known(hour: float) -> Moment | None:
        return time(hour) if math.isfinite(hour) else None

    course, vessel = sailing.course, situation.vessels.get(sailing.vessel, Vessel(sailing.vessel, {}))
    status: TripStatus = "sailing" if sailing.departed or course.departs <= 0 else "loading"
    knots = dict(zip(sailing.route.stops, sailing.knots, strict=False))
    stops: list[StopEntry] = [
        {
            "installation": name,
            "arrives": if_known(call.arrives),
            "leaves": if_known(call.leaves),
            "knots": precisely(knots[name]),
            "reported": call.reported,
        }
        for name, call in course.calls.items()
    ]
    for stop, hours in zip(stops, sailing.record.itinerary.queue_hours, strict=False):
        if hours:
            stop["queue_hours"] = precisely(hours)
    entry = idle_entry(sailing.window, port_name(sailing.network.settings), time)
    add_figures(entry, sailing.miles, sailing.fuel_tonnes, sailing.voyage_cost)
    return entry | {
        "status": status,
        "frozen": True,
        "assumed": sailing.assumed,
        "vessel": sailing.vessel,
        "orders": naturally_sorted(sailing.orders),
        "starts": time(sailing.starts),
        "departs": time(course.departs),
        "returns": if_known(course.returns),
        "stops": stops,
        "return_knots": precisely(sailing.knots[-1]),
        "fill": fill_of(sailing.voyage(sailing.cargo), vessel),
    }


def port_name(settings: Settings) -> str | None:
    return next(iter(settings.ports), None)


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
