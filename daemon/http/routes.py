"""The HTTP contract. Whatever may block runs off the event loop."""

from dataclasses import asdict, dataclass
from http import HTTPStatus
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Header, HTTPException, Query, Request, Response
from fastapi.responses import StreamingResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from daemon.enquiries import Enquiries
from daemon.health import Health
from daemon.http.bodies import read_body, split_events
from daemon.http.stream import plan_stream
from daemon.intake import Incoming, Intake
from daemon.messages import compact, rejection_document
from daemon.metrics import Metrics
from daemon.plans import Plans
from daemon.store.store import Store

router = APIRouter()


@dataclass(frozen=True)
class Services:
    intake: Intake
    plans: Plans
    enquiries: Enquiries
    store: Store
    health: Health
    metrics: Metrics


async def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


_Daemon = Annotated[Services, Depends(_services)]
_Body = Annotated[bytes, Depends(read_body)]


def answer(content: object, status: int = HTTPStatus.OK) -> Response:
    return Response(compact(content), status, media_type="application/json")


@router.post("/v1/events")
def post_events(request: Request, body: _Body, daemon: _Daemon) -> Response:
    """Answers once the events are stored."""
    receipt = daemon.intake.take([Incoming(payload, "http") for payload in split_events(request, body)])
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
    limit: Annotated[int, Query(ge=1, le=1000)] = 100,
    before: Annotated[int | None, Query(ge=0, lt=2**63)] = None,
) -> Response:
    """Newest first. For the next page, pass the last `sequence` as `before`."""
    rejections = daemon.store.rejections(limit, before)
    return answer([{"sequence": number, **rejection_document(entry)} for number, entry in rejections.items()])


@router.post("/v1/what-if")
def post_what_if(request: Request, body: _Body, daemon: _Daemon) -> Response:
    return answer(daemon.enquiries.what_if(split_events(request, body)))


@router.get("/v1/status")
async def get_status(daemon: _Daemon) -> dict[str, Any]:
    return daemon.health.status()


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
