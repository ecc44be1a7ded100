"""The routes that take events, and list those that were rejected or are waiting."""

from dataclasses import asdict
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from pydantic import WithJsonSchema

from daemon.http.routes.bodies import RawBody, events_body, messages_in
from daemon.http.routes.responses import BAD_BODY, NOT_SERVING, answers, json_response
from daemon.http.routes.services import Daemon
from daemon.http.schemas.answers import ListedRejection
from daemon.ingest.receipt import Receipt
from daemon.state import WaitingList, rejection_document, waiting_list

router = APIRouter()

_STORED = "Those accepted are stored. A rejected event does not affect the others."
_BAD_PAGE = {422: "A parameter is out of its range."}
_NO_STORE = {503: "The store has failed."}
_Limit = Annotated[int, Query(ge=1, le=1000, description="The length of a page. 100 when absent.")]
_Offset = Annotated[int, Query(ge=0, description="How many to pass over.")]
_Before = Annotated[
    int | None,
    Query(ge=0, lt=2**63, description="For the next page, the last `sequence` of this one."),
    WithJsonSchema({"type": "integer", "minimum": 0}),  # A query string has no null.
]


@router.post(
    "/v1/events",
    responses=answers(Receipt, _STORED, BAD_BODY | NOT_SERVING),
    openapi_extra=events_body("Event"),
)
def send_events(request: Request, body: RawBody, daemon: Daemon) -> Response:
    """Store events. Sending them again is always safe."""
    receipt = daemon.intake.take(messages_in(request, body, daemon.settings.limits, "batch_events"))
    return json_response(
        {key: value for key, value in asdict(receipt).items() if value or key != "superseded"}
    )


@router.get("/v1/rejected", responses=answers(list[ListedRejection], "Newest first.", _BAD_PAGE | _NO_STORE))
def list_rejected(daemon: Daemon, limit: _Limit = 100, before: _Before = None) -> Response:
    """The messages that were not accepted."""
    rejections = daemon.store.rejections(limit, before).items()
    return json_response([{"sequence": number, **rejection_document(entry)} for number, entry in rejections])


@router.get("/v1/waiting", responses=answers(WaitingList, "Oldest first.", _BAD_PAGE | NOT_SERVING))
def list_waiting(daemon: Daemon, limit: _Limit = 100, offset: _Offset = 0) -> Response:
    """The events that wait for something not yet seen."""
    return json_response(waiting_list(daemon.intake.event_log.snapshot.state, daemon.settings, limit, offset))
