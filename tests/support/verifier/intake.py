"""What must hold of the events that went in."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime

from tests.support.verifier.evidence import Evidence, Json

_LOSS = "events may have been lost"


def no_event_is_lost_or_applied_twice(evidence: Evidence) -> Iterator[str]:
    applied = evidence.plan["events_applied"] if evidence.plan else 0
    if applied != len(evidence.acknowledged):
        yield f"{len(evidence.acknowledged)} events were acknowledged, and the plan reflects {applied}"
    for event in evidence.acknowledged:
        if (name := event["data"].get("order")) is not None:
            history = (evidence.orders[name] or {}).get("history", [])
            if (times := sum(entry.get("id") == event["id"] for entry in history)) != 1:
                yield f"event {event['id']} is {times} times in the history of order {name}"


def the_latest_event_about_an_order_wins(evidence: Evidence) -> Iterator[str]:
    in_plan = evidence.plan["orders"] if evidence.plan else {}
    for name, event in _latest_by_order(evidence.acknowledged).items():
        order = evidence.orders[name] or {}
        status, quantity = order.get("status"), event["data"].get("quantity")
        if (status == "cancelled") != (event["type"] == "order.cancelled"):
            yield f"order {name} is {status} after {event['type']} {event['id']}"
        elif quantity is not None and order.get("quantity") != quantity:
            yield f"order {name} has quantity {order.get('quantity')}, where {event['id']} says {quantity}"
        elif status in ("planned", "unplanned", "aboard") and name not in in_plan:
            yield f"order {name} is {status}, but the plan does not list it"


def a_malformed_event_is_rejected_once(evidence: Evidence) -> Iterator[str]:
    listed = Counter(entry["origin"] for entry in evidence.rejections_listed if _LOSS not in entry["reason"])
    sent = {entry["origin"] for entry in evidence.rejections_sent}
    for origin in evidence.malformed:
        if listed[origin] != 1:
            yield f"the message at {origin} is listed as rejected {listed[origin]} times"
        if origin not in sent:
            yield f"the message at {origin} is not on the rejected topic"


def a_loss_in_kafka_is_said_once(evidence: Evidence) -> Iterator[str]:
    for place, entries in ("listed", evidence.rejections_listed), ("sent", evidence.rejections_sent):
        notices = {(each["origin"], each["received_at"]) for each in entries if _LOSS in each["reason"]}
        topics = sorted(origin.partition(":")[0] for origin, _ in notices)
        if topics != sorted(evidence.removed):
            yield f"events were removed from {sorted(evidence.removed)}, and losses {place} for {topics}"


def _latest_by_order(events: list[Json]) -> dict[str, Json]:
    in_turn = sorted(events, key=lambda event: (datetime.fromisoformat(event["time"]), event["id"]))
    return {event["data"]["order"]: event for event in in_turn if event["type"].startswith("order.")}
