"""The OpenAPI document: FastAPI's description of the routes, completed with what FastAPI cannot see.

A route's function gives its operation id, in camel case, and its docstring gives its summary.
"""

from functools import cache
from typing import Any

from fastapi import APIRouter, Response
from fastapi.openapi.utils import get_openapi
from fastapi.routing import APIRoute
from pydantic.alias_generators import to_camel

from daemon.config import HttpSettings
from daemon.http.access.tokens import Permission, permission_needed
from daemon.http.routes import events, monitoring, plans, tables
from daemon.http.routes.responses import answers, error_answers
from daemon.http.schemas.answers import ErrorAnswer
from daemon.http.schemas.definitions import COMPONENTS, CONTRACT_VERSION, Definitions, Schema, as_text
from daemon.http.schemas.events import event_schema, what_if_event
from replanner.tables.facts.message import TableMessage

router = APIRouter()
API_ROUTERS = (events.router, tables.router, plans.router, monitoring.router, router)

_DESCRIPTION = (
    "Events in and plans out, for one supply base. A daemon that has no token configured asks for none. "
    "Answers may gain fields, and lists of values may gain members: pass over those that you do not know."
)
_TOKENS = {"readToken": "May do all but store events and tables.", "writeToken": "May do everything."}
# The empty requirement is for a daemon that has no token.
_SECURITY: dict[Permission, list[Schema]] = {
    Permission.NONE: [],
    Permission.READ: [{"readToken": []}, {"writeToken": []}, {}],
    Permission.WRITE: [{"writeToken": []}, {}],
}


@router.get("/openapi.json", responses=answers(dict[str, Any], "OpenAPI 3.1."))
def get_open_api() -> Response:
    """This document."""
    return Response(_document_text(), media_type="application/json")


@cache
def _document_text() -> str:
    return as_text(openapi_document())


def openapi_document() -> Schema:
    api = APIRouter(generate_unique_id_function=lambda route: to_camel(route.name))
    for each in API_ROUTERS:
        api.include_router(each)
    document = get_openapi(
        title="psvplan",
        version=CONTRACT_VERSION,
        description=_DESCRIPTION,
        servers=[
            {"url": ".", "description": "The daemon that served this document."},
            {"url": HttpSettings().url, "description": "A daemon at the default address."},
        ],
        routes=api.routes,
        separate_input_output_schemas=False,
    )
    del document["components"]
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            _complete(operation, permission_needed(method.upper(), path))
    tokens = {name: {"type": "http", "scheme": "bearer", "description": may} for name, may in _TOKENS.items()}
    return document | {"components": {"securitySchemes": tokens, "schemas": _named_schemas()}}


def _complete(operation: Schema, needed: Permission) -> None:
    """Adds the middleware's checks. Drops what FastAPI makes up: titles, and a 422 that never comes."""
    errors = {401: "The token is missing or wrong."} if needed > Permission.NONE else {}
    errors[403] = "The request names another host, or comes from another site's page."
    errors[403] += " Or the token may only read." if needed is Permission.WRITE else ""
    responses = operation["responses"] | error_answers(errors)
    if "HTTPValidationError" in str(responses.get("422")):
        del responses["422"]
    for part in (*operation.get("parameters", ()), *responses["200"]["content"].values()):
        part["schema"].pop("title", None)
    operation["summary"] = operation.pop("description")
    operation |= {"security": _SECURITY[needed], "responses": dict(sorted(responses.items()))}


def _named_schemas() -> dict[str, Schema]:
    """In place of FastAPI's, which lack the fields' docstrings and the bodies that routes read as bytes."""
    definitions = Definitions(COMPONENTS)
    routes = [route for each in API_ROUTERS for route in each.routes if isinstance(route, APIRoute)]
    for model in (ErrorAnswer, TableMessage, *(route.responses[200]["model"] for route in routes)):
        definitions.schema_of(model)
    event_schema(definitions)
    what_if_event(definitions)
    return definitions.by_name()
