"""Serves the live board. Its addresses are relative, so it also works under a proxy's path prefix."""

from http import HTTPStatus

from fastapi import APIRouter, HTTPException, Request, Response

from daemon.http.access.tokens import Permission, permission_held
from daemon.http.board.page import assets, content_policy, page
from daemon.http.routes.services import Daemon
from replanner.tables.writing.manifest import file_name, manifest_csv

router = APIRouter(include_in_schema=False)

_HEADERS = {
    "content-security-policy": content_policy(
        "script-src 'self'", "style-src 'self'", "connect-src 'self'", "frame-ancestors 'none'"
    ),
    "x-content-type-options": "nosniff",
    "cache-control": "no-cache",
}


@router.get("/")
def get_board() -> Response:
    head = [f'<link rel="stylesheet" href="board/static/{name}">' for name in assets(".css")]
    head.append('<script type="module" src="board/static/main.js"></script>')
    return Response(page("psvplan", "\n".join(head)), headers=_HEADERS, media_type="text/html")


@router.get("/board/static/{name}")
def get_asset(name: str) -> Response:
    for suffix, media_type in {".js": "text/javascript", ".css": "text/css"}.items():
        if name in assets(suffix):
            return Response(assets(suffix)[name], headers=_HEADERS, media_type=media_type)
    raise HTTPException(HTTPStatus.NOT_FOUND, f"the board has no file {name!r}")


@router.get("/board/base")
def get_base(request: Request, daemon: Daemon) -> dict[str, object]:
    """The choices in the board's forms. A plan names only the routes, products and installations it uses."""
    settings = daemon.settings_in_force
    return {
        "may_write": permission_held(request, settings.http) is Permission.WRITE,
        "products": list(settings.products),
        "installations": sorted(settings.installation_names),
        "routes": [{"route": name, "stops": route.stops} for name, route in settings.routes.items()],
    }


@router.get("/board/manifest.csv")
def get_manifest(daemon: Daemon, trip: str, decimal_comma: bool = False) -> Response:
    plan = daemon.plans.latest
    entry = plan and next((entry for entry in plan.document["trips"] if entry["trip"] == trip), None)
    if not plan or not entry:
        raise HTTPException(HTTPStatus.NOT_FOUND, f"the current plan has no trip {trip!r}")
    headers = _HEADERS | {"content-disposition": f'attachment; filename="{file_name(trip, plan.version)}"'}
    text = manifest_csv(plan.document, entry, decimal_comma=decimal_comma)
    return Response(text, headers=headers, media_type="text/csv")
