"""What must hold of the plans and assignments that came out."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from tests.support.verifier.evidence import Evidence, Json, TopicRecord, digest

_Cargo = tuple[str, frozenset[str]]


def no_order_is_on_two_trips(evidence: Evidence) -> Iterator[str]:
    for plan in evidence.plan_documents:
        places = [name for trip in plan["trips"] for name in trip["orders"]]
        places += [entry["order"] for entry in plan["unplanned"]]
        for name, count in Counter(places).items():
            if count > 1:
                yield f"plan {plan['version']} has order {name} in {count} places"


def no_reported_loading_changes(evidence: Evidence) -> Iterator[str]:
    """A report binds every plan from the first that shows the trip as reported."""
    reports = [event["data"] for event in evidence.acknowledged if event["type"] == "berth.loading"]
    reported = {report["trip"]: _cargo(report) for report in reports}
    bound: set[str] = set()
    loaded: dict[str, str] = {}
    for plan in evidence.plan_documents:
        for trip in filter(_is_reported, plan["trips"]):
            bound.add(trip["trip"])
            loaded |= dict.fromkeys(trip["orders"], trip["trip"])
        for trip in plan["trips"]:
            name = trip["trip"]
            if name in bound and not (_is_reported(trip) and _cargo(trip) == reported.get(name)):
                yield f"plan {plan['version']} has trip {name} otherwise than it was reported"
            if moved := [order for order in trip["orders"] if loaded.get(order, name) != name]:
                yield f"plan {plan['version']} has the loaded order {moved[0]} on another trip, {name}"
    for name, (vessel, orders) in reported.items():
        for order in sorted(orders):
            standing = evidence.orders[order] or {}
            if (standing.get("trip"), standing.get("vessel")) != (name, vessel):
                yield f"order {order} was loaded on {name}, and is now on {standing.get('trip')}"


def versions_only_rise(evidence: Evidence) -> Iterator[str]:
    """Delivery is at least once, so a message may come again, word for word."""
    for topic, records in ("plans", evidence.plans), ("assignments", evidence.assignments):
        first: dict[tuple[str | None, int], TopicRecord] = {}
        highest: dict[str | None, int] = {}
        for record in records:
            is_repeat = (record.key, record.version) in first
            if first.setdefault((record.key, record.version), record) != record:
                yield f"{topic} has two different messages of version {record.version} for {record.key}"
            elif not is_repeat and record.version < highest.get(record.key, 0):
                yield f"{topic} has version {record.version} after {highest[record.key]} for {record.key}"
            highest[record.key] = max(record.version, highest.get(record.key, 0))
    for before, after in pairwise(evidence.plan_documents):
        if after["events_applied"] < before["events_applied"]:
            yield f"plan {after['version']} reflects fewer events than plan {before['version']}"


def a_plan_that_was_served_is_on_the_topic(evidence: Evidence) -> Iterator[str]:
    sent = {(plan["version"], digest(plan)) for plan in evidence.plan_documents}
    for version, _ in sorted(set(evidence.served) - sent):
        yield f"plan {version}, as HTTP served it, is not on the plans topic"


def the_topics_end_equal_to_the_plan(evidence: Evidence) -> Iterator[str]:
    trips = evidence.plan["trips"] if evidence.plan else []
    wanted = {
        trip["trip"]: (_cargo(trip), [stop["installation"] for stop in trip["stops"]])
        for trip in trips
        if trip["vessel"]
    }
    for reader, view in ("takes the last message", _last), ("drops stale versions", _newest):
        held = {
            trip: (_cargo(data), data["stops"]) for trip, data in view(evidence.assignments).items() if data
        }
        for trip in sorted(map(str, held.keys() | wanted.keys())):
            if held.get(trip) != wanted.get(trip):
                yield f"for a reader that {reader}, the assignment of {trip} differs from the plan"
        if view(evidence.plans).get("plan") != evidence.plan:
            yield f"for a reader that {reader}, the plans topic does not end with the plan"


def a_plan_follows_the_faults(evidence: Evidence) -> Iterator[str]:
    if not evidence.ready:
        yield "the daemon is not ready"
    if evidence.plan is None:
        yield "there is no plan"
    elif evidence.plan["fallback"]:
        yield f"the last plan is not the solver's: {evidence.plan['fallback']}"
    if pending := [name for name, order in evidence.orders.items() if order and order["reason"] == "pending"]:
        yield f"no plan has taken in order {min(pending)}"


def _is_reported(trip: Json) -> bool:
    return trip["status"] in ("loading", "sailing") and not trip["assumed"]


def _cargo(trip: Json) -> _Cargo:
    return trip["vessel"], frozenset(trip["orders"])


def _last(records: Iterable[TopicRecord]) -> dict[str | None, Json | None]:
    return {record.key: record.data for record in records}


def _newest(records: Iterable[TopicRecord]) -> dict[str | None, Json | None]:
    kept: dict[str | None, TopicRecord] = {}
    for record in records:
        if record.key not in kept or record.version > kept[record.key].version:
            kept[record.key] = record
    return _last(kept.values())
