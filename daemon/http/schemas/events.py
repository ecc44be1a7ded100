"""The schemas of the events that come in, and of the messages that go out."""

import re

from daemon.http.schemas.definitions import Definitions, Schema
from daemon.state import TYPES, RejectionDocument
from replanner.events import MODELS, OWN_SOURCE, TOPICS, Envelope
from replanner.reports import Timestamp
from replanner.reports.live import PublishedPlan, TripAssignment

_OUTGOING = {"plans": PublishedPlan, "assignments": TripAssignment, "rejected": RejectionDocument}


def event_schema(definitions: Definitions) -> Schema:
    description = (
        "An event for psvplan. The daemon also checks what a schema cannot say: that its products, routes "
        "and installations are known, that its fields agree with each other, that its time is plausible, "
        "and that a pin is possible."
    )
    return definitions.add(
        "Event", {"description": description, "oneOf": [incoming_event(definitions, kind) for kind in TOPICS]}
    )


def incoming_event(definitions: Definitions, kind: str) -> Schema:
    envelope, data = definitions.inline(Envelope), definitions.schema_of(MODELS[kind])
    envelope["properties"] |= {"type": {"type": "string", "const": kind}, "data": data}
    return definitions.add(
        _class_name(kind), envelope | {"description": definitions.resolve(data)["description"]}
    )


def what_if_event(definitions: Definitions) -> Schema:
    envelope = definitions.inline(Envelope)
    by_type = [
        {"properties": {"type": {"const": kind}, "data": definitions.schema_of(MODELS[kind])}}
        for kind in TOPICS
    ]
    description = "An event whose id and time may be left out."
    return definitions.add(
        "SupposedEvent",
        envelope | {"description": description, "required": ["type", "data"], "oneOf": by_type},
    )


def outgoing_event(definitions: Definitions, topic: str) -> Schema:
    data = definitions.schema_of(_OUTGOING[topic])
    attributes = {
        "specversion": {"type": "string", "const": "1.0"},
        "id": {"type": "string"},
        "source": {"type": "string", "const": OWN_SOURCE},
        "type": {"type": "string", "const": TYPES[topic]},
        "time": definitions.schema_of(Timestamp),
        "data": data,
    }
    schema = {"type": "object", "properties": attributes, "required": list(attributes)}
    return definitions.add(
        _class_name(TYPES[topic]), {"description": definitions.resolve(data)["description"], **schema}
    )


def _class_name(kind: str) -> str:
    return re.sub(r"\W", "", kind.title()) + "Event"
