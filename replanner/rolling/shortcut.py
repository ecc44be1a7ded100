"""Decodes a plain, well-formed event in one pass of compiled code, at half the cost of the long way round.

It applies the same models, and never refuses: whatever it is unsure of is left to `decoding`.
"""

from typing import Annotated, Any, Literal, NotRequired, Union

from pydantic import ConfigDict, Field, TypeAdapter, ValidationError
from typing_extensions import TypedDict

from replanner.rolling.events import MODELS, Envelope

_MOST_BRACKETS = 4


def _shape(kind: str) -> object:
    fields: dict[str, Any] = {
        name: annotation if Envelope.model_fields[name].is_required() else NotRequired[annotation]
        for name, annotation in Envelope.__annotations__.items()
    }
    return TypedDict(kind, fields | {"type": Literal[kind], "data": MODELS[kind]})  # type: ignore[operator]


_ANY_EVENT: Any = Annotated[Union[tuple(map(_shape, MODELS))], Field(discriminator="type")]  # noqa: UP007
_validate = TypeAdapter(_ANY_EVENT, config=ConfigDict(extra="allow")).validator.validate_json


def plain_attributes(raw: bytes) -> dict[str, Any] | None:
    """The envelope's, with `data` as its model."""
    if raw.count(b"{") + raw.count(b"[") > _MOST_BRACKETS:
        return None
    try:
        attributes: dict[str, Any] = _validate(raw)
    except ValidationError:
        return None
    # The parser lets the last of two equal keys win. But the first has left a comma to spare.
    commas = len(attributes) + len(attributes["data"].__pydantic_fields_set__) - 2
    return attributes if raw.count(b",") == commas and "data_base64" not in attributes else None
