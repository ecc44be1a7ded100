"""The routes and the board as one application, in which every error has a plain `detail`."""

from dataclasses import asdict
from http import HTTPStatus

import structlog
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError

from daemon.http.access.middleware import AccessMiddleware
from daemon.http.openapi import API_ROUTERS
from daemon.http.routes import board
from daemon.http.routes.responses import json_response
from daemon.http.routes.services import Services
from daemon.planning.what_if import BadEventsError
from daemon.planning.worker import WorkerError, last_line
from daemon.runtime.redaction import redacted
from daemon.store import NotLeaderError, StoreError
from replanner.errors import InputError

log = structlog.get_logger(__name__)


def build_app(services: Services) -> FastAPI:
    # The document has its own route. FastAPI's pages for it would load their scripts from another site.
    app = FastAPI(openapi_url=None)
    app.state.services = services
    app.add_middleware(AccessMiddleware, settings=services.settings)
    for router in (*API_ROUTERS, board.router):
        app.include_router(router)
    for kind in (RequestValidationError, InputError, WorkerError, StoreError):
        app.add_exception_handler(kind, _error_response)
    return app


async def _error_response(request: Request, error: Exception) -> Response:
    match error:
        case RequestValidationError():
            faults = (f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
            return json_response({"detail": "; ".join(faults)}, HTTPStatus.UNPROCESSABLE_ENTITY)
        case InputError():
            bad = list(map(asdict, error.refusals)) if isinstance(error, BadEventsError) else []
            return json_response({"detail": str(error), "rejected": bad}, HTTPStatus.UNPROCESSABLE_ENTITY)
        case NotLeaderError():
            return json_response({"detail": str(error)}, HTTPStatus.SERVICE_UNAVAILABLE)
        case StoreError():
            cause = detail = str(error)
        case _:
            cause, detail = str(error), f"the solver gave no answer: {last_line(error)}"
    log.error("a request failed", path=request.url.path, error=cause)
    return json_response({"detail": redacted(detail)}, HTTPStatus.SERVICE_UNAVAILABLE)
