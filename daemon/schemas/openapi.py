"""The HTTP routes as an OpenAPI 3.1 document."""

from daemon.config import HttpSettings
from daemon.http.credentials import Right, right_needed
from daemon.schemas.definitions import COMPONENTS, CONTRACT_VERSION, Definitions, Schema
from daemon.schemas.operations import OPERATIONS, Answer, Operation, Parameter
from daemon.shapes import ErrorAnswer

_DESCRIPTION = (
    "Events in and plans out, for one supply base. A daemon that has no token configured asks for none. "
    "Answers may gain fields, and lists of values may gain members: pass over those that you do not know."
)
_TOKENS = {"readToken": "May do all but store events and tables.", "writeToken": "May do everything."}
# The empty requirement is for a daemon that has no token.
_SECURITY: dict[Right, list[Schema]] = {
    Right.NONE: [],
    Right.READ: [{"readToken": []}, {"writeToken": []}, {}],
    Right.WRITE: [{"writeToken": []}, {}],
}


def openapi_document() -> Schema:
    definitions, defaults = Definitions(COMPONENTS), HttpSettings()
    paths: dict[str, Schema] = {operation.path: {} for operation in OPERATIONS}
    for operation in OPERATIONS:
        paths[operation.path][operation.method.lower()] = _operation(definitions, operation)
    return {
        "openapi": "3.1.0",
        "info": {"title": "psvplan", "version": CONTRACT_VERSION, "description": _DESCRIPTION},
        "servers": [
            {"url": ".", "description": "The daemon that served this document."},
            {
                "url": f"http://{defaults.host}:{defaults.port}",
                "description": "A daemon at the default address.",
            },
        ],
        "paths": paths,
        "components": {
            "securitySchemes": {
                name: {"type": "http", "scheme": "bearer", "description": may}
                for name, may in _TOKENS.items()
            },
            "schemas": definitions.by_name(),
        },
    }


def _operation(definitions: Definitions, operation: Operation) -> Schema:
    right = right_needed(operation.method, operation.path)
    errors = {**_refusals_at_the_gate(right), **operation.errors}
    answers = {
        **operation.answers,
        **{status: Answer(cause, ErrorAnswer) for status, cause in errors.items()},
    }
    described: Schema = {
        "operationId": operation.name,
        "summary": operation.summary,
        "security": _SECURITY[right],
    }
    if operation.parameters:
        described["parameters"] = [_parameter(definitions, parameter) for parameter in operation.parameters]
    if operation.body:
        described["requestBody"] = operation.body(definitions)
    return described | {
        "responses": {str(status): _response(definitions, answers[status]) for status in sorted(answers)}
    }


def _refusals_at_the_gate(right: Right) -> dict[int, str]:
    foreign = "The request names another host, or comes from another site's page."
    if right is Right.NONE:
        return {403: foreign}
    only_reads = " Or the token may only read." if right is Right.WRITE else ""
    return {401: "The token is missing or wrong.", 403: foreign + only_reads}


def _parameter(definitions: Definitions, parameter: Parameter) -> Schema:
    return {
        "name": parameter.name,
        "in": parameter.place,
        "description": parameter.description,
        "required": parameter.place == "path",
        "schema": definitions.of(parameter.shape),
    }


def _response(definitions: Definitions, answer: Answer) -> Schema:
    if answer.shape is None:
        return {"description": answer.description}
    return {
        "description": answer.description,
        "content": {answer.media_type: {"schema": definitions.of(answer.shape)}},
    }
