"""The types of the answers that only the HTTP routes give. The docstrings go into the schemas."""

from typing import Any, NotRequired

from typing_extensions import TypedDict

from daemon.ingest.receipt import Refusal
from daemon.state import RejectionDocument


class ListedRejection(RejectionDocument):
    """A message that was not accepted as an event, and its place in the list."""

    sequence: int


class BaseSections(TypedDict):
    """What tables and AIS are read against, with the keys of the configuration."""

    products: dict[str, dict[str, Any]]
    installations: dict[str, dict[str, Any]]
    routes: dict[str, dict[str, Any]]
    tables: dict[str, Any]
    ports: NotRequired[dict[str, dict[str, Any]]]
    prices: NotRequired[dict[str, Any]]
    planning: NotRequired[dict[str, Any]]
    vessels: NotRequired[dict[str, dict[str, Any]]]
    """Those that have an `mmsi`, with it."""


class Liveness(TypedDict):
    alive: bool


class ErrorAnswer(TypedDict):
    detail: str
    """The cause, in a plain sentence."""
    rejected: NotRequired[list[Refusal]]
    """The bad events, if they are the cause."""
