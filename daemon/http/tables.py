"""The routes by which tables come in."""

from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response

from daemon.http.bodies import read_body
from daemon.http.routes import Services, answer
from replanner.rolling.sent_table import decode_table

router = APIRouter()


@router.get("/v1/base")
async def get_base(request: Request) -> Response:
    """The sections of the configuration that tables are read against."""
    daemon: Services = request.app.state.services
    sections = {"products", "installations", "routes", "tables"}
    return answer(daemon.settings.model_dump(mode="json", include=sections, exclude_none=True))


@router.post("/v1/tables")
def post_tables(
    request: Request, body: Annotated[bytes, Depends(read_body)], dry_run: bool = False
) -> Response:
    """Answers once all that has changed is stored. With any fault, nothing is."""
    daemon: Services = request.app.state.services
    return answer(daemon.intake.take_table(decode_table(body), dry_run=dry_run))
