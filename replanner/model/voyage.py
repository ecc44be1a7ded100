"""The one definition of a trip's times, its fuel and hire, and what fits aboard."""

from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from typing import NamedTuple

from replanner.model.allocation import Assignment, Itinerary
from replanner.model.entities import TOLERANCE, Order, Route, Trip, Vessel
from replanner.model.itineraries import detours, with_stop
from replanner.model.problem import Problem, legs_of
from replanner.model.running_costs import Activity, fuel_rates, money_rates

Bookings = Mapping[str, Sequence[tuple[float, float]]]
"""By installation, the hours from and until which other voyages work there, in order."""

_ANY_VESSEL = Vessel("", {})


class VoyageTimes(NamedTuple):
    departs: float
    arrivals: tuple[float, ...]
    """The hour of arrival at each stop, in order."""
    leaves: tuple[float, ...]
    """The hour at which the work at each stop is done."""
    returns: float
    turns: tuple[float, ...]
    """The hour from which each stop is the vessel's to work at: after the call's own hours and any queue."""


def is_late(order: Order, delivered: float) -> bool:
    """`delivered` is the order's hour among `Problem.deliveries`."""
    return delivered > order.due + TOLERANCE


class Voyage:
    """A trip, its cargo and how it is sailed. Taking cargo off never makes a time later or a load larger.

    With no `vessel` it sails at the base's usual speed, and costs nothing. With no `itinerary`, a trip with
    fixed stops makes them all, and any other has none until cargo brings them.
    """

    def __init__(
        self,
        problem: Problem,
        trip: Trip,
        cargo: Iterable[Order] = (),
        vessel: Vessel | None = None,
        itinerary: Itinerary | None = None,
    ) -> None:
        self.problem = problem
        self.trip = trip
        self.vessel = vessel or _ANY_VESSEL
        self.cargo: dict[str, Order] = {}
        self.outbound = dict.fromkeys(problem.products, 0.0)
        """Units loaded in port, by product."""
        self.handling_hours: dict[str, float] = {}
        """Hours of work at each stop, in sailing order, at a steady pace."""
        self._net_loaded: dict[str, dict[str, float]] = {product: {} for product in problem.products}
        self._times: VoyageTimes | None = None
        if itinerary is None:
            stops = problem.stops_of(trip) if problem.itineraries_of(trip) == "fixed" else ()
            itinerary = Itinerary(stops, wait_hours=trip.first_start - trip.opens)
        self._follow(itinerary)
        for order in cargo:
            self.add(order)

    @classmethod
    def of(cls, problem: Problem, trip: str, assigned: Assignment) -> "Voyage":
        """One trip of a feasible allocation."""
        cargo = map(problem.orders.__getitem__, assigned.orders)
        return cls(problem, problem.trips[trip], cargo, problem.vessels[assigned.vessel], assigned.itinerary)

    @property
    def assignment(self) -> Assignment:
        itinerary = self.itinerary if self.problem.plans_voyages else None
        return Assignment(self.vessel.id, tuple(self.cargo), itinerary)

    def sailed_as(self, itinerary: Itinerary) -> "Voyage":
        """A copy with another itinerary, which has every stop that there is cargo for."""
        other = copy(self)
        other.cargo, other.outbound = dict(self.cargo), dict(self.outbound)
        other._net_loaded = {product: dict(own) for product, own in self._net_loaded.items()}
        other._follow(itinerary)
        return other

    def add(self, order: Order) -> None:
        """A stop that the voyage lacks goes where it adds least sailing."""
        if (stop := order.installation) not in self.handling_hours:
            position = min(detours(self.problem, self.trip, self.itinerary.stops, stop))[1]
            self._follow(with_stop(self.itinerary, stop, position))
        self.cargo[order.id] = order
        self._count(order, 1)

    def remove(self, order: Order) -> None:
        """Its stop stays."""
        del self.cargo[order.id]
        self._count(order, -1)

    @property
    def starts(self) -> float:
        """The hour at which loading starts."""
        return self.trip.opens + self.itinerary.wait_hours

    @property
    def as_started(self) -> Trip:
        return self.trip.starting_at(self.starts)

    @property
    def knots(self) -> tuple[float, ...]:
        """Of each leg, as it would be in calm weather."""
        return self.itinerary.knots or (self._usual_knots,) * len(self.route.sail_hours)

    def loading_hours(self) -> float:
        """The hours at the berth. Products load in parallel, so the slowest decides."""
        products = self.problem.products
        hours = (units * products[name].port_hours_per_unit for name, units in self.outbound.items())
        return max(hours, default=0.0)

    def peak_load(self, product: str) -> float:
        """The most aboard on any leg. At a stop, cargo comes off before backload goes on."""
        peak = aboard = self.outbound[product]
        net_loaded = self._net_loaded[product]
        for stop in self.handling_hours:
            aboard += net_loaded.get(stop, 0.0)
            peak = max(peak, aboard)
        return peak

    def times(self) -> VoyageTimes:
        if self._times is None:
            self._times = self._sail({})
        return self._times

    def queued(self, bookings: Bookings) -> "Voyage":
        """A copy that waits at each stop until there is time for its work between the `bookings`."""
        times = self.sailed_as(self.itinerary._replace(queue_hours=()))._sail(bookings)
        calls = zip(self.handling_hours, times.arrivals, times.turns, strict=True)
        waits = (turn - arrives - self.problem.installation(stop).call_hours for stop, arrives, turn in calls)
        queue_hours = tuple(hours if hours > TOLERANCE else 0.0 for hours in waits)
        return self.sailed_as(self.itinerary._replace(queue_hours=queue_hours if any(queue_hours) else ()))

    def work_periods(self) -> dict[str, tuple[float, float]]:
        """For each stop with work to do, from and until when the voyage has it to itself."""
        times = self.times()
        calls = zip(self.handling_hours.items(), times.turns, times.leaves, strict=True)
        return {stop: (turn, leaves) for (stop, work), turn, leaves in calls if work > TOLERANCE}

    def miles(self) -> float:
        """Nautical miles. A leg that a route states is as long as its hours at the usual speed."""
        return sum(hours * knots for hours, knots in zip(self.route.sail_hours, self.knots, strict=True))

    def activity(self) -> Activity:
        """Weather that slows a vessel does not lower what it burns in an hour. In port it burns nothing."""
        times, usual = self.times(), self._usual_knots
        legs = zip(self.knots, (times.departs, *times.leaves), (*times.arrivals, times.returns), strict=True)
        sailing = sum((ends - begins) * (knots / usual) ** 3 for knots, begins, ends in legs)
        working = sum(
            leaves - turn - self.problem.installation(stop).handling_pace.stopped_hours(turn, leaves)
            for stop, (turn, leaves) in self.work_periods().items()
        )
        waiting = sum(times.leaves) - sum(times.arrivals) - working
        return Activity(sailing, working, waiting, times.returns - self.starts)

    def fuel_tonnes(self) -> float:
        return fuel_rates(self.vessel).of(self.activity())

    def voyage_cost(self) -> float:
        """Fuel and hire."""
        return money_rates(self.vessel, self.problem.fuel_per_tonne).of(self.activity())

    def objective(self) -> float:
        """What the voyage adds to a plan's objective, but for its orders' `placing_penalty`."""
        problem, trip, late = self.problem, self.trip.id, self.late_cargo()
        total = sum(map(problem.late_penalty, late)) + problem.sailing_penalty(trip, self.vessel.id)
        if not problem.plans_voyages:
            return total
        delivered = self.deliveries()
        total += sum(
            problem.overdue_penalty(own) * own.hours_overdue(delivered[own.installation]) for own in late
        )
        total += problem.hourly_costs(self.vessel).of(self.activity())
        return total + problem.itinerary_penalty(trip, self.route.stops)

    def arrivals(self) -> dict[str, float]:
        """The hour of arrival at each installation, in sailing order."""
        return dict(zip(self.route.stops, self.times().arrivals, strict=True))

    def deliveries(self) -> dict[str, float]:
        """The hour at which the cargo for each installation counts as delivered."""
        times = self.times()
        return dict(zip(self.route.stops, self.problem.deliveries(times.arrivals, times.leaves), strict=True))

    def delivery_of(self, order: Order) -> float:
        return self.deliveries()[order.installation]

    def late_cargo(self) -> list[Order]:
        deliveries = self.deliveries()
        return [order for order in self.cargo.values() if is_late(order, deliveries[order.installation])]

    def overloads(self, vessel: Vessel, product: str) -> bool:
        return self.peak_load(product) > vessel.capacity.get(product, 0.0) + TOLERANCE

    def overruns_window(self) -> bool:
        return self.loading_hours() > self.trip.berth_hours + TOLERANCE

    def misses(self, following: Trip) -> bool:
        """Whether the vessel comes back too late to take `following`, which is given `as_started`."""
        return self.times().returns + self.problem.turnaround_hours > following.opens + TOLERANCE

    def overlaps_outage(self, vessel: Vessel) -> bool:
        """Whether the vessel is out of service at any time from the start of loading to its return."""
        return (
            bool(vessel.outages) and self.times().returns > vessel.latest_return(self.as_started) + TOLERANCE
        )

    def outlasts_hire(self, vessel: Vessel) -> bool:
        return vessel.hired_until < float("inf") and self.times().returns > vessel.hired_until + TOLERANCE

    def broken_rule(self, vessel: Vessel, following: Trip | None = None) -> str | None:
        """Why `vessel` cannot sail this voyage as it is, and then take `following`; None if it can."""
        if vessel.eta > self.starts + TOLERANCE:
            return f"vessel {vessel.id} arrives {vessel.eta - self.starts:.2f} h after the window opens"
        for product in self.outbound:
            if self.overloads(vessel, product):
                load, capacity = self.peak_load(product), vessel.capacity.get(product, 0.0)
                return f"{load:g} of product {product} exceeds vessel {vessel.id}'s capacity of {capacity:g}"
        if self.overruns_window():
            return f"loading takes {self.loading_hours():.2f} h of a {self.trip.berth_hours:g} h window"
        if self.overlaps_outage(vessel):
            hours = self.times().returns - vessel.latest_return(self.as_started)
            return f"vessel {vessel.id} is back {hours:.2f} h after its outage begins"
        if self.outlasts_hire(vessel):
            hours = self.times().returns - vessel.hired_until
            return f"vessel {vessel.id} is back {hours:.2f} h after its hire ends"
        if following is not None and self.misses(following):
            return f"vessel {vessel.id} is not back in time for trip {following.id}"
        return None

    @property
    def _usual_knots(self) -> float:
        return self.problem.speeds(self.vessel).usual

    def _follow(self, itinerary: Itinerary) -> None:
        self.itinerary, self.route = itinerary, self._route_of(itinerary)
        """The route has the stops that are made, and each leg's hours at its speed in calm weather."""
        self.handling_hours = {stop: self.handling_hours.get(stop, 0.0) for stop in itinerary.stops}
        self._times = None

    def _route_of(self, itinerary: Itinerary) -> Route:
        problem, own = self.problem, self.problem.routes.get(self.trip.route)
        is_own = own is not None and own.stops == itinerary.stops and not itinerary.knots
        if own and is_own and not (own.from_positions and self._usual_knots != problem.speed_knots):
            return own
        usual = self._usual_knots
        hours = [problem.usual_hours(self.trip, leg, usual) for leg in legs_of(itinerary.stops)]
        if itinerary.knots:
            hours = [at_usual * usual / knots for at_usual, knots in zip(hours, itinerary.knots, strict=True)]
        return Route(itinerary.stops, tuple(hours))

    def _sail(self, bookings: Bookings) -> VoyageTimes:
        sailing, legs, queue_hours = (
            self.problem.sailing_pace,
            self.route.sail_hours,
            self.itinerary.queue_hours,
        )
        hour = departs = self.starts + self.loading_hours()
        arrivals, turns, leaves = [], [], []
        for position, (stop, work) in enumerate(self.handling_hours.items()):
            turn = hour = sailing.finish(hour, legs[position])
            arrivals.append(hour)
            if work > TOLERANCE:
                place = self.problem.installation(stop)
                turn += place.call_hours + (queue_hours[position] if queue_hours else 0.0)
                hour = place.handling_pace.finish(turn, work)
                for begins, ends in bookings.get(stop, ()):
                    if overlap((turn, hour), (begins, ends)):
                        turn, hour = ends, place.handling_pace.finish(ends, work)
            turns.append(turn)
            leaves.append(hour)
        return VoyageTimes(
            departs, tuple(arrivals), tuple(leaves), sailing.finish(hour, legs[-1]), tuple(turns)
        )

    def _count(self, order: Order, sign: int) -> None:
        units, net_loaded, stop = sign * order.quantity, self._net_loaded[order.product], order.installation
        self.handling_hours[stop] += sign * self.problem.offshore_hours(order)
        net_loaded[stop] = net_loaded.get(stop, 0.0) + (units if order.backload else -units)
        if not order.backload:
            self.outbound[order.product] += units
        self._times = None


OVERLAP_HOURS = 1e-3
"""Two periods that share less than this do not overlap. A stored plan has its speeds and waits rounded."""


def overlap(one: tuple[float, float], other: tuple[float, float]) -> bool:
    return one[0] + OVERLAP_HOURS < other[1] and other[0] + OVERLAP_HOURS < one[1]
