"""What a planning problem consists of. Times are hours on one axis, with any origin."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise

from replanner.errors import InputError
from replanner.model.pace import STEADY, Pace

TOLERANCE = 1e-7
"""Slack on every comparison of hours or quantities, so that rounding never decides one."""


@dataclass(frozen=True, slots=True)
class Product:
    port_hours_per_unit: float
    offshore_hours_per_unit: float
    backload_hours_per_unit: float | None = None
    """None if backload is handled at the offshore rate."""


@dataclass(frozen=True, slots=True)
class Installation:
    """An installation's own handling rates by product, and when it can work cargo."""

    offshore_hours_per_unit: Mapping[str, float] = field(default_factory=dict)
    handling_pace: Pace = STEADY
    call_hours: float = 0.0
    """Between the arrival and the work, at each call that has any."""
    occupied: tuple[tuple[float, float], ...] = ()
    """The hours from and until which voyages that have already begun work there."""


@dataclass(frozen=True, slots=True)
class Route:
    """Distinct `stops` in order, and the legs from port to the first, between them, and back."""

    stops: tuple[str, ...]
    sail_hours: tuple[float, ...]
    from_positions: bool = False
    """Whether the hours are those of great circles at the base's usual speed, and were not stated."""


@dataclass(frozen=True, slots=True)
class Trip:
    """One sailing. Loading starts when the window `opens`, unless it may wait, and may last `berth_hours`."""

    id: str
    route: str
    """Empty if it has none: it then has its own `stops`, or calls anywhere."""
    opens: float
    berth_hours: float
    berth: str | None = None
    wait_hours: float = 0.0
    """The part of the scheduled window, before `opens`, that a frozen trip spends waiting for its vessel."""
    stops: tuple[str, ...] | None = None
    """In place of its route's. It calls nowhere else, even where itineraries are free."""
    stops_pinned: bool = False
    """Whether it makes all its stops in order, even where itineraries are not fixed."""
    may_wait_hours: float = 0.0
    """Loading may start this much after `opens`, and still has its `berth_hours`."""
    not_before: float = -math.inf
    """For a window that has opened and is waiting: the present hour."""

    @property
    def first_start(self) -> float:
        return max(self.opens, self.not_before)

    @property
    def last_start(self) -> float:
        return self.opens + self.may_wait_hours

    def starting_at(self, hour: float) -> "Trip":
        """This trip, with its whole window moved to the hour at which loading starts."""
        return replace(self, opens=hour, may_wait_hours=0.0) if self.may_wait_hours else self

    def waiting_until(self, hour: float) -> "Trip":
        """This trip with what is left of its window at `hour`, which is after any wait that it is allowed."""
        wait = hour - self.last_start
        left = self.last_start + self.berth_hours - hour
        return replace(
            self, opens=hour, berth_hours=left, wait_hours=self.wait_hours + wait, may_wait_hours=0.0
        )

    def as_scheduled(self) -> "Trip":
        return self.waiting_until(self.opens - self.wait_hours) if self.wait_hours else self


@dataclass(frozen=True, slots=True)
class Vessel:
    """A product absent from `capacity` cannot be carried. `eta` is when it is ready to load."""

    id: str
    capacity: Mapping[str, float]
    eta: float = 0.0
    max_trips: int | None = None
    outages: tuple[tuple[float, float], ...] = ()
    """The hours from and until which it is out of service, in order and all after `eta`."""
    knots: float | None = None
    """Its usual speed. None for the base's, or the nearest to that within its limits."""
    min_knots: float | None = None
    max_knots: float | None = None
    """None for the usual speed."""
    sailing_fuel: float = 0.0
    """Tonnes a day at the usual speed. It goes with the cube of the speed."""
    working_fuel: float = 0.0
    waiting_fuel: float = 0.0
    """Tonnes a day at an installation: while cargo is worked, and at any other time."""
    hire_per_day: float = 0.0
    """Paid from the start of loading to the return."""
    hired_until: float = math.inf
    """The hour by which it must be back."""

    def __post_init__(self) -> None:
        hours = [hour for outage in self.outages for hour in outage]
        if not all(earlier <= later for earlier, later in pairwise(hours)):
            raise InputError(
                f"vessel {self.id}'s outages must be in order, and must not overlap: {self.outages}"
            )
        stated = [knots for knots in (self.min_knots, self.knots, self.max_knots) if knots is not None]
        if stated != sorted(stated) or not all(0 < knots < math.inf for knots in stated):
            raise InputError(f"vessel {self.id}'s speeds must be 0 < min_knots <= knots <= max_knots")

    def is_in_for(self, trip: Trip) -> bool:
        return self.eta <= trip.last_start + TOLERANCE

    def latest_return(self, trip: Trip) -> float:
        """The start of the first outage that is not over when `trip` opens."""
        return next((begins for begins, ends in self.outages if ends > trip.opens + TOLERANCE), math.inf)

    def in_service_from(self, hour: float) -> float:
        """The first hour, from this one on, that is in no outage."""
        for begins, ends in self.outages:
            if begins <= hour + TOLERANCE and hour < ends:
                hour = ends
        return hour


@dataclass(frozen=True, slots=True)
class Order:
    """Cargo for an installation or, as `backload`, from it. It must be `ready` when its window opens."""

    id: str
    installation: str
    product: str
    quantity: float
    due: float
    refuse_cost: float
    delay_cost: float
    ready: float = -math.inf
    backload: bool = False

    def hours_overdue(self, delivered: float) -> float:
        """Only those from hour 0 on, which a plan can still change."""
        return max(0.0, delivered - max(self.due, 0.0))

    def is_ready_for(self, trip: Trip) -> bool:
        return self.ready <= trip.first_start + TOLERANCE
