"""The Kafka topics as an AsyncAPI 3 document."""

from typing import Any

from daemon.config import KafkaSettings
from daemon.http.schemas.definitions import COMPONENTS, CONTRACT_VERSION, Definitions, Schema
from daemon.http.schemas.events import incoming_event, outgoing_event
from daemon.state import TYPES
from replanner.events import TOPICS
from replanner.tables.facts import message as sent_table

_DESCRIPTION = (
    "Events in and plans out, for one supply base. Every message is a CloudEvent. Events may also come in "
    "binary mode, with their attributes as `ce_` headers and their `data` as the value. Their keys and their "
    "order of arrival do not matter. The daemon sends in structured mode, at least once."
)
_TOPIC_DESCRIPTIONS = {
    "orders": "Orders, and the levels of tanks.",
    "vessels": "The fleet, and when each vessel is back.",
    "berths": "Berth windows, and what was loaded in them.",
    "controls": "The dispatcher's pins, the weather, and whole tables from `psvplan send`.",
    "plans": "Each version of the plan, whole. Drop one whose version is not above the last.",
    "assignments": (
        "Compacted, and keyed by trip. A message is sent when a trip's assignment changes, and a "
        "tombstone when it is withdrawn. Drop one whose version is not above the last for its key."
    ),
    "rejected": "Each message that was not accepted, with the reason.",
}
_KEYS = {
    "plans": {"type": "string", "const": "plan"},
    "assignments": {"type": "string", "description": "The trip."},
}
_HEADERS = {
    "type": "object",
    "properties": {
        "version": {
            "type": "string",
            "pattern": "^[0-9]+$",
            "description": "The plan's. A tombstone has it too.",
        }
    },
    "required": ["version"],
}


def asyncapi_document() -> Schema:
    definitions, defaults = Definitions(COMPONENTS), KafkaSettings()
    messages: dict[str, dict[str, Schema]] = {topic: {} for topic in TOPICS.values()}
    for kind, topic in TOPICS.items():
        messages[topic][kind] = _message(definitions, kind, incoming_event(definitions, kind))
    table = definitions.schema_of(sent_table.TableMessage)
    messages[sent_table.TOPIC][sent_table.TYPE] = _message(definitions, sent_table.TYPE, table)
    messages |= {topic: {kind: _outgoing_message(definitions, topic)} for topic, kind in TYPES.items()}
    messages["assignments"]["tombstone"] = _outgoing_message(definitions, "assignments") | {
        "name": "tombstone",
        "summary": "The trip has lost its vessel, was cancelled, or has ended. The record has no value.",
        "payload": {"type": "null"},
    }
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "psvplan", "version": CONTRACT_VERSION, "description": _DESCRIPTION},
        "defaultContentType": "application/cloudevents+json",
        "servers": {"local": {"host": defaults.bootstrap_servers, "protocol": "kafka"}},
        "channels": {topic: _channel(topic, messages[topic], defaults.topic_prefix) for topic in messages},
        "operations": dict(map(_operation, messages)),
        "components": {"schemas": _in_draft_7(definitions.by_name())},
    }


def _message(definitions: Definitions, kind: str, payload: Schema) -> Schema:
    data = definitions.resolve(payload)["properties"]["data"]
    return {"name": kind, "summary": definitions.resolve(data)["description"], "payload": payload}


def _outgoing_message(definitions: Definitions, topic: str) -> Schema:
    message = _message(definitions, TYPES[topic], outgoing_event(definitions, topic)) | {"headers": _HEADERS}
    return message | {"bindings": {"kafka": {"key": _KEYS[topic]}}} if topic in _KEYS else message


def _channel(topic: str, messages: dict[str, Schema], usual_prefix: str) -> Schema:
    return {
        "address": "{prefix}." + topic,
        "description": _TOPIC_DESCRIPTIONS[topic],
        "parameters": {
            "prefix": {"description": "The base's `kafka.topic_prefix`.", "default": usual_prefix}
        },
        "messages": messages,
    }


def _operation(topic: str) -> tuple[str, Schema]:
    action = "send" if topic in TYPES else "receive"
    return action + topic.title(), {"action": action, "channel": {"$ref": f"#/channels/{topic}"}}


def _in_draft_7(schema: Any) -> Any:
    """Converts to AsyncAPI's JSON Schema draft, in which a tuple's members are its `items`."""
    if isinstance(schema, dict):
        return {"items" if key == "prefixItems" else key: _in_draft_7(value) for key, value in schema.items()}
    return [_in_draft_7(member) for member in schema] if isinstance(schema, list) else schema
