"""The planning problem. Times are hours on one axis, with any origin."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Literal, TypeVar

from replanner.errors import InputError
from replanner.model.allocation import Allocation, trips_by_order
from replanner.model.pace import STEADY, Pace
from replanner.model.rules import Rule
from replanner.model.surcharge import Surcharge

TOLERANCE = 1e-7
"""Slack on every comparison of hours or quantities, so that rounding never decides one."""

OnTime = Literal["arrival", "handled"]
"""What must happen by an order's deadline: its vessel arrives, or the cargo work at that stop is done."""

_Hours = TypeVar("_Hours")


@dataclass(frozen=True, slots=True)
class Product:
    port_hours_per_unit: float
    offshore_hours_per_unit: float


@dataclass(frozen=True, slots=True)
class Installation:
    """An installation's own handling rates by product, and when it can work cargo."""

    offshore_hours_per_unit: Mapping[str, float] = field(default_factory=dict)
    handling_pace: Pace = STEADY


@dataclass(frozen=True, slots=True)
class Route:
    """Distinct `stops` in order, and the legs from port to the first, between them, and back."""

    stops: tuple[str, ...]
    sail_hours: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Trip:
    """One sailing of a route. Loading starts when the window `opens` and may last `berth_hours`."""

    id: str
    route: str
    opens: float
    berth_hours: float
    berth: str | None = None
    wait_hours: float = 0.0
    """The part of the scheduled window, before `opens`, that a frozen trip spends waiting for its vessel."""

    def waiting_until(self, hour: float) -> "Trip":
        """This trip with what is left of its window at `hour`."""
        wait = hour - self.opens
        left = self.opens + self.berth_hours - hour
        return replace(self, opens=hour, berth_hours=left, wait_hours=self.wait_hours + wait)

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

    def __post_init__(self) -> None:
        hours = [hour for outage in self.outages for hour in outage]
        if not all(earlier <= later for earlier, later in pairwise(hours)):
            raise InputError(
                f"vessel {self.id}'s outages must be in order, and must not overlap: {self.outages}"
            )

    def is_in_for(self, trip: Trip) -> bool:
        return self.eta <= trip.opens + TOLERANCE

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

    def is_ready_for(self, trip: Trip) -> bool:
        return self.ready <= trip.opens + TOLERANCE


