"""Where one order stands."""

from typing import cast

from replanner.events import OrderPlaced
from replanner.model import is_late
from replanner.reports.live.live_json import OrderFacts, OrderStatus, PublishedPlan
from replanner.reports.plan_json import OrderEntry
from replanner.state import Situation, State
from replanner.times import format_time, parse_time


def status_of_order(
    name: str, state: State, situation: Situation, document: PublishedPlan | None
) -> OrderStatus | None:
    """The facts come from the state, and the rest from the plan last published. None if never heard of."""
    if name not in state.placed:
        return _bare(name, {}) if _is_named(name, state) else None
    placed = state.placed[name].data
    status = _bare(name, cast(OrderFacts, placed.model_dump(mode="json", exclude_none=True)))
    if name not in situation.backlog:
        return _as_ended(_as_loaded(status, placed, situation), placed, state)
    status |= {"status": "unplanned", "reason": "pending", "detail": "no plan has taken it into account yet"}
    return _as_planned(status, placed, document) if document else status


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
        "reason": None,
        "detail": None,
    }


def _is_named(name: str, state: State) -> bool:
    listed = any(name in (report.data.orders or ()) for report in state.manifests.values())
    return listed or name in state.ended or ("order", name) in state.pinned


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


def _as_loaded(status: OrderStatus, placed: OrderPlaced, situation: Situation) -> OrderStatus:
    """With no report, cargo counts as delivered once its voyage has ended."""
    if (sailing := situation.sailing_of_order.get(placed.order)) is None:
        return status
    status = status | {
        "status": "aboard" if sailing.ends > 0 else "delivered",
        "trip": sailing.window.id,
        "vessel": sailing.vessel,
    }
    if (arrives := sailing.expected.arrivals.get(placed.installation)) is None:
        return status
    on_time = not is_late(situation.network.order(placed), arrives)
    return status | {"expected_arrival": situation.network.axis.text(arrives), "on_time": on_time}


def _as_ended(status: OrderStatus, placed: OrderPlaced, state: State) -> OrderStatus:
    if (ending := state.ending(placed.order)) is None:
        return status
    if ending.type == "order.cancelled":
        return status | {"status": "cancelled", "expected_arrival": None, "on_time": None}
    on_time = ending.time <= placed.due
    return status | {"status": "delivered", "delivered": format_time(ending.time), "on_time": on_time}
