"""Which token a request needs. A route that is not named here needs one to read, or the one to write."""

import hmac
from enum import IntEnum
from hashlib import sha256
from http import HTTPStatus

from fastapi import HTTPException, Request
from pydantic import SecretStr

from daemon.config import HttpSettings

READING_METHODS = ("GET", "HEAD")

# Probes often cannot send a header, and the board must load before it can ask for a token.
_OPEN_PATHS = ("/", "/healthz", "/readyz")
_OPEN_FOLDER = "/board/static/"
_CHALLENGE = 'Bearer realm="psvplan"'


class Right(IntEnum):
    NONE = 0
    READ = 1
    WRITE = 2


def right_needed(method: str, path: str) -> Right:
    if method in READING_METHODS:
        return Right.NONE if path in _OPEN_PATHS or path.startswith(_OPEN_FOLDER) else Right.READ
    return Right.READ if path == "/v1/what-if" else Right.WRITE


def right_held(request: Request, settings: HttpSettings) -> Right:
    if not settings.needs_token:
        return Right.WRITE
    offered = _bearer_token(request)
    writes, reads = _matches(offered, settings.write_token), _matches(offered, settings.read_token)
    return Right.WRITE if writes else Right.READ if reads else Right.NONE


def check_token(request: Request, settings: HttpSettings) -> None:
    held = right_held(request, settings)
    if held >= right_needed(request.method, request.scope["path"]):
        return
    if held is Right.READ:
        remedy = "use the write token" if settings.write_token else "the daemon has no http.write_token"
        challenge = {"www-authenticate": f'{_CHALLENGE}, error="insufficient_scope"'}
        raise HTTPException(HTTPStatus.FORBIDDEN, f"this token may only read: {remedy}", challenge)
    detail = "the token is not one of this daemon's"
    if not _bearer_token(request):
        detail = "this daemon needs a token, in the header Authorization: Bearer TOKEN"
    raise HTTPException(HTTPStatus.UNAUTHORIZED, detail, {"www-authenticate": _CHALLENGE})


def _bearer_token(request: Request) -> str:
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    return token.strip() if scheme.lower() == "bearer" else ""


def _matches(offered: str, token: SecretStr | None) -> bool:
    """Digests are compared, so that the time taken does not even tell the token's length."""
    return token is not None and hmac.compare_digest(
        sha256(offered.encode()).digest(), sha256(token.get_secret_value().encode()).digest()
    )
