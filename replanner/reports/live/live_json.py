"""What a running base adds to a plan as JSON, and the documents that are drawn from a plan."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from replanner.reports.plan_json import PlanDocument, ReasonCode, Timestamp, VoyageFigures

ChangeKind = Literal["order_added", "order_moved", "order_removed", "vessel_changed", "itinerary_changed"]

# `from` is a keyword, so it cannot be a field of a class.
Move = TypedDict("Move", {"from": str | None, "to": str | None})


class Change(Move):
    """An `order` that goes `from` one trip `to` another, or a `trip` that changes its vessel or its stops.

    Of an itinerary, `from` and `to` are the stops as text.
    """

    kind: ChangeKind
    order: NotRequired[str]
    trip: NotRequired[str]
    stops_before: NotRequired[list[str]]
    stops_after: NotRequired[list[str]]
    events: list[str]
    """The ids of up to three events that prompted it. With none, further search or passing time did."""


class Prompt(TypedDict):
    """An event that a change names."""

    id: str
    source: str
    type: str
    time: Timestamp
    subject: str
    """The name of what it is about."""


class Changes(TypedDict):
    changes: list[Change]
    """Since the plan before."""
    prompted_by: list[Prompt]
    """The first 200 events that the changes name."""


class PinEntry(TypedDict):
    trip: str
    order: str | None
    vessel: str | None
    stops: list[str] | None
    """A pin has one of `order`, `vessel` and `stops`."""
    holds: bool
    detail: str | None
    """Why it does not hold."""


class RiskEntry(TypedDict):
    """From replays of the plan in the digital twin."""

    expected_service_level: float
    on_time_chance: dict[str, float]
    """By order, those aboard too."""
    missed_window_chance: dict[str, float]
    """By trip: that its vessel is at the berth too late to load in time."""


class Fallback(TypedDict):
    """Why the solver gave no plan, so that this is the one before, repaired."""

    cause: str
    """`failed` or `overran`."""
    detail: str


class RollingPlan(PlanDocument, Changes):
    """A plan of a running base, at one time."""

    as_of: Timestamp
    frozen_until: Timestamp
    horizon_until: Timestamp
    pins: list[PinEntry]
    waiting_events: int
    """How many wait for something not yet seen."""
    risk: RiskEntry | None


class PublishedPlan(RollingPlan):
    """The daemon's plan: which vessel takes each trip and which orders go aboard, and what has changed."""

    version: int
    """It only rises, and may skip numbers."""
    events_applied: int
    """How many distinct accepted events it reflects."""
    fallback: Fallback | None


class TripAssignment(TypedDict):
    """What a vessel is told. It leaves out estimates, which shift though the decision has not."""

    trip: str
    route: str
    """Empty if the window has none."""
    berth: str | None
    opens: Timestamp
    hours: float
    """The length of the berth window."""
    vessel: str
    orders: list[str]
    stops: list[str]
    """In sailing order."""
    starts: NotRequired[Timestamp]
    """If the window may wait: the start of loading, within a quarter of an hour of the plan's."""


class Figures(VoyageFigures):
    """Of the trips that have not begun."""

    cost: float
    service_level: float
    planned: int
    unplanned: int
    late: int


class WhatIf(TypedDict):
    """The current plan, against the one that would follow the supposed events."""

    as_of: Timestamp
    before: Figures
    after: Figures
    difference: Figures
    changes: list[Change]
    plan: RollingPlan


class OrderFacts(TypedDict, total=False):
    """What events have said of an order."""

    installation: str
    product: str
    quantity: float
    due: Timestamp
    refuse_cost: float
    delay_cost: float
    ready: Timestamp
    priority: int
    backload: bool
    delivered: Timestamp
    """When, if that was reported."""
    delivered_quantity: float
    """The sum of its partial deliveries, if it has had any."""


class OrderStatus(OrderFacts):
    """Where one order stands."""

    order: str
    status: Literal["waiting", "unplanned", "planned", "aboard", "delivered", "cancelled"]
    """A `waiting` order has not yet been placed, or is for an installation not yet seen."""
    trip: str | None
    vessel: str | None
    expected_arrival: Timestamp | None
    """Null if it cannot be known, as after a breakdown."""
    on_time: bool | None
    on_time_chance: float | None
    """The twin's estimate, until the order has ended."""
    arrived: Timestamp | None
    """Of a delivered order: the time that decided `on_time`."""
    hours_late: float | None
    """Of a delivered order: 0 if it was on time."""
    arrival_reported: bool | None
    """Of a delivered order: whether a report gave `arrived`, or it is an estimate."""
    assumed: bool | None
    """Of a delivered order: whether it counts as such only because its voyage has ended."""
    reason: ReasonCode | None
    """Why it is unplanned or late, or has no arrival."""
    detail: str | None
