"""Where one order stands."""

from datetime import datetime

from replanner.document import Document
from replanner.rolling.events import OrderPlaced
from replanner.rolling.settings import Settings
from replanner.rolling.situation import Situation
from replanner.rolling.state import State
from replanner.rolling.times import format_time
from replanner.voyage import is_late

_UNKNOWN = dict.fromkeys(
    ("trip", "vessel", "expected_arrival", "on_time", "on_time_chance", "reason", "detail")
)
_PENDING = {"status": "unplanned", "reason": "pending", "detail": "no plan has taken it into account yet"}


def order_status(
    name: str, state: State, settings: Settings, document: Document | None, now: datetime
) -> Document | None:
    """The facts come from the state, and the rest from the plan last published. None if never heard of."""
    if name not in state.placed:
        return {"order": name, "status": "waiting", **_UNKNOWN} if _is_named(name, state) else None
    placed = state.placed[name].data
    status = placed.model_dump(mode="json", exclude_none=True) | _UNKNOWN
    situation = Situation(state, settings, now)
    if name in situation.backlog:
        return status | _PENDING | (_as_planned(placed, document) if document else {})
    return status | _as_loaded(placed, situation) | _as_ended(placed, state)


def _is_named(name: str, state: State) -> bool:
    listed = any(name in (report.data.orders or ()) for report in state.manifests.values())
    return listed or name in state.ended or ("order", name) in state.pinned


def _as_planned(placed: OrderPlaced, document: Document) -> Document:
    name = placed.order
    reasons = {entry["order"]: entry for entry in document["unplanned"] + document["late"]}
    why = {key: reasons[name][key] if name in reasons else None for key in ("reason", "detail")}
    chance = (document["risk"] or {}).get("on_time_chance", {}).get(name)
    for trip in document["trips"]:
        if trip["status"] == "planned" and name in trip["orders"]:
            arrivals = {stop["installation"]: stop["arrives"] for stop in trip["stops"]}
            where = {"trip": trip["trip"], "vessel": trip["vessel"]}
            when = {"expected_arrival": arrivals.get(placed.installation), "on_time": name not in reasons}
            return {"status": "planned", **where, **when, "on_time_chance": chance, **why}
    return {"on_time": False, "on_time_chance": chance, **why} if name in reasons else {}


def _as_loaded(placed: OrderPlaced, situation: Situation) -> Document:
    """With no report, cargo counts as delivered once its voyage has ended."""
    if (sailing := situation.carrier.get(placed.order)) is None:
        return {}
    status: Document = {
        "status": "aboard" if sailing.ends > 0 else "delivered",
        "trip": sailing.window.id,
        "vessel": sailing.vessel,
    }
    if (arrives := sailing.expected.arrivals.get(placed.installation)) is not None:
        on_time = not is_late(situation.chart.order(placed), arrives)
        status |= {"expected_arrival": situation.chart.axis.text(arrives), "on_time": on_time}
    return status


def _as_ended(placed: OrderPlaced, state: State) -> Document:
    if (ending := state.ending(placed.order)) is None:
        return {}
    if ending.type == "order.cancelled":
        return {"status": "cancelled", "expected_arrival": None, "on_time": None}
    return {
        "status": "delivered",
        "delivered": format_time(ending.time),
        "on_time": ending.time <= placed.due,
    }
