"""The routes and the board as one application, in which every error has a plain `detail`."""

from dataclasses import asdict
from http import HTTPStatus

import structlog
from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError

from daemon import board
from daemon.concealment import concealed
from daemon.enquiries import BadEventsError
from daemon.http import tables
from daemon.http.gate import Gate
from daemon.http.routes import Services, answer, router
from daemon.planning.worker import WorkerError, last_line
from daemon.store.errors import NotLeaderError, StoreError
from replanner.errors import InputError

log = structlog.get_logger(__name__)


def build_app(services: Services) -> FastAPI:
    # FastAPI's own description would lack the bodies, and its pages load their scripts from another site.
    app = FastAPI(openapi_url=None)
    app.state.services, app.state.plans = services, services.plans
    app.add_middleware(Gate, settings=services.settings)
    app.include_router(router)
    app.include_router(tables.router)
    app.include_router(board.router)
    for kind in (RequestValidationError, InputError, WorkerError, StoreError):
        app.add_exception_handler(kind, _explain)
    return app


async def _explain(request: Request, error: Exception) -> Response:
    match error:
        case RequestValidationError():
            faults = (f"{fault['loc'][-1]}: {fault['msg']}" for fault in error.errors())
            return answer({"detail": "; ".join(faults)}, HTTPStatus.UNPROCESSABLE_ENTITY)
        case InputError():
            rejected = map(asdict, error.refusals) if isinstance(error, BadEventsError) else ()
            return answer({"detail": str(error), "rejected": list(rejected)}, HTTPStatus.UNPROCESSABLE_ENTITY)
        case NotLeaderError():
            return answer({"detail": str(error)}, HTTPStatus.SERVICE_UNAVAILABLE)
        case StoreError():
            cause = detail = str(error)
        case _:
            cause, detail = str(error), f"the solver gave no answer: {last_line(error)}"
    log.error("a request failed", path=request.url.path, error=cause)
    return answer({"detail": concealed(detail)}, HTTPStatus.SERVICE_UNAVAILABLE)
