"""The bodies of requests, as OpenAPI describes them."""

from daemon.schemas.definitions import Definitions, Schema
from daemon.schemas.events import event_schema, supposed_event
from replanner.rolling.sent_table import TableMessage


def events_body(definitions: Definitions) -> Schema:
    return _one_or_many(event_schema(definitions))


def supposed_events_body(definitions: Definitions) -> Schema:
    return _one_or_many(supposed_event(definitions))


def table_body(definitions: Definitions) -> Schema:
    return {"required": True, "content": {"application/json": {"schema": definitions.of(TableMessage)}}}


def _one_or_many(event: Schema) -> Schema:
    batch = {"type": "array", "items": event}
    wrapped = {"type": "object", "properties": {"events": batch}, "required": ["events"], "maxProperties": 1}
    by_media_type = {
        "application/json": {"anyOf": [event, batch, wrapped]},
        "application/x-ndjson": {"type": "string", "description": "One event on each line."},
        "application/cloudevents+json": event,
        "application/cloudevents-batch+json": batch,
    }
    return {
        "description": "One event may also come in binary mode: `ce-` headers, and its `data` as the body.",
        "required": True,
        "content": {media_type: {"schema": schema} for media_type, schema in by_media_type.items()},
    }
