"""Checks each request's site, token and concurrency limit, before routing it or reading its body."""

from collections import Counter
from http import HTTPStatus

from fastapi import HTTPException, Request
from fastapi.responses import JSONResponse
from starlette.types import ASGIApp, Receive, Scope, Send

from daemon.config import Settings
from daemon.http.access.cross_site import check_host, check_origin
from daemon.http.access.tokens import check_token

_LIMIT_KEYS = {"/v1/what-if": "what_ifs", "/v1/plan/stream": "streams"}
"""The routes with long requests, and the key in `limits` that says how many may be under way."""


class AccessMiddleware:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        # Only the event loop's thread counts, so there is no lock.
        self._under_way = Counter[str | None]()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request, limit_key = Request(scope), _LIMIT_KEYS.get(scope["path"])
        try:
            for check in (check_host, check_origin, check_token):
                check(request, self._settings.http)
            self._check_concurrency(limit_key)
        except HTTPException as refusal:
            answer = JSONResponse({"detail": refusal.detail}, refusal.status_code, refusal.headers)
            return await answer(scope, receive, send)
        self._under_way[limit_key] += 1
        try:
            await self._app(scope, receive, send)
        finally:
            self._under_way[limit_key] -= 1

    def _check_concurrency(self, key: str | None) -> None:
        if key and self._under_way[key] >= (most := getattr(self._settings.limits, key)):
            things = key.replace("_", "-")
            detail = f"{most:,} {things} are under way, which is the limit (limits.{key}): ask again shortly"
            raise HTTPException(HTTPStatus.TOO_MANY_REQUESTS, detail, {"retry-after": "1"})
