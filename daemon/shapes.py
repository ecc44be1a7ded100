"""What the daemon says, beside plans, as JSON. The docstrings go into the schemas."""

from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from daemon.receipt import Refusal
from replanner.rolling.shapes import Move, OrderStatus
from replanner.shapes import Timestamp


class RejectionDocument(TypedDict):
    """A message that was not accepted as an event."""

    received_at: Timestamp
    origin: str
    """`http`, or `topic:partition:offset`."""
    reason: str
    size_bytes: int
    """Of the whole message. Only the start of an oversized one is kept."""
    payload: str
    """The message as text."""
    payload_base64: str
    """Its exact bytes."""


class ListedRejection(RejectionDocument):
    """A message that was not accepted as an event, and its place in the list."""

    sequence: int


class PastEvent(TypedDict):
    """An accepted event, or one of the planner's own."""

    specversion: str
    id: str
    source: str
    type: str
    time: Timestamp
    data: dict[str, Any]


class PastChange(Move):
    """A plan took the order `from` one trip `to` another."""

    type: Literal["plan.order_added", "plan.order_moved", "plan.order_removed"]
    time: Timestamp
    version: int
    order: str
    events: list[str]
    """The ids of those that prompted it."""


class OrderAnswer(OrderStatus):
    """Where one order stands, and how it came there."""

    history: list[PastEvent | PastChange]
    """Oldest first."""


class Awaited(TypedDict):
    """An order, vessel or trip that an event names, and that has not been seen."""

    kind: str
    """`order`, `vessel` or `trip`."""
    name: str
    did_you_mean: str | None
    """A known name that is much like it."""


class WaitingEvent(TypedDict):
    event: PastEvent
    waits_for: list[Awaited]


class WaitingList(TypedDict):
    count: int
    """Of all the events that wait."""
    events: list[WaitingEvent]
    """One page of them, oldest first."""


class BaseSections(TypedDict):
    """The sections of the configuration that tables are read against, with the keys that they have there."""

    products: dict[str, dict[str, Any]]
    installations: dict[str, dict[str, Any]]
    routes: dict[str, dict[str, Any]]
    tables: dict[str, Any]


class Readiness(TypedDict):
    ready: bool
    problems: list[str]
    """Why the daemon is not ready."""


class Status(Readiness):
    """The daemon's clock, and how far its plan is behind. A standby does not know of the events."""

    role: Literal["leader", "standby"]
    epoch: int
    """The number of the newest lease that this daemon has seen; 0 before any."""
    leader: str | None
    """Its host and process id. Null while none is known."""
    now: Timestamp | None
    """With the events clock, null before the first event."""
    version: int | None
    """Of the current plan. Null before the first."""
    plan_age_seconds: float | None
    events_stored: int | None
    """Distinct accepted events. A plan has taken them in once its `events_applied` has reached this."""
    pending_events: int | None
    """Stored events that no plan reflects yet."""
    behind_seconds: float | None
    """How long the oldest of those has waited."""
    improving: bool
    """Whether idle improvement is running."""


class Liveness(TypedDict):
    alive: bool


class ErrorAnswer(TypedDict):
    detail: str
    """The cause, in a plain sentence."""
    rejected: NotRequired[list[Refusal]]
    """The bad events, if they are the cause."""
