"""The routes that take tables, and give the configuration that tables are read against."""

from typing import Annotated

from fastapi import APIRouter, Query, Response

from daemon.http.routes.bodies import RawBody, request_body
from daemon.http.routes.responses import BAD_BODY, NOT_SERVING, answers, json_response
from daemon.http.routes.services import Daemon
from daemon.http.schemas.answers import BaseSections
from daemon.http.schemas.definitions import component
from daemon.ingest.receipt import TableReceipt
from replanner.settings import COST_KEYS
from replanner.tables.facts.message import decode_table

router = APIRouter()

_Positions = Annotated[
    bool, Query(description="Adds positions, `ports`, `prices`, `planning`, and the `vessels` with an MMSI.")
]

_BAD_ROW = {422: "A row is bad. Nothing was stored."}
_DryRun = Annotated[bool, Query(description="Only say what would change.")]


@router.post(
    "/v1/tables",
    responses=answers(TableReceipt, "What was new in them.", BAD_BODY | _BAD_ROW | NOT_SERVING),
    openapi_extra=request_body({"application/json": component("TableMessage")}),
)
def send_tables(body: RawBody, daemon: Daemon, dry_run: _DryRun = False) -> Response:
    """Store all that has changed in a base's tables, or nothing. `psvplan send` makes the body."""
    return json_response(daemon.intake.take_table(decode_table(body), dry_run=dry_run))


@router.get("/v1/base", responses=answers(BaseSections, "As they are in force."))
def get_base(daemon: Daemon, positions: _Positions = False) -> Response:
    """The base's products, installations and routes."""
    settings, leader = daemon.settings_in_force, daemon.leadership.leading
    sections = {"products", "installations", "routes", "tables"}
    if not positions:
        # A client of the first release refuses any key that it does not know.
        without = {
            "installations": {"__all__": {"position", "call_hours"}},
            "products": {"__all__": {"backload_hours_per_unit"}},
        }
        base = settings.model_dump(mode="json", include=sections, exclude=without, exclude_none=True)
        for name, product in settings.products.items():
            base["products"][name] |= {key: getattr(product, key) for key in COST_KEYS}
        return json_response(base)
    base = settings.model_dump(mode="json", include=sections | {"ports", "prices"}, exclude_none=True)
    sailing = {"itineraries", "speed_knots", "sea_states"}
    base["planning"] = settings.planning.model_dump(mode="json", include=sailing, exclude_none=True)
    numbers = leader.queries.ais_numbers() if leader else {}
    return json_response(base | {"vessels": {name: {"mmsi": number} for name, number in numbers.items()}})
