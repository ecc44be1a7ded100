"""The one definition of a plan as JSON. These are plain dicts, and their docstrings go into the schemas."""

from typing import Literal, NotRequired

from typing_extensions import TypeAliasType, TypedDict

from replanner.model import Itineraries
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
    knots: float
    """Of the leg to it, as it would be in calm weather."""
    queue_hours: NotRequired[float]
    """How long the vessel waits there for another to finish, if it does."""
    reported: NotRequired[bool]
    """On a trip that has begun: whether a report says that the vessel has been there."""


class Fill(TypedDict):
    load: float
    """The most that is aboard at any point of the voyage."""
    capacity: float


class VoyageFigures(TypedDict):
    miles: float
    """Nautical miles."""
    fuel_tonnes: float
    co2_tonnes: float
    voyage_cost: float
    """Fuel and hire."""


class TripEntry(VoyageFigures):
    """One berth window, and the voyage that starts in it."""

    trip: str
    route: str
    """Empty if the window has none."""
    own_stops: NotRequired[list[str]]
    """In place of its route's, if the window states them or they are pinned."""
    port: str | None
    """Null if the configuration names none."""
    berth: str | None
    opens: Moment
    closes: Moment
    """If loading starts when the window opens. One that waits closes that much later."""
    may_wait_hours: NotRequired[float]
    """How long after `opens` loading may start, if the window may wait."""
    status: TripStatus
    """An `idle` trip has no vessel, and does not sail."""
    frozen: bool
    """Whether it has begun, or is inside the freeze window."""
    assumed: bool
    """Whether it is taken to have begun, with no report of that."""
    vessel: str | None
    orders: list[str]
    starts: Moment | None
    """The start of loading."""
    wait_hours: NotRequired[float]
    """From `opens` to `starts`, unrounded, on a planned trip that waits."""
    departs: Moment | None
    returns: Moment | None
    stops: list[StopEntry]
    return_knots: float | None
    """Of the leg home. Null for an idle trip."""
    fill: dict[str, Fill]
    """By product."""


class VesselEntry(TypedDict):
    vessel: str
    capacity: dict[str, float]
    """By product."""
    available: Moment | None
    """Null if it is out of service with no end known."""
    knots: NotRequired[float]
    """Its usual speed. This and the next three are there if they were stated."""
    min_knots: NotRequired[float]
    max_knots: NotRequired[float]
    hired_until: NotRequired[Moment]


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
    hours_late: NotRequired[float]
    """Of one that is `delivered`, and so no longer among the `late`. 0 if it was on time."""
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


class PlanDocument(VoyageFigures):
    """Which vessel takes each trip and which orders go aboard, and why any order is late or left out.

    Its miles, fuel and voyage cost are those of the trips that have not begun.
    """

    cost: float
    """Refusals plus delays, over the orders not yet aboard."""
    surcharges: dict[str, float]
    """Each other term that the search weighed, by name."""
    bound: float | None
    """No plan with the same pins and frozen trips costs less. Null if no such bound is known."""
    gap: float | None
    """The share of the cost that lies above the bound."""
    service_level: float
    """The share of the orders not yet aboard that is planned on time."""
    itineraries: Itineraries
    """Where a trip calls: at its route's stops in order, at any of them in any order, or anywhere."""
    plans_voyages: bool
    """Whether the plan decides how each trip is sailed: its stops, speeds and start."""
    trips: list[TripEntry]
    vessels: list[VesselEntry]
    orders: dict[str, OrderEntry]
    """By id."""
    unplanned: list[UnplannedEntry]
    late: list[LateEntry]
    warnings: list[str]
    """What needs a person's attention, such as two windows at once on one berth."""
