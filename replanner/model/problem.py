"""The planning problem. Times are hours on one axis, with any origin."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal, TypeVar

from replanner.errors import InputError
from replanner.geography import Position, miles_between
from replanner.model.allocation import Allocation, trips_by_order
from replanner.model.entities import Installation, Order, Product, Route, Trip, Vessel
from replanner.model.pace import STEADY, Pace
from replanner.model.rules import VOYAGE_RULES, Rule
from replanner.model.running_costs import Rates, Speeds, money_rates, nominal_rates
from replanner.model.surcharge import Surcharge

OnTime = Literal["arrival", "handled"]
"""What must happen by an order's deadline: its vessel arrives, or the cargo work at that stop is done."""
Itineraries = Literal["fixed", "route", "free"]
"""Where a trip calls: at all its stops in order, at any of them in any order, or anywhere."""
Leg = tuple[str | None, str | None]
"""From one installation to another. None is the port."""

_Hours = TypeVar("_Hours")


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
    itineraries: Itineraries = "fixed"
    port: Position | None = None
    positions: Mapping[str, Position] = field(default_factory=dict)
    """By installation."""
    speed_knots: float = 12.0
    """The usual speed of a vessel that states none."""
    fuel_per_tonne: float = 0.0
    stop_order: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """By trip: of these stops, those that it makes keep this order. Others may come between them."""

    @cached_property
    def schedule(self) -> tuple[Trip, ...]:
        """The trips, in the order in which their windows open."""
        return tuple(sorted(self.trips.values(), key=lambda trip: trip.opens))

    @cached_property
    def rules(self) -> frozenset[Rule]:
        """The rules that this problem uses, all of which a method must honour to plan it."""
        orders, places = self.orders.values(), self.installations.values()
        trips, vessels = self.trips.values(), self.vessels.values()
        used = {
            Rule.BACKLOAD: any(order.backload for order in orders),
            Rule.READY_TIMES: any(order.ready > -math.inf for order in orders),
            Rule.REQUIRED_TRIPS: bool(self.required),
            Rule.SURCHARGES: bool(self.surcharges),
            Rule.SAILING_PACE: not self.sailing_pace.steady,
            Rule.HANDLING_PACE: not all(place.handling_pace.steady for place in places),
            Rule.OWN_HANDLING_RATES: any(place.offshore_hours_per_unit for place in places),
            Rule.TURNAROUND: self.turnaround_hours != 0,
            Rule.TRIP_LIMITS: any(vessel.max_trips is not None for vessel in vessels),
            Rule.OUTAGES: any(vessel.outages for vessel in vessels),
            Rule.ON_TIME_WHEN_HANDLED: self.on_time == "handled",
            Rule.ITINERARIES: self.itineraries != "fixed",
            Rule.OWN_STOPS: any(trip.stops is not None for trip in trips),
            Rule.SPEEDS: any(map(self._has_own_speed, vessels)),
            Rule.VOYAGE_COSTS: any(
                v.sailing_fuel or v.working_fuel or v.waiting_fuel or v.hire_per_day for v in vessels
            ),
            Rule.END_OF_HIRE: any(vessel.hired_until < math.inf for vessel in vessels),
            Rule.WAITING_WINDOWS: any(trip.may_wait_hours for trip in trips),
            Rule.CALL_HOURS: any(place.call_hours for place in places),
        }
        return frozenset(rule for rule in Rule if used[rule])

    @cached_property
    def plans_voyages(self) -> bool:
        """Whether it goes beyond the thesis, so that a plan has itineraries and pays for sailing."""
        return not self.rules.isdisjoint(VOYAGE_RULES)

    @property
    def has_queues(self) -> bool:
        """Whether a vessel waits its turn at an installation where another is at work."""
        return self.itineraries != "fixed"

    @property
    def steady(self) -> bool:
        """Whether neither weather nor night slows any work, so that times are sums of the cargo's hours."""
        return self.rules.isdisjoint({Rule.SAILING_PACE, Rule.HANDLING_PACE})

    def deliveries(self, arrivals: _Hours, leaves: _Hours) -> _Hours:
        """Of the hours at which a vessel arrives at stops and leaves them, those that deadlines apply to."""
        return leaves if self.on_time == "handled" else arrivals

    def stops_of(self, trip: Trip) -> tuple[str, ...]:
        """The trip's own stops, or else its route's."""
        if trip.stops is not None:
            return trip.stops
        return self.routes[trip.route].stops if trip.route in self.routes else ()

    def itineraries_of(self, trip: Trip) -> Itineraries:
        """A trip with a stop that has no position can only sail its stops as they are stated."""
        if self.itineraries == "fixed" or trip.stops_pinned or self.port is None:
            return "fixed"
        if not all(map(self.positions.__contains__, self.stops_of(trip))):
            return "fixed"
        return self.itineraries if trip.stops is None else "route"

    def may_call(self, trip: Trip, installation: str) -> bool:
        if installation in self.stops_of(trip):
            return True
        return installation in self.positions and self.itineraries_of(trip) == "free"

    def may_carry(self, trip: Trip, order: Order) -> bool:
        """Whether the trip is among `trips_for(order)`."""
        return order.is_ready_for(trip) and self.may_call(trip, order.installation)

    def stated_hours(self, trip: Trip, leg: Leg) -> float | None:
        """As the trip's own route states the leg, or else any other. None if it is a great circle."""
        own = self._legs_by_route.get(trip.route, {})
        return own[leg] if leg in own else self.stated_legs.get(leg)

    def usual_hours(self, trip: Trip, leg: Leg, usual_knots: float) -> float:
        """How long a leg takes in calm weather at a vessel's usual speed."""
        if (hours := self.stated_hours(trip, leg)) is not None:
            return hours
        if (miles := self._miles.get(leg)) is None:
            miles = self._miles[leg] = miles_between(*map(self._position, leg)) if leg[0] != leg[1] else 0.0
        return miles / usual_knots

    @cached_property
    def stated_legs(self) -> dict[Leg, float]:
        """Hours by leg, from all the routes. Where two differ, the one that is first by name counts."""
        routes = (self._legs_by_route[name] for name in sorted(self.routes, reverse=True))
        return {leg: hours for legs in routes for leg, hours in legs.items() if hours is not None}

    def speeds(self, vessel: Vessel) -> Speeds:
        return Speeds.of(vessel, self.speed_knots)

    def hourly_costs(self, vessel: Vessel) -> Rates:
        """What the vessel's hours add to the objective of a problem that plans voyages."""
        parts = money_rates(vessel, self.fuel_per_tonne), nominal_rates(vessel, self.fuel_per_tonne)
        return Rates(*map(sum, zip(*parts, strict=True)))

    def trips_calling_at(self, installation: str) -> tuple[Trip, ...]:
        """Those that may, earliest first."""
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
        product = self.products[order.product]
        if order.backload and product.backload_hours_per_unit is not None:
            return order.quantity * product.backload_hours_per_unit
        own_rates = self.installation(order.installation).offshore_hours_per_unit
        return order.quantity * own_rates.get(order.product, product.offshore_hours_per_unit)

    def late_penalty(self, order: Order) -> float:
        """What is added to the objective when `order` is not on time: late, or on no trip."""
        return order.delay_cost + sum(term.late.get(order.id, 0.0) for term in self.surcharges.values())

    def overdue_penalty(self, order: Order) -> float:
        """What is added to the objective for each hour by which `order` is delivered late."""
        return sum(term.overdue.get(order.id, 0.0) for term in self.surcharges.values())

    def placing_penalty(self, order: Order, trip: str | None) -> float:
        """What is added to the objective when `order` is on `trip`, or on none, beside any `late_penalty`."""
        refusal = order.refuse_cost if trip is None else 0.0
        on = None if trip is None else self.trips[trip]
        return refusal + sum(term.for_placing(order.id, on) for term in self.surcharges.values())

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

    def itinerary_penalty(self, trip: str, stops: tuple[str, ...]) -> float:
        """What is added to the objective when `trip` makes these stops."""
        return sum(term.for_itinerary(trip, stops) for term in self.surcharges.values())

    def _position(self, place: str | None) -> Position:
        if (position := self.port if place is None else self.positions.get(place)) is None:
            name = "the port" if place is None else f"installation {place}"
            raise InputError(f"{name} has no position, and no route states the hours of a leg to or from it")
        return position

    def _has_own_speed(self, vessel: Vessel) -> bool:
        """A stated leg takes the same hours at any usual speed."""
        slowest, usual, fastest = self.speeds(vessel)
        differs = usual != self.speed_knots and any(route.from_positions for route in self.routes.values())
        return differs or slowest < fastest

    @cached_property
    def _miles(self) -> dict[Leg, float]:
        """Of the great circles that have been asked for."""
        return {}

    @cached_property
    def _legs_by_route(self) -> dict[str, dict[Leg, float | None]]:
        """None for a leg of a route that states no hours."""
        return {
            name: {
                leg: None if route.from_positions else hours
                for leg, hours in zip(legs_of(route.stops), route.sail_hours, strict=True)
            }
            for name, route in self.routes.items()
        }

    @cached_property
    def _calls(self) -> dict[str, tuple[Trip, ...]]:
        calls: dict[str, list[Trip]] = {}
        for trip in self.schedule:
            for stop in self.positions if self.itineraries_of(trip) == "free" else self.stops_of(trip):
                calls.setdefault(stop, []).append(trip)
        return {installation: tuple(trips) for installation, trips in calls.items()}


def legs_of(stops: Iterable[str]) -> list[Leg]:
    """From the port past these stops and back."""
    return list(pairwise([None, *stops, None]))


def largest_holds(fleet: Collection[Vessel], products: Iterable[str]) -> dict[str, float]:
    return {name: max((vessel.capacity.get(name, 0.0) for vessel in fleet), default=0.0) for name in products}


_DEFAULT_INSTALLATION = Installation()
