"""The documents that `psvplan schema` prints, by name."""

from collections.abc import Callable
from functools import partial

from daemon.http.openapi import openapi_document
from daemon.http.schemas.asyncapi import asyncapi_document
from daemon.http.schemas.definitions import Definitions, Schema, as_text
from daemon.http.schemas.events import event_schema
from daemon.state import RejectionDocument
from replanner.reports import PlanDocument
from replanner.reports.live import PublishedPlan, TripAssignment


def _event_document() -> Schema:
    definitions = Definitions()
    return definitions.as_document(event_schema(definitions))


def _type_document(model: type, *, allow_hours: bool = False) -> Schema:
    definitions = Definitions(allow_hours=allow_hours)
    return definitions.as_document(definitions.schema_of(model))


DOCUMENTS: dict[str, Callable[[], Schema]] = {
    "event": _event_document,
    "plan": partial(_type_document, PublishedPlan),
    "solved-plan": partial(_type_document, PlanDocument, allow_hours=True),
    "assignment": partial(_type_document, TripAssignment),
    "rejection": partial(_type_document, RejectionDocument),
    "asyncapi": asyncapi_document,
    "openapi": openapi_document,
}


def document_text(name: str) -> str:
    return as_text(DOCUMENTS[name]())
