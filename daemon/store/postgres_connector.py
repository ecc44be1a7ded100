"""Connections to PostgreSQL that never wait for ever, and never show the password."""

import math
import time
from typing import Any, TypeVar

import psycopg
from psycopg.abc import PQGen
from psycopg.conninfo import conninfo_to_dict, make_conninfo

from daemon.config import StoreSettings
from replanner.errors import InputError

_Result = TypeVar("_Result")


class Connector:
    def __init__(self, settings: StoreSettings, application: str, silence_seconds: float) -> None:
        given = _parameters(settings.url)
        seconds = math.ceil(settings.timeout_seconds)
        defaults: dict[str, str | int] = {
            "connect_timeout": seconds,
            "keepalives_idle": seconds,
            "keepalives_interval": 1,
            "tcp_user_timeout": 2000 * seconds,
            # Of several hosts, the primary.
            "target_session_attrs": "read-write",
        }
        fixed = {"application_name": application, "client_encoding": "UTF8"}
        if settings.password:
            fixed["password"] = settings.password.get_secret_value()
        self._conninfo = make_conninfo("", **defaults | given | fixed)
        self._silence_seconds = silence_seconds
        place = ":".join(str(given[key]) for key in ("host", "port") if key in given)
        self.name = f"postgresql://{place}/{given.get('dbname', '')}"

    def connect(self) -> psycopg.Connection[Any]:
        # A plan prepared while a table was small would go on scanning it once it was large.
        connection = _TimedConnection.connect(self._conninfo, prepare_threshold=None)
        connection.silence_seconds = self._silence_seconds
        return connection


class _TimedConnection(psycopg.Connection[Any]):
    """A connection that gives up after `silence_seconds` with no answer.

    A frozen server enforces no timeout, and its kernel still answers the keepalives.
    """

    silence_seconds = math.inf

    def wait(self, gen: PQGen[_Result], *args: Any, **kwargs: Any) -> _Result:
        return super().wait(self._with_timeout(gen), *args, **kwargs)

    def _with_timeout(self, exchange: PQGen[_Result]) -> PQGen[_Result]:
        heard_at = time.monotonic()
        try:
            awaited = next(exchange)
            while True:
                if ready := (yield awaited):
                    heard_at = time.monotonic()
                elif time.monotonic() - heard_at > self.silence_seconds:
                    self.pgconn.finish()
                    raise psycopg.OperationalError(f"no answer for {self.silence_seconds:g} s")
                awaited = exchange.send(ready)
        except StopIteration as finished:
            result: _Result = finished.value
            return result


def _parameters(url: str) -> dict[str, Any]:
    """The URL's connection parameters. Its error never quotes the URL, which may hold a password.

    A stray @ or / is refused, since it would put part of a password in the host's name.
    """
    address = url.partition("://")[2]
    authority, _, path = address.partition("?")[0].partition("/")
    try:
        given = conninfo_to_dict(f"postgresql://{address}")
    except psycopg.ProgrammingError:
        given = None
    if given is None or "@" in path or authority.count("@") > 1:
        raise InputError(
            "store.url: write it as postgresql://USER@HOST:PORT/DATABASE, with any of libpq's options "
            "after a ?, and give the password in PSVPLAN_STORE__PASSWORD"
        )
    return given
