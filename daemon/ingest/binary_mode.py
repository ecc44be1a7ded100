"""Converts a CloudEvent in binary mode (attributes as headers, `data` as the body) to one JSON object."""

import json
import re
from collections.abc import Callable, Iterable
from urllib.parse import unquote_to_bytes

from replanner.errors import InputError
from replanner.events import MAX_EVENT_BYTES, read_json

_JSON_TYPE = re.compile(r"[\w.-]+/([\w.-]+\+)?json")
_QUOTED = re.compile(rb'"((?:[^"\\]|\\.)*)"')


def from_http(body: bytes, headers: Iterable[tuple[bytes, bytes]]) -> bytes | None:
    """The event as one JSON object, or None if the request is not in binary mode."""
    named = [(name.decode("latin-1"), value) for name, value in headers]
    return _structured(body, named, "ce-", _unescaped)


def from_kafka(value: bytes, headers: Iterable[tuple[str, bytes | None]]) -> bytes:
    """The event as one JSON object. A message that is not in binary mode is that already."""
    named = [(name, text) for name, text in headers if text is not None]
    return _structured(value, named, "ce_", bytes) or value


def _structured(
    body: bytes, headers: list[tuple[str, bytes]], prefix: str, unescape: Callable[[bytes], bytes]
) -> bytes | None:
    headers = [(name.lower(), value) for name, value in headers]
    media_type = dict(headers).get("content-type", b"").decode("latin-1").partition(";")[0].strip().lower()
    marked = [(name, unescape(value)) for name, value in headers if name.startswith(prefix)]
    # A structured event may repeat its attributes as headers. Its content type decides.
    if not marked or media_type.startswith("application/cloudevents"):
        return None
    if media_type and not _JSON_TYPE.fullmatch(media_type):
        raise InputError(f"content-type: the data must be application/json, not {media_type[:60]!r}")
    attributes = json.dumps(_attributes(marked, prefix), ensure_ascii=False).encode()
    return attributes[:-1] + b', "data": ' + _data(body) + b"}"


def _attributes(headers: list[tuple[str, bytes]], prefix: str) -> dict[str, str]:
    attributes: dict[str, str] = {}
    for header, value in headers:
        try:
            text = value.decode()
        except UnicodeDecodeError:
            raise InputError(f"header {header[:60]!r}: not text in UTF-8") from None
        if attributes.setdefault(header.removeprefix(prefix), text) != text:
            raise InputError(f"header {header[:60]!r}: appears twice, with different values")
    return attributes


def _data(body: bytes) -> bytes:
    """The body, checked to be one JSON value. Otherwise it could close the object and add attributes."""
    if len(body) > MAX_EVENT_BYTES:
        raise InputError(f"data: too large: its size is {len(body):,} bytes, over {MAX_EVENT_BYTES:,}")
    if not body.strip():
        raise InputError("data: is required: in binary mode it is the body")
    read_json(body)
    return body.removeprefix(b"\xef\xbb\xbf")


def _unescaped(value: bytes) -> bytes:
    """Undoes the quoting and the one round of percent-encoding that the HTTP binding allows."""
    if quoted := _QUOTED.fullmatch(value):
        value = re.sub(rb"\\(.)", rb"\1", quoted[1])
    return unquote_to_bytes(value)
