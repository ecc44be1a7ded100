"""Turns bytes into an event, or into a reason that names the field at fault."""

import json
import re
from collections.abc import Collection, Iterator
from datetime import datetime
from difflib import get_close_matches
from typing import Any, Literal

from pydantic import BaseModel, ValidationError

from replanner.errors import InputError
from replanner.rolling.events import MODELS, OWN_SOURCE, TOPICS, UNNAMED_SOURCE, Event, Name, Time
from replanner.rolling.settings import Settings
from replanner.rolling.times import HOUR, format_time

MAX_EVENT_BYTES = 256 * 1024
MAX_DEPTH = 16

_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")
_FIRST_YEAR, _LAST_YEAR = 1970, 8999
"""Some languages write an unset time as the year 1. As a first event, it would set the events clock."""
_FAULTS_SHOWN = 5
_WORDING = {
    "missing": "is required",
    "extra_forbidden": "is not a field of this type of event",
    "dict_type": "must be an object",
    "tuple_type": "must be a list",
    "string_type": "must be a string",
    "float_type": "must be a number",
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
}


class _Envelope(BaseModel):
    """Other attributes are CloudEvents extensions, and are passed over."""

    id: Name
    type: Name
    time: Time
    data: dict[str, Any]
    source: Name | None = None
    specversion: Literal["1.0"] | None = None


def decode(raw: bytes, settings: Settings, now: datetime | None) -> Event:
    if len(raw) > MAX_EVENT_BYTES:
        raise InputError(f"message: too large: its size is {len(raw):,} bytes, over {MAX_EVENT_BYTES:,}")
    return parse(read_json(raw), settings, now)


def parse(value: object, settings: Settings, now: datetime | None) -> Event:
    """An event from parsed JSON. With no `now`, it may be dated at any time."""
    event = event_from(value, TOPICS)
    if event.own:
        raise InputError(f"source: {OWN_SOURCE!r} is kept for the planner's own events")
    check_not_ahead(event, settings, now)
    if faults := list(_unknown_names(event, settings)):
        raise InputError("; ".join(faults[:_FAULTS_SHOWN]))
    return event


def check_not_ahead(event: Event, settings: Settings, now: datetime | None) -> None:
    limit_hours = settings.planning.max_ahead_hours
    if now is not None and (event.time - now) / HOUR > limit_hours:
        raise InputError(
            f"time: {format_time(event.time)} is more than {limit_hours:g} h ahead of now, "
            f"{format_time(now)} (planning.max_ahead_hours)"
        )


def restore(body: str) -> Event:
    """An event that was accepted once stays so, whatever the settings have become."""
    return event_from(json.loads(body), MODELS)


def read_json(raw: bytes) -> object:
    """NaN and Infinity pass, so that `parse` can name the field that holds them."""
    try:
        text = raw.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise InputError(f"message: not JSON in UTF-8 (byte {error.start})") from None
    _check_depth(text)
    try:
        return _JSON.decode(text)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"message: not valid JSON: {error}") from None


def _check_depth(text: str) -> None:
    if text.count("[") + text.count("{") <= MAX_DEPTH:
        return
    depth = 0
    for bracket in _BRACKET.finditer(_STRING.sub("", text)):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > MAX_DEPTH:
            raise InputError(f"message: JSON nested more than {MAX_DEPTH} deep")


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for key, value in pairs:
        if key in fields:
            raise InputError(f"{_shown(key)}: appears twice in one JSON object")
        fields[key] = value
    return fields


_JSON = json.JSONDecoder(object_pairs_hook=_without_repeats)


def event_from(value: object, types: Collection[str]) -> Event:
    """An event of one of `types`, checked for its form alone."""
    if not isinstance(value, dict):
        raise InputError("message: must be a JSON object with id, type, time and data")
    try:
        envelope = _Envelope.model_validate(value)
    except ValidationError as error:
        raise InputError(_faults(error)) from None
    if envelope.type not in types:
        raise InputError(_unknown("type", "event type", envelope.type, types))
    if not _FIRST_YEAR <= envelope.time.year <= _LAST_YEAR:
        raise InputError(f"time: must be in the years {_FIRST_YEAR} to {_LAST_YEAR}")
    try:
        data = MODELS[envelope.type].model_validate(envelope.data)
    except ValidationError as error:
        raise InputError(_faults(error, "data")) from None
    return Event(envelope.time, envelope.source or UNNAMED_SOURCE, envelope.id, envelope.type, data)


def _faults(error: ValidationError, *within: str) -> str:
    faults = []
    for fault in error.errors(include_url=False)[:_FAULTS_SHOWN]:
        field = ".".join(_shown(str(part)) for part in (*within, *fault["loc"]))
        message = fault["msg"].removeprefix("Value error, ").replace("Input should", "must")
        faults.append(f"{field or 'message'}: {_WORDING.get(fault['type'], message)}")
    return "; ".join(faults)


def _unknown_names(event: Event, settings: Settings) -> Iterator[str]:
    configured: dict[str, Collection[str]] = {
        "installation": settings.installation_names,
        "product": settings.products,
        "route": settings.routes,
    }
    for field, known in configured.items():
        if (name := event.named(field)) is not None and name not in known:
            yield _unknown(f"data.{field}", field, name, known)
    if event.type == "vessel.registered":
        for product in event.data.capacity:
            if product not in settings.products:
                yield _unknown("data.capacity", "product", product, settings.products)
    if event.type == "stock.reported" and not settings.tank(event.data.installation, event.data.product):
        key = f"installations.{event.data.installation}.tanks.{event.data.product}"
        yield f"data.product: the configuration has no tank {key}"


def _unknown(field: str, kind: str, name: str, known: Collection[str]) -> str:
    hint = "".join(f" (did you mean {match!r}?)" for match in get_close_matches(name, known, n=1, cutoff=0.8))
    return f"{field}: unknown {kind} {name!r}{hint}"


def _shown(key: str) -> str:
    """A sender's key, made safe to print and to store."""
    return repr(key[:60])[1:-1]
