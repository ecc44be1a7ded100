"""Runs uvicorn on a thread of its own, so that signals stay with the main one."""

import socket
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import ip_address

import uvicorn
from fastapi import FastAPI

from daemon.config import HttpSettings
from replanner.errors import InputError


def listen(settings: HttpSettings) -> socket.socket:
    family = socket.AF_INET6 if ":" in settings.host else socket.AF_INET
    try:
        # Resolved once, so that the address that is checked is the one that is bound.
        address = socket.getaddrinfo(settings.host, settings.port, family, socket.SOCK_STREAM)[0][-1]
        _check_exposure(str(address[0]), settings)
        listener = socket.create_server(address, family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise InputError(f"http.host and http.port: cannot listen on {settings.url}: {cause}") from None
    # Without it, each answer on a kept-alive connection waits 40 ms for a delayed acknowledgement.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _check_exposure(address: str, settings: HttpSettings) -> None:
    if not (settings.needs_token or ip_address(address).is_loopback):
        raise InputError(
            f"http.host: {settings.host} can be reached from other machines, so it needs a token: set "
            "PSVPLAN_HTTP__WRITE_TOKEN or PSVPLAN_HTTP__READ_TOKEN, as from `openssl rand -hex 32`"
        )


@contextmanager
def serving(app: FastAPI, listener: socket.socket) -> Iterator[None]:
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        lifespan="off",
        ws="none",
        server_header=False,
        timeout_graceful_shutdown=3,
    )
    server = uvicorn.Server(config)
    thread = threading.Thread(target=server.run, args=([listener],), name="http", daemon=True)
    thread.start()
    try:
        yield
    finally:
        server.should_exit = True
        thread.join(timeout=5)
