"""The one definition of a plan as JSON. These are plain dicts, and their docstrings go into the schemas."""

from typing import Literal, NotRequired

from typing_extensions import TypeAliasType, TypedDict

from replanner.reports.explanations import Code

Timestamp = TypeAliasType("Timestamp", str)
"""RFC 3339, in UTC."""
Moment = TypeAliasType("Moment", float | str)
"""A timestamp, or hours where the input was in hours."""
ReasonCode = TypeAliasType("ReasonCode", Literal[Code, "aboard", "stranded"])
TripStatus = Literal["idle", "planned", "loading", "sailing"]


class StopEntry(TypedDict):
    installation: str
    arrives: Moment | None
    """Null if it cannot be known, as after a breakdown."""
    leaves: Moment | None
    reported: NotRequired[bool]
    """On a trip that has begun: whether a report says that the vessel has been there."""


class Fill(TypedDict):
    load: float
    """The most that is aboard at any point of the voyage."""
    capacity: float


class TripEntry(TypedDict):
    """One berth window, and the voyage that starts in it."""

    trip: str
    route: str
    berth: str | None
    opens: Moment
    closes: Moment
    status: TripStatus
    """An `idle` trip has no vessel, and does not sail."""
    frozen: bool
    """Whether it has begun, or is inside the freeze window."""
    assumed: bool
    """Whether it is taken to have begun, with no report of that."""
    vessel: str | None
    orders: list[str]
    departs: Moment | None
    returns: Moment | None
    stops: list[StopEntry]
    fill: dict[str, Fill]
    """By product."""


class VesselEntry(TypedDict):
    vessel: str
    capacity: dict[str, float]
    """By product."""
    available: Moment | None
    """Null if it is out of service with no end known."""


class OrderEntry(TypedDict):
    installation: str
    product: str
    quantity: float
    due: Moment
    ready: NotRequired[Moment]
    backload: NotRequired[bool]
    priority: NotRequired[int]
    delivered: NotRequired[Timestamp]
    """When it was reported delivered, if its trip is still under way."""
    cancelled: NotRequired[Timestamp]
    """When it was cancelled, if it is aboard all the same."""


class UnplannedEntry(TypedDict):
    order: str
    reason: ReasonCode
    detail: str
    """The reason in words, with its numbers."""


class LateEntry(UnplannedEntry):
    trip: str
    hours_late: float


class PlanDocument(TypedDict):
    """Which vessel takes each trip and which orders go aboard, and why any order is late or left out."""

    cost: float
    """Refusals plus delays, over the orders not yet aboard."""
    surcharges: dict[str, float]
    """Each other term that the search weighed, by name."""
    bound: float | None
    """No plan with the same pins and frozen trips costs less. Null until one is known."""
    gap: float | None
    """The share of the cost that lies above the bound."""
    service_level: float
    """The share of the orders not yet aboard that is planned on time."""
    trips: list[TripEntry]
    vessels: list[VesselEntry]
    orders: dict[str, OrderEntry]
    """By id."""
    unplanned: list[UnplannedEntry]
    late: list[LateEntry]
    warnings: list[str]
    """What needs a person's attention, such as two windows at once on one berth."""
