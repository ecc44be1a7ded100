"""Request bodies: reads them as bytes, finds the events in them, and describes them for OpenAPI."""

import codecs
import json
import re
from contextlib import suppress
from http import HTTPStatus
from typing import Annotated

from fastapi import Depends, HTTPException, Request
from starlette.requests import ClientDisconnect

from daemon.config import LimitSettings
from daemon.http.schemas.definitions import Schema, component
from daemon.ingest.batches import split_json, split_lines
from daemon.ingest.binary_mode import from_http
from daemon.ingest.intake import Incoming
from replanner.errors import InputError
from replanner.events import MAX_EVENT_BYTES

# None of these is a type that another site's page can post without a CORS preflight.
_JSON_LINES_TYPES = ("application/x-ndjson", "application/jsonl")
_JSON_TYPES = ("application/json", "application/cloudevents+json", "application/cloudevents-batch+json")

_JSON_START = re.compile(r'[\s\[{]*["\]]')
_ORIGIN = "http"
_NOT_A_BATCH = (
    "message: too large for one event, and not a well-formed JSON array of them "
    "(for one event on each line, send Content-Type: application/x-ndjson)"
)


async def _read_body(request: Request) -> bytes:
    _check_content_headers(request)
    limits: LimitSettings = request.app.state.services.settings.limits
    _check_size(int(request.headers.get("content-length", 0)), limits)
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            _check_size(len(body), limits)
    except ClientDisconnect:
        raise HTTPException(HTTPStatus.BAD_REQUEST, "the body ended early") from None
    return bytes(body)


RawBody = Annotated[bytes, Depends(_read_body)]


def request_body(schemas_by_media_type: dict[str, Schema], **more: str) -> Schema:
    """The `openapi_extra` of a route that takes a `RawBody`."""
    content = {media_type: {"schema": schema} for media_type, schema in schemas_by_media_type.items()}
    return {"requestBody": {**more, "required": True, "content": content}}


def events_body(schema_name: str) -> Schema:
    event = component(schema_name)
    batch = {"type": "array", "items": event}
    wrapped = {"type": "object", "properties": {"events": batch}, "required": ["events"], "maxProperties": 1}
    return request_body(
        {
            "application/json": {"anyOf": [event, batch, wrapped]},
            "application/x-ndjson": {"type": "string", "description": "One event on each line."},
            "application/cloudevents+json": event,
            "application/cloudevents-batch+json": batch,
        },
        description="One event may also come in binary mode: `ce-` headers, and its `data` as the body.",
    )


def messages_in(request: Request, body: bytes, limits: LimitSettings, limit_key: str) -> list[Incoming]:
    """The body's events, not yet decoded. `limit_key` names the setting that limits their number."""
    most = getattr(limits, limit_key)
    try:
        payloads = _payloads(request, body, most)
    except InputError as error:
        return [Incoming(body, _ORIGIN, str(error))]
    if len(payloads) > most:
        detail = f"the body has over {most:,} events (limits.{limit_key})"
        raise HTTPException(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, detail)
    return [Incoming(payload, _ORIGIN) for payload in payloads]


def _check_content_headers(request: Request) -> None:
    # A CloudEvent in binary mode may have no type. Its own headers force a preflight.
    is_binary_mode = any(name.startswith("ce-") for name in request.headers)
    if not is_binary_mode and _media_type(request) not in _JSON_LINES_TYPES + _JSON_TYPES:
        detail = "Content-Type must be application/json or application/x-ndjson"
        raise HTTPException(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, detail)
    if request.headers.get("content-encoding", "identity").lower() != "identity":
        raise HTTPException(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, "the body must not be compressed")


def _check_size(size_bytes: int, limits: LimitSettings) -> None:
    if size_bytes > limits.body_mib << 20:
        detail = f"the body is over {limits.body_mib:,} MiB (limits.body_mib): send it in parts"
        raise HTTPException(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, detail)


def _payloads(request: Request, body: bytes, most: int) -> list[bytes]:
    if (event := from_http(body, request.headers.raw)) is not None:
        return [event]
    body = _as_utf8(body)
    if _media_type(request) in _JSON_LINES_TYPES:
        return split_lines(body, most)
    # Bytes that are not UTF-8 stay as they are, and cost only the event that holds them.
    if (events := split_json(body.decode(errors="surrogateescape"), most)) is not None:
        return [event.encode(errors="surrogateescape") for event in events]
    if len(body) > MAX_EVENT_BYTES:
        raise InputError(_NOT_A_BATCH)
    return [body]


def _as_utf8(body: bytes) -> bytes:
    """Converts from the UTF-16 that Windows tools write. A stray NUL in UTF-8 is not taken for that."""
    with suppress(UnicodeError):
        encoding = json.detect_encoding(body)
        if not encoding.startswith("utf-8") and _JSON_START.match(text := body.decode(encoding)):
            return text.encode()
    return body.removeprefix(codecs.BOM_UTF8)


def _media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()
