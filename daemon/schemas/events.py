"""The schemas of the events that come in, and of the messages that go out."""

import re

from daemon.messages import TYPES
from daemon.schemas.definitions import Definitions, Schema
from daemon.shapes import RejectionDocument
from replanner.rolling.events import MODELS, OWN_SOURCE, TOPICS, Envelope
from replanner.rolling.shapes import PublishedPlan, TripAssignment
from replanner.shapes import Timestamp

_SENT = {"plans": PublishedPlan, "assignments": TripAssignment, "rejected": RejectionDocument}


def event_schema(definitions: Definitions) -> Schema:
    description = (
        "An event for psvplan. The daemon also checks what a schema cannot say: that its products, routes "
        "and installations are configured, that its time is plausible, and that a pin is possible."
    )
    return definitions.add(
        "Event", {"description": description, "oneOf": [typed_event(definitions, kind) for kind in TOPICS]}
    )


def typed_event(definitions: Definitions, kind: str) -> Schema:
    envelope, data = definitions.inline(Envelope), definitions.of(MODELS[kind])
    envelope["properties"] |= {"type": {"type": "string", "const": kind}, "data": data}
    return definitions.add(
        _class_name(kind), envelope | {"description": definitions.behind(data)["description"]}
    )


def supposed_event(definitions: Definitions) -> Schema:
    envelope = definitions.inline(Envelope)
    by_type = [
        {"properties": {"type": {"const": kind}, "data": definitions.of(MODELS[kind])}} for kind in TOPICS
    ]
    description = "An event whose id and time may be left out."
    return definitions.add(
        "SupposedEvent",
        envelope | {"description": description, "required": ["type", "data"], "oneOf": by_type},
    )


def sent_event(definitions: Definitions, topic: str) -> Schema:
    data = definitions.of(_SENT[topic])
    attributes = {
        "specversion": {"type": "string", "const": "1.0"},
        "id": {"type": "string"},
        "source": {"type": "string", "const": OWN_SOURCE},
        "type": {"type": "string", "const": TYPES[topic]},
        "time": definitions.of(Timestamp),
        "data": data,
    }
    schema = {"type": "object", "properties": attributes, "required": list(attributes)}
    return definitions.add(
        _class_name(TYPES[topic]), {"description": definitions.behind(data)["description"], **schema}
    )


def _class_name(kind: str) -> str:
    return re.sub(r"\W", "", kind.title()) + "Event"
