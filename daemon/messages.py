"""The CloudEvents that go out on Kafka."""

import base64
import json
import uuid
from collections.abc import Mapping

from daemon.shapes import RejectionDocument
from daemon.store.records import Message, Rejection
from replanner.rolling.events import OWN_SOURCE

TYPES = {"plans": "plan.published", "assignments": "trip.assigned", "rejected": "event.rejected"}
"""By topic, without the prefix."""


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def plan_message(version: int, as_of: str, text: str) -> Message:
    # One key keeps the plans in order on a topic of several partitions.
    return Message("plans", "plan", _envelope("plans", f"plan-{version}", as_of, text), version)


def assignment_messages(version: int, as_of: str, updates: Mapping[str, str | None]) -> list[Message]:
    """`updates` has each changed trip's JSON, or None for one that is withdrawn."""

    def envelope(trip: str, text: str) -> str:
        return _envelope("assignments", f"assignment-{version}-{trip}", as_of, text)

    return [
        Message("assignments", trip, text and envelope(trip, text), version) for trip, text in updates.items()
    ]


def rejection_message(rejection: Rejection, version: int) -> Message:
    data = compact(rejection_document(rejection))
    value = _envelope("rejected", f"rejection-{uuid.uuid4()}", rejection.received_at, data)
    return Message("rejected", None, value, version)


def rejection_document(rejection: Rejection) -> RejectionDocument:
    return {
        "received_at": rejection.received_at,
        "origin": rejection.origin,
        "reason": rejection.reason,
        "size_bytes": rejection.size_bytes,
        "payload": rejection.payload.decode(errors="replace"),
        "payload_base64": base64.b64encode(rejection.payload).decode(),
    }


def _envelope(topic: str, name: str, time: str, data_json: str) -> str:
    """The data is spliced in as text, so a large plan is serialised only once. The relay counts on it."""
    attributes = {"specversion": "1.0", "id": name, "source": OWN_SOURCE, "type": TYPES[topic], "time": time}
    return f'{compact(attributes)[:-1]},"data":{data_json}}}'