@dataclass(frozen=True)
class Problem:
    """Everything that a plan depends on. Each mapping is keyed by name or id."""

    products: Mapping[str, Product]
    routes: Mapping[str, Route]
    trips: Mapping[str, Trip]
    vessels: Mapping[str, Vessel]
    orders: Mapping[str, Order]
    installations: Mapping[str, Installation] = field(default_factory=dict)
    """The installations that differ from the default."""
    sailing_pace: Pace = STEADY
    turnaround_hours: float = 0.0
    """Slack that a vessel keeps between its return and its next window."""
    required: Allocation = field(default_factory=dict)
    """A feasible allocation that every plan contains: these trips keep their vessel and these orders."""
    surcharges: Mapping[str, Surcharge] = field(default_factory=dict)
    on_time: OnTime = "arrival"

    @cached_property
    def schedule(self) -> tuple[Trip, ...]:
        """The trips, in the order in which their windows open."""
        return tuple(sorted(self.trips.values(), key=lambda trip: trip.opens))

    @cached_property
    def rules(self) -> frozenset[Rule]:
        """The rules that this problem uses, all of which a method must honour to plan it."""
        orders, places = self.orders.values(), self.installations.values()
        used = {
            Rule.BACKLOAD: any(order.backload for order in orders),
            Rule.READY_TIMES: any(order.ready > -math.inf for order in orders),
            Rule.REQUIRED_TRIPS: bool(self.required),
            Rule.SURCHARGES: bool(self.surcharges),
            Rule.SAILING_PACE: not self.sailing_pace.steady,
            Rule.HANDLING_PACE: not all(place.handling_pace.steady for place in places),
            Rule.OWN_HANDLING_RATES: any(place.offshore_hours_per_unit for place in places),
            Rule.TURNAROUND: self.turnaround_hours != 0,
            Rule.TRIP_LIMITS: any(vessel.max_trips is not None for vessel in self.vessels.values()),
            Rule.OUTAGES: any(vessel.outages for vessel in self.vessels.values()),
            Rule.ON_TIME_WHEN_HANDLED: self.on_time == "handled",
        }
        return frozenset(rule for rule in Rule if used[rule])

    @property
    def steady(self) -> bool:
        """Whether neither weather nor night slows any work, so that times are sums of the cargo's hours."""
        return self.rules.isdisjoint({Rule.SAILING_PACE, Rule.HANDLING_PACE})

    def deliveries(self, arrivals: _Hours, leaves: _Hours) -> _Hours:
        """Of the hours at which a vessel arrives at stops and leaves them, those that deadlines apply to."""
        return leaves if self.on_time == "handled" else arrivals

    def trips_calling_at(self, installation: str) -> tuple[Trip, ...]:
        return self._calls.get(installation, ())

    def trips_for(self, order: Order) -> list[Trip]:
        """The trips that call at the order's installation and open once it is ready, earliest first."""
        return [trip for trip in self.trips_calling_at(order.installation) if order.is_ready_for(trip)]

    def trips_allowed(self, order: Order) -> list[Trip]:
        """The trips that a plan may put the order on: its required one, or else any of `trips_for`."""
        required = self.required_trips.get(order.id)
        return self.trips_for(order) if required is None else [self.trips[required]]

    def vessels_allowed(self, trip: Trip) -> list[Vessel]:
        """The vessels that a plan may give the trip: its required one, or else any that is in by then."""
        if trip.id in self.required:
            return [self.vessels[self.required[trip.id].vessel]]
        vessels = self.vessels.values()
        return [vessel for vessel in vessels if vessel.max_trips != 0 and vessel.is_in_for(trip)]

    @cached_property
    def required_trips(self) -> dict[str, str]:
        """The trip of each required order."""
        return trips_by_order(self.required)

    @cached_property
    def largest_holds(self) -> dict[str, float]:
        """The largest capacity for each product among all the vessels."""
        return largest_holds(self.vessels.values(), self.products)

    def installation(self, name: str) -> Installation:
        return self.installations.get(name, _DEFAULT_INSTALLATION)

    def port_hours(self, order: Order) -> float:
        return 0.0 if order.backload else order.quantity * self.products[order.product].port_hours_per_unit

    def offshore_hours(self, order: Order) -> float:
        usual = self.products[order.product].offshore_hours_per_unit
        own_rates = self.installation(order.installation).offshore_hours_per_unit
        return order.quantity * own_rates.get(order.product, usual)

    def late_penalty(self, order: Order) -> float:
        """What is added to the objective when `order` is not on time: late, or on no trip."""
        return order.delay_cost + sum(term.late.get(order.id, 0.0) for term in self.surcharges.values())

    def placing_penalty(self, order: Order, trip: str | None) -> float:
        """What is added to the objective when `order` is on `trip`, or on none, beside any `late_penalty`."""
        refusal = order.refuse_cost if trip is None else 0.0
        return refusal + sum(term.for_placing(order.id, trip) for term in self.surcharges.values())

    def unplanned_penalty(self, order: Order) -> float:
        """All that is added to the objective when `order` is on no trip."""
        return self.placing_penalty(order, None) + self.late_penalty(order)

    def hours_per_worth(self, order: Order) -> float:
        """The order's work offshore, or else its size, over what leaving it out costs."""
        worth = self.unplanned_penalty(order)
        return (self.offshore_hours(order) or order.quantity) / worth if worth > 0 else math.inf

    def idle_objective(self) -> float:
        """The objective with nothing planned."""
        return math.fsum(map(self.unplanned_penalty, self.orders.values()))

    def sailing_penalty(self, trip: str, vessel: str) -> float:
        """What is added to the objective when `trip` sails with `vessel`."""
        return sum(term.for_sailing(trip, vessel) for term in self.surcharges.values())

    @cached_property
    def _calls(self) -> dict[str, tuple[Trip, ...]]:
        calls: dict[str, list[Trip]] = {}
        for trip in self.schedule:
            for stop in self.routes[trip.route].stops:
                calls.setdefault(stop, []).append(trip)
        return {installation: tuple(trips) for installation, trips in calls.items()}


def largest_holds(fleet: Collection[Vessel], products: Iterable[str]) -> dict[str, float]:
    return {name: max((vessel.capacity.get(name, 0.0) for vessel in fleet), default=0.0) for name in products}


_DEFAULT_INSTALLATION = Installation()
