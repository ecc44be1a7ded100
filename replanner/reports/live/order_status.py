"""Where one order stands."""

import math
from typing import cast

from replanner.events import OrderPlaced
from replanner.reports.live.live_json import OrderFacts, OrderStatus, PublishedPlan
from replanner.reports.live.outcome import arrival_of
from replanner.reports.live.warnings import stranded_detail
from replanner.reports.plan_json import OrderEntry
from replanner.state import LOADINGS, Sailing, Situation, State, delivery_time
from replanner.times import TimeAxis, format_time, parse_time


def status_of_order(
    name: str, state: State, situation: Situation, document: PublishedPlan | None
) -> OrderStatus | None:
    """The facts come from the state, and the rest from the plan last published. None if never heard of."""
    if name not in state.placed:
        return _bare(name, {}) if _is_named(name, state) else None
    placed = state.placed[name].data
    status = _bare(name, cast(OrderFacts, placed.model_dump(mode="json", exclude_none=True)))
    if name in state.delivered_parts:
        status["delivered_quantity"] = state.delivered_parts[name]
    if name in situation.backlog:
        status |= {
            "status": "unplanned",
            "reason": "pending",
            "detail": "no plan has taken it into account yet",
        }
        return _as_planned(status, situation.backlog[name], document) if document else status
    if sailing := situation.sailing_of_order.get(name):
        status = _as_loaded(status, placed, sailing, situation)
    elif name not in state.ended:
        return status | {"detail": f"installation {placed.installation} is not known"}
    status = _with_outcome(status, placed, state, situation)
    if status["status"] == "aboard" and document and document["risk"] and _is_aboard(name, document):
        status["on_time_chance"] = document["risk"]["on_time_chance"].get(name)
    return status


def _is_aboard(order: str, document: PublishedPlan) -> bool:
    return any(trip["status"] != "planned" and order in trip["orders"] for trip in document["trips"])


def _bare(name: str, facts: OrderFacts) -> OrderStatus:
    return {
        "order": name,
        **facts,
        "status": "waiting",
        "trip": None,
        "vessel": None,
        "expected_arrival": None,
        "on_time": None,
        "on_time_chance": None,
        "arrived": None,
        "hours_late": None,
        "arrival_reported": None,
        "assumed": None,
        "reason": None,
        "detail": None,
    }


def _is_named(name: str, state: State) -> bool:
    reports = (
        event for events in state.subjects["trip"].values() for event in events if event.type in LOADINGS
    )
    is_listed = any(name in (report.data.orders or ()) for report in reports)
    return is_listed or bool(state.about("order", name) or state.about("pin", ("order", name)))


def _as_planned(status: OrderStatus, placed: OrderPlaced, document: PublishedPlan) -> OrderStatus:
    name = placed.order
    missed = (*document["late"], *document["unplanned"])
    why = next((entry for entry in missed if entry["order"] == name), None)
    planned = (trip for trip in document["trips"] if trip["status"] == "planned")
    trip = next((trip for trip in planned if name in trip["orders"]), None)
    if trip is None and (why is None or _is_amended(placed, document["orders"][name])):
        return status
    status = status | {
        "on_time": why is None,
        "on_time_chance": document["risk"]["on_time_chance"].get(name) if document["risk"] else None,
        "reason": why["reason"] if why else None,
        "detail": why["detail"] if why else None,
    }
    if trip is None:
        return status
    arrivals = {stop["installation"]: str(stop["arrives"]) for stop in trip["stops"]}
    return status | {
        "status": "planned",
        "trip": trip["trip"],
        "vessel": trip["vessel"],
        "expected_arrival": arrivals.get(placed.installation),
    }


def _is_amended(placed: OrderPlaced, planned: OrderEntry) -> bool:
    """Whether the order has changed since the plan, whose reason for leaving it out then no longer holds."""
    stated = placed.installation, placed.product, placed.quantity
    is_due_otherwise = abs((parse_time(planned["due"]) - placed.due).total_seconds()) > 1
    return is_due_otherwise or stated != (planned["installation"], planned["product"], planned["quantity"])


def _as_loaded(
    status: OrderStatus, placed: OrderPlaced, sailing: Sailing, situation: Situation
) -> OrderStatus:
    """With no report, cargo counts as delivered once its voyage has ended."""
    status = status | {
        "status": "aboard" if sailing.is_under_way else "delivered",
        "trip": sailing.window.id,
        "vessel": sailing.vessel,
    }
    call = sailing.course.calls.get(placed.installation)
    if call is None or math.isinf(call.arrives) or call.missed:
        is_stranded = call and call.missed and placed.order not in situation.ended_aboard
        if is_stranded and sailing.is_under_way:
            return status | {"reason": "stranded", "detail": stranded_detail(sailing, placed.installation)}
        return status
    return status | {"expected_arrival": situation.network.axis.text(call.arrives)}


def _with_outcome(
    status: OrderStatus, placed: OrderPlaced, state: State, situation: Situation
) -> OrderStatus:
    ending = state.ending(placed.order)
    arrival = arrival_of(placed, ending, situation)
    if ending and ending.type == "order.cancelled":
        return status | {"status": "cancelled", "expected_arrival": None}
    if ending:
        status = status | {"status": "delivered", "delivered": format_time(delivery_time(ending))}
    if arrival:
        status = status | {"on_time": not arrival.hours_late}
    if status["status"] == "delivered":
        status = status | {"assumed": ending is None}
        if arrival:
            arrived, hours_late = TimeAxis(arrival.time).text(0.0), round(arrival.hours_late, 4)
            status |= {"arrived": arrived, "hours_late": hours_late, "arrival_reported": arrival.is_reported}
    return status
