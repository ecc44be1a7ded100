"""Reads a request's body, and finds the events in it."""

import json
from contextlib import suppress
from http import HTTPStatus

from fastapi import HTTPException, Request

from daemon.batches import split_json

LARGEST_BODY_BYTES = 64 << 20

# None of these is a type that another site's page can post without the browser asking first.
_LINES = ("application/x-ndjson", "application/jsonl")
_WHOLE = ("application/json", "application/cloudevents+json", "application/cloudevents-batch+json")


async def read_body(request: Request) -> bytes:
    if _media_type(request) not in _LINES + _WHOLE:
        detail = "Content-Type must be application/json or application/x-ndjson"
        raise HTTPException(HTTPStatus.UNSUPPORTED_MEDIA_TYPE, detail)
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > LARGEST_BODY_BYTES:
            detail = f"the body is over {LARGEST_BODY_BYTES >> 20} MiB: send it in parts"
            raise HTTPException(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, detail)
    return bytes(body)


def split_events(request: Request, body: bytes) -> list[bytes]:
    with suppress(UnicodeError):
        body = body.decode(json.detect_encoding(body)).encode()
    if _media_type(request) in _LINES:
        return [line for line in body.splitlines() if line.strip()]
    with suppress(UnicodeError):
        if (events := split_json(body.decode())) is not None:
            return [event.encode() for event in events]
    return [body]


def _media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()
