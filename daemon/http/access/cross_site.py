"""Refuses requests that another site's page makes through a browser that can reach the daemon."""

import re
from http import HTTPStatus
from ipaddress import ip_address

from fastapi import HTTPException, Request

from daemon.config import HttpSettings
from daemon.http.access.tokens import READING_METHODS

_PORT = re.compile(r":\d*$")


def check_host(request: Request, settings: HttpSettings) -> None:
    """Refuses an unknown host name. A site could point its name at 127.0.0.1 (DNS rebinding).

    That site would have no token, so a daemon that needs one may go by any name.
    """
    name = _name_in(request.headers.get("host", "localhost"))
    own_names = ("localhost", settings.host.lower(), *settings.allowed_hosts)
    if not (settings.needs_token or name in own_names or _is_address(name)):
        detail = f"the host {name[:100]!r} is not this daemon's: add a proxy's name to http.allowed_hosts"
        raise HTTPException(HTTPStatus.FORBIDDEN, detail)


def check_origin(request: Request, settings: HttpSettings) -> None:
    """Refuses a post from another site. A read may pass, since the browser hides the answer from it."""
    if request.method not in READING_METHODS and _is_from_another_site(request, settings):
        detail = "another site's page may not post here (behind a proxy, add its name to http.allowed_hosts)"
        raise HTTPException(HTTPStatus.FORBIDDEN, detail)


def _is_from_another_site(request: Request, settings: HttpSettings) -> bool:
    # Browsers send Sec-Fetch-Site only to HTTPS and to loopback. Other programs send neither header.
    if (site := request.headers.get("sec-fetch-site")) is not None:
        return site not in ("same-origin", "none")
    if (origin := request.headers.get("origin")) is None:
        return False
    authority = origin.lower().partition("://")[2]
    is_own = authority == request.headers.get("host", "").lower()
    return not authority or not (is_own or _name_in(authority) in settings.allowed_hosts)


def _name_in(authority: str) -> str:
    return _PORT.sub("", authority).strip("[]").lower()


def _is_address(name: str) -> bool:
    try:
        ip_address(name)
    except ValueError:
        return False
    return True
