"""The fast path of decoding: pydantic parses and validates a simple, valid event in one pass.

It applies the same models, and never rejects: any other event is left to `decoding`. msgspec is no faster
here, and it too accepts a repeated key, which must be rejected.
"""

from typing import Annotated, Any, Literal, NotRequired, Union

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from replanner.events.event import Envelope
from replanner.events.types import MODELS

_MOST_BRACKETS = 4
"""Keeps out deep nesting, which the slow path rejects."""


def _event_type(kind: str) -> object:
    fields: dict[str, Any] = {
        name: annotation if Envelope.model_fields[name].is_required() else NotRequired[annotation]
        for name, annotation in Envelope.__annotations__.items()
    }
    return TypedDict(kind, fields | {"type": Literal[kind], "data": MODELS[kind]})  # type: ignore[operator]


_ANY_EVENT: Any = Annotated[Union[tuple(map(_event_type, MODELS))], Field(discriminator="type")]  # noqa: UP007
_validate = TypeAdapter(_ANY_EVENT, config=ConfigDict(extra="allow")).validator.validate_json


def fast_attributes(raw: bytes) -> dict[str, Any] | None:
    """The envelope's attributes, with `data` as its model; None if the event needs the slow path."""
    if raw.count(b"{") + raw.count(b"[") > _MOST_BRACKETS:
        return None
    try:
        attributes: dict[str, Any] = _validate(raw)
    except ValidationError:
        return None
    # The parser drops a repeated key silently. An object with n keys has n - 1 commas, so one more comma
    # may be a repeat. If it is only inside a value, the slow path accepts the event.
    commas = len(attributes) + len(attributes["data"].__pydantic_fields_set__) - 2
    return attributes if raw.count(b",") == commas and "data_base64" not in attributes else None
