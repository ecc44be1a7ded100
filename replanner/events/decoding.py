"""Turns bytes into an event, or into a reason that names the field at fault."""

import codecs
import json
import re
from base64 import b64decode
from collections import Counter
from collections.abc import Collection
from datetime import datetime, timedelta
from itertools import islice
from typing import Any

from pydantic import ValidationError

from replanner.errors import InputError
from replanner.events.event import OWN_SOURCE, UNNAMED_SOURCE, Envelope, Event
from replanner.events.fast_decoding import fast_attributes
from replanner.events.types import MODELS, TOPICS
from replanner.settings import Settings
from replanner.text.validation_errors import FAULTS_SHOWN, field_faults, shown, unknown_name
from replanner.times import HOUR, format_time

MAX_EVENT_BYTES = 256 * 1024
MAX_DEPTH = 16

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")
_CLOCK_SKEW = timedelta(minutes=5)
_BY_PRODUCT = ("capacity", "tanks", "offshore_hours_per_unit")
_FIRST_YEAR, _LAST_YEAR = 1990, 8999
"""These keep out unset times, which systems write as the year 1, 1601, 1900, 1970, 1980 or 9999."""

# The validators are called directly, since `model_validate` would add a tenth to the time of decoding.
_validate_envelope = Envelope.__pydantic_validator__.validate_python
_VALIDATE_DATA = {kind: model.__pydantic_validator__.validate_python for kind, model in MODELS.items()}


def decode(raw: bytes, settings: Settings, now: datetime | None) -> Event:
    return _checked(_by_fast_path(raw, TOPICS) or event_from(read_json(raw), TOPICS), settings, now)


def parse(value: object, settings: Settings, now: datetime | None) -> Event:
    """An event from parsed JSON. With no `now`, it may be dated at any time."""
    return _checked(event_from(value, TOPICS), settings, now)


def _checked(event: Event, settings: Settings, now: datetime | None) -> Event:
    if event.source == OWN_SOURCE:
        raise InputError(f"source: {OWN_SOURCE!r} is kept for the planner's own events")
    if now is not None:
        check_not_ahead(event, settings, now)
    if faults := _unknown_products(event, settings):
        raise InputError("; ".join(faults))
    return event


def check_not_ahead(event: Event, settings: Settings, now: datetime) -> None:
    if event.type == "order.delivered" and event.data.at and event.data.at > event.time + _CLOCK_SKEW:
        raise InputError("data.at: must not be after the event's time")
    if (event.time - now) / HOUR > (limit_hours := settings.planning.max_ahead_hours):
        raise InputError(
            f"time: {format_time(event.time)} is more than {limit_hours:g} h ahead of now, "
            f"{format_time(now)} (planning.max_ahead_hours)"
        )


def restore(body: str) -> Event:
    """Decodes a stored event. It is not checked against the settings, which may have changed since."""
    return _by_fast_path(body.encode(), MODELS) or event_from(json.loads(body), MODELS)


def _by_fast_path(raw: bytes, types: Collection[str]) -> Event | None:
    if len(raw) > MAX_EVENT_BYTES or (found := fast_attributes(raw)) is None:
        return None
    if (kind := found["type"]) not in types or not _FIRST_YEAR <= (time := found["time"]).year <= _LAST_YEAR:
        return None
    return Event(time, found.get("source") or UNNAMED_SOURCE, found["id"], kind, found["data"])


def event_from(value: object, types: Collection[str]) -> Event:
    """An event of one of `types`, checked for its form alone."""
    if not isinstance(value, dict):
        raise InputError("message: must be a JSON object with id, type, time and data")
    try:
        envelope = _validate_envelope(_with_data_unpacked(value) if "data_base64" in value else value)
    except ValidationError as error:
        raise InputError(field_faults(error)) from None
    kind, time = envelope.type, envelope.time
    if kind not in types:
        raise InputError(unknown_name("type", "event type", kind, types))
    if not _FIRST_YEAR <= time.year <= _LAST_YEAR:
        raise InputError(f"time: must be in the years {_FIRST_YEAR} to {_LAST_YEAR}")
    try:
        data = _VALIDATE_DATA[kind](envelope.data)
    except ValidationError as error:
        raise InputError(field_faults(error, "data")) from None
    return Event(time, envelope.source or UNNAMED_SOURCE, envelope.id, kind, data)


def read_json(raw: bytes) -> object:
    """Parses JSON. NaN and Infinity pass, so that `parse` can name the field that holds them."""
    if len(raw) > MAX_EVENT_BYTES:
        raise InputError(f"message: too large: its size is {len(raw):,} bytes, over {MAX_EVENT_BYTES:,}")
    try:
        text = raw.removeprefix(codecs.BOM_UTF8).decode()
    except UnicodeDecodeError as error:
        raise InputError(f"message: not JSON in UTF-8 (byte {error.start}): save it as UTF-8") from None
    _check_depth(text)
    try:
        return _JSON.decode(text)
    except json.JSONDecodeError as error:
        advice = " (it has NUL bytes, as UTF-16 has: save it as UTF-8)" if "\0" in text else ""
        raise InputError(f"message: not valid JSON: {error}{advice}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("message: a number has thousands of digits") from None


def _check_depth(text: str) -> None:
    if text.count("[") + text.count("{") <= MAX_DEPTH:
        return
    depth = 0
    for bracket in _BRACKET.finditer(_STRING.sub("", text)):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MAX_DEPTH:
            raise InputError(f"message: JSON nested more than {MAX_DEPTH} deep")


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    if len(fields := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"{shown(key)}: appears twice in one JSON object")
    return fields


_JSON = json.JSONDecoder(object_pairs_hook=_without_repeats)


def _with_data_unpacked(attributes: dict[str, Any]) -> dict[str, Any]:
    """Decodes `data_base64`, which CloudEvents libraries write when they are given the data as bytes."""
    if (packed := attributes["data_base64"]) is None:
        return attributes
    if attributes.get("data") is not None:
        raise InputError("data_base64: an event has either this or data, and not both")
    try:
        raw = b64decode(packed, validate=True)
    except (TypeError, ValueError):
        raise InputError("data_base64: must be a string in base64") from None
    return attributes | {"data": read_json(raw)}


def _unknown_products(event: Event, settings: Settings) -> list[str]:
    """Products come from the configuration alone. Other names are checked against the state."""
    data, known = vars(event.data), settings.products
    if "product" in data:
        return (
            []
            if data["product"] in known
            else [unknown_name("data.product", "product", data["product"], known)]
        )
    named = ((field, name) for field in _BY_PRODUCT for name in data.get(field) or () if name not in known)
    return [
        unknown_name(f"data.{field}", "product", name, known) for field, name in islice(named, FAULTS_SHOWN)
    ]
