"""Checks bearer tokens. Unless named here, a GET needs either token and a POST needs the write token."""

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


class Permission(IntEnum):
    NONE = 0
    READ = 1
    WRITE = 2


def permission_needed(method: str, path: str) -> Permission:
    if method in READING_METHODS:
        return Permission.NONE if path in _OPEN_PATHS or path.startswith(_OPEN_FOLDER) else Permission.READ
    return Permission.READ if path == "/v1/what-if" else Permission.WRITE


def permission_held(request: Request, settings: HttpSettings) -> Permission:
    if not settings.needs_token:
        return Permission.WRITE
    offered = _bearer_token(request)
    writes, reads = _matches(offered, settings.write_token), _matches(offered, settings.read_token)
    return Permission.WRITE if writes else Permission.READ if reads else Permission.NONE


def check_token(request: Request, settings: HttpSettings) -> None:
    held = permission_held(request, settings)
    if held >= permission_needed(request.method, request.scope["path"]):
        return
    if held is Permission.READ:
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
    """Compares digests, so that the time taken does not reveal even the token's length."""
    return token is not None and hmac.compare_digest(
        sha256(offered.encode()).digest(), sha256(token.get_secret_value().encode()).digest()
    )
