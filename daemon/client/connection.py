"""A connection to a running daemon."""

from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any, Protocol

import httpx
from kafka.errors import KafkaError

from daemon.client import UnreachableError
from daemon.client.over_http import HttpConnection
from daemon.client.over_kafka import KafkaConnection
from daemon.config import KafkaSettings, Settings
from daemon.receipt import Receipt
from replanner.errors import InputError


class Connection(Protocol):
    def send(self, events: Sequence[bytes]) -> Receipt:
        """Each event is one line of JSON."""

    def plan(self) -> dict[str, Any] | None:
        """The newest plan, if there is one."""


def connect(settings: Settings) -> AbstractContextManager[Connection]:
    """Over Kafka if the configuration has it, and else over HTTP."""
    return connect_kafka(settings.kafka, settings) if settings.kafka else connect_http(settings.http.url)


@contextmanager
def connect_http(url: str) -> Iterator[Connection]:
    try:
        # A proxy named in the environment is for the outside world, not for the base's own daemon.
        with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
            yield HttpConnection(client)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol):
        raise InputError(f"{url!r} is not an address such as http://127.0.0.1:8080") from None
    except httpx.TransportError as error:
        raise UnreachableError(f"no answer from {url} ({error}): is the daemon running?") from None
    except httpx.HTTPStatusError as error:
        answer = error.response
        raise UnreachableError(f"{answer.url} answered {answer.status_code}: {answer.text[:300]!r}") from None


@contextmanager
def connect_kafka(kafka: KafkaSettings, settings: Settings) -> Iterator[Connection]:
    try:
        with closing(KafkaConnection(kafka, settings)) as connection:
            yield connection
    except KafkaError as error:
        raise UnreachableError(f"cannot use Kafka at {kafka.bootstrap_servers}: {error}") from None
