"""A connection to a running daemon."""

import ssl
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any, Protocol

import httpx
from kafka.errors import KafkaError

from daemon.client import UnreachableError
from daemon.client.over_http import HttpConnection
from daemon.client.over_kafka import KafkaConnection
from daemon.config import HttpSettings, KafkaSettings, Settings, environment_settings
from daemon.ingest.receipt import Receipt
from daemon.runtime.redaction import redacted
from replanner.errors import InputError

_CONNECTION_RETRIES = 6
"""The pauses between retries double from half a second, and come to about 15 s."""


class Connection(Protocol):
    def send(self, events: Sequence[bytes]) -> Receipt:
        """Send events, each of which is one line of JSON."""

    def plan(self) -> dict[str, Any] | None:
        """The newest plan, if there is one."""


def connect(settings: Settings) -> AbstractContextManager[Connection]:
    """Connect over Kafka if the configuration has it, and else over HTTP."""
    if settings.kafka:
        return connect_kafka(settings.kafka, settings)
    return connect_http(settings.http.url, settings.http)


@contextmanager
def connect_http(
    url: str, http: HttpSettings | None = None, *, waits: bool = True
) -> Iterator[HttpConnection]:
    """Connect with the token in `http` or the environment. With `waits`, retry while a daemon starts."""
    shown = redacted(url)
    try:
        with _client(url, http or environment_settings().http, waits) as client:
            yield HttpConnection(client)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol):
        raise InputError(f"{shown!r} is not an address such as http://127.0.0.1:8080") from None
    except httpx.TransportError as error:
        raise UnreachableError(f"no answer from {shown} ({error}): is the daemon running?") from None
    except httpx.HTTPStatusError as error:
        raise _error_for(shown, error.response) from None


def _client(url: str, http: HttpSettings, waits: bool) -> httpx.Client:
    token = http.write_token or http.read_token
    return httpx.Client(
        base_url=url,
        headers={"authorization": f"Bearer {token.get_secret_value()}"} if token else None,
        timeout=httpx.Timeout(120, connect=5),
        # A proxy named in the environment is for the outside world, not for the base's own daemon.
        trust_env=False,
        transport=httpx.HTTPTransport(
            # The system's authorities, among which a company's own may be.
            verify=ssl.create_default_context(),
            retries=_CONNECTION_RETRIES if waits else 0,
        ),
    )


def _error_for(url: str, answer: httpx.Response) -> Exception:
    try:
        detail = answer.json()["detail"]
    except (ValueError, KeyError, TypeError):
        detail = answer.text
    message = redacted(f"{url} answered {answer.status_code}: {str(detail)[:300]!r}")
    if answer.headers.get("www-authenticate", "").startswith("Bearer"):
        return InputError(f"{message}; set PSVPLAN_HTTP__WRITE_TOKEN, or PSVPLAN_HTTP__WRITE_TOKEN_FILE")
    return UnreachableError(message)


@contextmanager
def connect_kafka(kafka: KafkaSettings, settings: Settings) -> Iterator[KafkaConnection]:
    try:
        with closing(KafkaConnection(kafka, settings)) as connection:
            yield connection
    except KafkaError as error:
        raise UnreachableError(f"cannot use Kafka at {kafka.bootstrap_servers}: {error}") from None
