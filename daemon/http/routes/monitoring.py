"""The routes for monitoring: status, metrics and probes."""

from http import HTTPStatus

from fastapi import APIRouter, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from daemon.http.routes.responses import answers, json_response
from daemon.http.routes.services import Daemon
from daemon.http.schemas.answers import Liveness
from daemon.monitoring.health import Readiness, Status

router = APIRouter()

_READINESS = answers(Readiness, "It can.") | {"503": {"model": Readiness, "description": "It cannot."}}


@router.get("/v1/status", responses=answers(Status, "Now."))
async def get_status(daemon: Daemon) -> Response:
    """How far the plan is behind."""
    return json_response(daemon.health.status())


@router.get("/metrics", response_class=PlainTextResponse, responses=answers(str, "In Prometheus's format."))
def get_metrics(daemon: Daemon) -> Response:
    """Metrics."""
    return Response(generate_latest(daemon.metrics.registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)


@router.get("/healthz", responses=answers(Liveness, "It does."))
async def get_health() -> Response:
    """Whether the process answers."""
    return json_response(Liveness(alive=True))


@router.get("/readyz", responses=_READINESS)
async def get_readiness(daemon: Daemon) -> Response:
    """Whether the daemon can take events and make plans."""
    problems = daemon.health.problems()
    status = HTTPStatus.SERVICE_UNAVAILABLE if problems else HTTPStatus.OK
    return json_response({"ready": not problems, "problems": problems}, status)
