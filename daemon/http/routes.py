"""The HTTP contract. Whatever may block runs off the event loop."""

from dataclasses import asdict, dataclass
from http import HTTPStatus
from typing import Annotated

from fastapi import APIRouter, Depends, Header, HTTPException, Query, Request, Response
from fastapi.responses import StreamingResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from daemon.config import Settings
from daemon.enquiries import Enquiries
from daemon.health import Health
from daemon.http.bodies import messages_in, read_body
from daemon.http.stream import plan_stream
from daemon.intake import Intake
from daemon.leadership import Leadership
from daemon.messages import compact, rejection_document
from daemon.metrics import Metrics
from daemon.plans import Plans
from daemon.schemas import document_text
from daemon.store.store import Store
from daemon.waiting import waiting_list
from replanner.errors import InputError

router = APIRouter()


@dataclass(frozen=True)
class Services:
    settings: Settings
    plans: Plans
    store: Store
    leadership: Leadership
    health: Health
    metrics: Metrics

    @property
    def intake(self) -> Intake:
        return self.leadership.current().intake

    @property
    def enquiries(self) -> Enquiries:
        return self.leadership.current().enquiries


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


_Daemon = Annotated[Services, Depends(_services)]
_Body = Annotated[bytes, Depends(read_body)]
_PageLength = Annotated[int, Query(ge=1, le=1000)]


def answer(content: object, status: int = HTTPStatus.OK) -> Response:
    return Response(compact(content), status, media_type="application/json")


@router.post("/v1/events")
def post_events(request: Request, body: _Body, daemon: _Daemon) -> Response:
    """Answers once the events are stored."""
    receipt = daemon.intake.take(messages_in(request, body, daemon.settings.limits, "batch_events"))
    return answer(asdict(receipt))


@router.get("/v1/plan")
async def get_plan(daemon: _Daemon, if_none_match: Annotated[str, Header()] = "") -> Response:
    if (plan := daemon.plans.latest) is None:
        raise HTTPException(HTTPStatus.NOT_FOUND, "there is no plan yet")
    headers = {"etag": f'"{plan.version}"', "cache-control": "no-cache"}
    if if_none_match == headers["etag"]:
        return Response(status_code=HTTPStatus.NOT_MODIFIED, headers=headers)
    return Response(plan.text, headers=headers, media_type="application/json")


@router.get("/v1/plan/stream")
async def stream_plans(daemon: _Daemon) -> StreamingResponse:
    headers = {"cache-control": "no-store", "x-accel-buffering": "no"}
    return StreamingResponse(plan_stream(daemon.plans, daemon.health), 200, headers, "text/event-stream")


@router.get("/v1/orders/{order:path}")
def get_order(order: str, daemon: _Daemon) -> Response:
    if (status := daemon.enquiries.order(order)) is None:
        raise HTTPException(HTTPStatus.NOT_FOUND, f"no event has named order {order!r}")
    return answer(status)


@router.get("/v1/rejected")
def get_rejected(
    daemon: _Daemon,
    limit: _PageLength = 100,
    before: Annotated[int | None, Query(ge=0, lt=2**63)] = None,
) -> Response:
    """Newest first. For the next page, pass the last `sequence` as `before`."""
    rejections = daemon.store.rejections(limit, before)
    return answer([{"sequence": number, **rejection_document(entry)} for number, entry in rejections.items()])


@router.get("/v1/waiting")
def get_waiting(
    daemon: _Daemon, limit: _PageLength = 100, offset: Annotated[int, Query(ge=0)] = 0
) -> Response:
    return answer(waiting_list(daemon.intake.ledger.snapshot.state, limit, offset))


@router.post("/v1/what-if")
def post_what_if(request: Request, body: _Body, daemon: _Daemon) -> Response:
    messages = messages_in(request, body, daemon.settings.limits, "what_if_events")
    if messages and (fault := messages[0].fault):
        raise InputError(fault)
    return answer(daemon.enquiries.what_if([message.payload for message in messages]))


@router.get("/v1/status")
async def get_status(daemon: _Daemon) -> Response:
    return answer(daemon.health.status())


@router.get("/openapi.json")
def get_openapi() -> Response:
    return Response(document_text("openapi"), media_type="application/json")


@router.get("/metrics")
def get_metrics(daemon: _Daemon) -> Response:
    return Response(generate_latest(daemon.metrics.registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)


@router.get("/healthz")
async def get_health() -> dict[str, bool]:
    return {"alive": True}


@router.get("/readyz")
async def get_readiness(daemon: _Daemon) -> Response:
    problems = daemon.health.problems()
    status = HTTPStatus.SERVICE_UNAVAILABLE if problems else HTTPStatus.OK
    return answer({"ready": not problems, "problems": problems}, status)
