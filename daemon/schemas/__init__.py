"""The contract as JSON Schemas, an AsyncAPI document and an OpenAPI document, drawn from the models."""

import json
from collections.abc import Callable
from functools import cache, partial

from daemon.schemas.asyncapi import asyncapi_document
from daemon.schemas.definitions import Definitions, Schema
from daemon.schemas.events import event_schema
from daemon.schemas.openapi import openapi_document
from daemon.shapes import RejectionDocument
from replanner.rolling.shapes import PublishedPlan, TripAssignment
from replanner.shapes import PlanDocument


def _of_events() -> Schema:
    definitions = Definitions()
    return definitions.standing_alone(event_schema(definitions))


def _of_shape(shape: type, *, hours_too: bool = False) -> Schema:
    definitions = Definitions(hours_too=hours_too)
    return definitions.standing_alone(definitions.of(shape))


DOCUMENTS: dict[str, Callable[[], Schema]] = {
    "event": _of_events,
    "plan": partial(_of_shape, PublishedPlan),
    "solved-plan": partial(_of_shape, PlanDocument, hours_too=True),
    "assignment": partial(_of_shape, TripAssignment),
    "rejection": partial(_of_shape, RejectionDocument),
    "asyncapi": asyncapi_document,
    "openapi": openapi_document,
}


@cache
def document_text(name: str) -> str:
    return json.dumps(DOCUMENTS[name](), indent=2) + "\n"
