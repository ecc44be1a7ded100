"""The CloudEvents that go out on Kafka."""

import base64
import json
import uuid
from collections.abc import Mapping

from typing_extensions import TypedDict

from daemon.store import Message, Rejection
from replanner.events import OWN_SOURCE
from replanner.reports import Timestamp

TYPES = {"plans": "plan.published", "assignments": "trip.assigned", "rejected": "event.rejected"}
"""By topic, without the prefix."""


class RejectionDocument(TypedDict):
    """A message that was not accepted as an event."""

    received_at: Timestamp
    origin: str
    """`http`, or `topic:partition:offset`."""
    reason: str
    size_bytes: int
    """Of the whole message. Only the start of an oversized one is kept."""
    payload: str
    """The message as text."""
    payload_base64: str
    """Its exact bytes."""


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
    """A CloudEvent with the data as given: a plan is serialised once, and the relay looks for that text."""
    attributes = {"specversion": "1.0", "id": name, "source": OWN_SOURCE, "type": TYPES[topic], "time": time}
    return f'{compact(attributes)[:-1]},"data":{data_json}}}'
