"""What each HTTP route takes and answers. A test holds it to the routes themselves."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import Field

from daemon.receipt import Receipt
from daemon.schemas.bodies import events_body, supposed_events_body, table_body
from daemon.schemas.definitions import Definitions, Schema
from daemon.shapes import BaseSections, ListedRejection, Liveness, OrderAnswer, Readiness, Status, WaitingList
from daemon.table_receipt import TableReceipt
from replanner.rolling.shapes import PublishedPlan, WhatIf


class Parameter(NamedTuple):
    name: str
    place: Literal["path", "query", "header"]
    shape: Any
    description: str


class Answer(NamedTuple):
    description: str
    shape: Any = None
    """None if it has no body."""
    media_type: str = "application/json"


class Operation(NamedTuple):
    name: str
    method: Literal["GET", "POST"]
    path: str
    summary: str
    answers: Mapping[int, Answer]
    errors: Mapping[int, str] = MappingProxyType({})
    """The cause of each, beside those that any route may give."""
    parameters: tuple[Parameter, ...] = ()
    body: Callable[[Definitions], Schema] | None = None


_Count = Annotated[int, Field(ge=0)]
_LIMIT = Parameter(
    "limit", "query", Annotated[int, Field(ge=1, le=1000)], "The length of a page. 100 when absent."
)
_BAD_PARAMETER = {422: "A parameter is out of its range."}
_BAD_BODY = {413: "The body is over a limit.", 415: "Its content type or encoding is not supported."}
_NOT_SERVING = {503: "This daemon is a standby, or its store has failed. Nothing was changed."}
_TOO_MANY = {429: "Too many are under way. Ask again shortly."}
_STREAM = (
    "Server-sent events. `plan` has a PublishedPlan as its data and the version as its id; a slow reader "
    "skips to the newest. `heartbeat` has a Status."
)

OPERATIONS = (
    Operation(
        "sendEvents",
        "POST",
        "/v1/events",
        "Store events. Sending them again is always safe.",
        {200: Answer("Those accepted are stored. A rejected event does not affect the others.", Receipt)},
        _BAD_BODY | _NOT_SERVING,
        body=events_body,
    ),
    Operation(
        "sendTables",
        "POST",
        "/v1/tables",
        "Store all that has changed in a base's tables, or nothing. `psvplan send` makes the body.",
        {200: Answer("What was new in them.", TableReceipt)},
        _BAD_BODY | {422: "A row is bad. Nothing was stored."} | _NOT_SERVING,
        (Parameter("dry_run", "query", bool, "Only say what would change."),),
        table_body,
    ),
    Operation(
        "getBase",
        "GET",
        "/v1/base",
        "The base's products, installations and routes.",
        {200: Answer("As they are configured.", BaseSections)},
    ),
    Operation(
        "getPlan",
        "GET",
        "/v1/plan",
        "The current plan.",
        {
            200: Answer("Its ETag is its version, in quotes.", PublishedPlan),
            304: Answer("It has not changed."),
        },
        {404: "There is no plan yet."},
        (Parameter("if-none-match", "header", str, "The ETag of the plan that the caller has."),),
    ),
    Operation(
        "streamPlans",
        "GET",
        "/v1/plan/stream",
        "The current plan, and then each new one.",
        {200: Answer(_STREAM, str, "text/event-stream")},
        _TOO_MANY,
    ),
    Operation(
        "getOrder",
        "GET",
        "/v1/orders/{order}",
        "One order's status and history.",
        {200: Answer("The order.", OrderAnswer)},
        {404: "No event has named it."} | _NOT_SERVING,
        (Parameter("order", "path", str, "Its id."),),
    ),
    Operation(
        "listRejected",
        "GET",
        "/v1/rejected",
        "The messages that were not accepted.",
        {200: Answer("Newest first.", list[ListedRejection])},
        _BAD_PARAMETER | {503: "The store has failed."},
        (_LIMIT, Parameter("before", "query", _Count, "For the next page, the last `sequence` of this one.")),
    ),
    Operation(
        "listWaiting",
        "GET",
        "/v1/waiting",
        "The events that wait for an order, vessel or trip not yet seen.",
        {200: Answer("Oldest first.", WaitingList)},
        _BAD_PARAMETER | _NOT_SERVING,
        (_LIMIT, Parameter("offset", "query", _Count, "How many to pass over.")),
    ),
    Operation(
        "whatIf",
        "POST",
        "/v1/what-if",
        "What events would do to the plan. Nothing is stored.",
        {200: Answer("The plans without and with them.", WhatIf)},
        _BAD_BODY
        | {422: "An event is bad, names what is not known, or is an impossible pin."}
        | _TOO_MANY
        | {503: "This daemon is a standby, or the solver gave no answer in time."},
        body=supposed_events_body,
    ),
    Operation("getStatus", "GET", "/v1/status", "How far the plan is behind.", {200: Answer("Now.", Status)}),
    Operation(
        "getMetrics",
        "GET",
        "/metrics",
        "Metrics.",
        {200: Answer("In Prometheus's format.", str, "text/plain")},
    ),
    Operation(
        "getHealth", "GET", "/healthz", "Whether the process answers.", {200: Answer("It does.", Liveness)}
    ),
    Operation(
        "getReadiness",
        "GET",
        "/readyz",
        "Whether the daemon can take events and make plans.",
        {200: Answer("It can.", Readiness), 503: Answer("It cannot.", Readiness)},
    ),
    Operation(
        "getOpenApi", "GET", "/openapi.json", "This document.", {200: Answer("OpenAPI 3.1.", dict[str, Any])}
    ),
)
