"""Makes the routes' responses, and describes them for OpenAPI."""

from http import HTTPStatus

from fastapi import Response

from daemon.http.schemas.definitions import Schema, component
from daemon.state import compact

BAD_BODY = {413: "The body is over a limit.", 415: "Its content type or encoding is not supported."}
NOT_SERVING = {503: "This daemon is a standby, or its store has failed. Nothing was changed."}


def json_response(content: object, status: int = HTTPStatus.OK) -> Response:
    """FastAPI sends a `Response` as it is, without validating it against the route's model."""
    return Response(compact(content), status, media_type="application/json")


def answers(model: object, meaning: str, errors: dict[int, str] | None = None) -> dict[int | str, Schema]:
    """A route's `responses`: the type and meaning of its 200, and the cause of each of its errors."""
    return {200: {"model": model, "description": meaning}, **error_answers(errors or {})}


def error_answers(causes: dict[int, str]) -> dict[int | str, Schema]:
    # Not as a "model", to which FastAPI would give the route's own media type.
    content = {"application/json": {"schema": component("ErrorAnswer")}}
    return {str(status): {"description": cause, "content": content} for status, cause in causes.items()}
