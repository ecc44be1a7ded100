"""The routes that read the plan, follow it, and ask what events would do to it."""

from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Header, HTTPException, Path, Request, Response

from daemon.http.routes.bodies import RawBody, events_body, messages_in
from daemon.http.routes.responses import BAD_BODY, NOT_SERVING, answers, json_response
from daemon.http.routes.services import Daemon
from daemon.http.routes.stream import EventStream, plan_stream
from daemon.state import OrderAnswer
from replanner.errors import InputError
from replanner.reports.live import PublishedPlan, WhatIf

router = APIRouter()

_STREAM = (
    "Server-sent events. `plan` has a PublishedPlan as its data and the version as its id; a slow reader "
    "skips to the newest. `heartbeat` has a Status."
)
_NO_ORDER = {404: "No event has named it."}
_BAD_EVENT = {422: "An event is bad, names what is not known, or is an impossible pin."}
_BUSY = {429: "Too many are under way. Ask again shortly."}
_NO_ANSWER = {503: "This daemon is a standby, or the solver gave no answer in time."}
_ETag = Annotated[str, Header(description="The ETag of the plan that the caller has.")]


@router.get(
    "/v1/plan",
    responses=answers(PublishedPlan, "Its ETag is its version, in quotes.", {404: "There is no plan yet."})
    | {"304": {"description": "It has not changed."}},
)
async def get_plan(daemon: Daemon, if_none_match: _ETag = "") -> Response:
    """The current plan."""
    if (plan := daemon.plans.latest) is None:
        raise HTTPException(HTTPStatus.NOT_FOUND, "there is no plan yet")
    headers = {"etag": f'"{plan.version}"', "cache-control": "no-cache"}
    if if_none_match == headers["etag"]:
        return Response(status_code=HTTPStatus.NOT_MODIFIED, headers=headers)
    return Response(plan.text, headers=headers, media_type="application/json")


@router.get("/v1/plan/stream", response_class=EventStream, responses=answers(str, _STREAM, _BUSY))
async def stream_plans(daemon: Daemon) -> Response:
    """The current plan, and then each new one."""
    headers = {"cache-control": "no-store", "x-accel-buffering": "no"}
    return EventStream(plan_stream(daemon.plans, daemon.health), headers=headers)


@router.get("/v1/orders/{order:path}", responses=answers(OrderAnswer, "The order.", _NO_ORDER | NOT_SERVING))
def get_order(order: Annotated[str, Path(description="Its id.")], daemon: Daemon) -> Response:
    """One order's status and history."""
    if (status := daemon.queries.order(order)) is None:
        raise HTTPException(HTTPStatus.NOT_FOUND, f"no event has named order {order!r}")
    return json_response(status)


@router.post(
    "/v1/what-if",
    responses=answers(WhatIf, "The plans without and with them.", BAD_BODY | _BAD_EVENT | _BUSY | _NO_ANSWER),
    openapi_extra=events_body("SupposedEvent"),
)
def what_if(request: Request, body: RawBody, daemon: Daemon) -> Response:
    """What events would do to the plan. Nothing is stored."""
    messages = messages_in(request, body, daemon.settings.limits, "what_if_events")
    if messages and (fault := messages[0].fault):
        raise InputError(fault)
    return json_response(daemon.leadership.current().what_ifs.answer([each.payload for each in messages]))
