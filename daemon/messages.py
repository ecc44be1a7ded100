"""The CloudEvents that go out on Kafka."""

import base64
import json
import uuid
from collections.abc import Mapping
from typing import Any

from daemon.store.records import Message, Rejection

SOURCE = "psvplan"


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), allow_nan=False)


def plan_message(version: int, as_of: str, text: str) -> Message:
    # One key keeps the plans in order on a topic of several partitions.
    return Message("plans", "plan", _envelope("plan.published", f"plan-{version}", as_of, text), version)


def assignment_messages(version: int, as_of: str, updates: Mapping[str, str | None]) -> list[Message]:
    """`updates` has each changed trip's JSON, or None for one that is withdrawn."""

    def envelope(trip: str, text: str) -> str:
        return _envelope("trip.assigned", f"assignment-{version}-{trip}", as_of, text)

    return [
        Message("assignments", trip, text and envelope(trip, text), version) for trip, text in updates.items()
    ]


def rejection_message(rejection: Rejection, version: int) -> Message:
    data = compact(rejection_document(rejection))
    value = _envelope("event.rejected", f"rejection-{uuid.uuid4()}", rejection.received_at, data)
    return Message("rejected", None, value, version)


def rejection_document(rejection: Rejection) -> dict[str, Any]:
    return {
        **rejection._asdict(),
        "payload": rejection.payload.decode(errors="replace"),
        "payload_base64": base64.b64encode(rejection.payload).decode(),
    }


def _envelope(kind: str, name: str, time: str, data_json: str) -> str:
    """The data is spliced in as text, so a large plan is serialised only once."""
    attributes = compact({"specversion": "1.0", "id": name, "source": SOURCE, "type": kind, "time": time})
    return f'{attributes[:-1]},"data":{data_json}}}'
