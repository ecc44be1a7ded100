"""The one definition of a trip's times and of what fits aboard."""

from collections.abc import Iterable
from typing import NamedTuple

from replanner.model.problem import TOLERANCE, Order, Problem, Trip, Vessel


class VoyageTimes(NamedTuple):
    departs: float
    arrivals: tuple[float, ...]
    """The hour of arrival at each stop of the route, in order."""
    leaves: tuple[float, ...]
    """The hour at which the work at each stop is done."""
    returns: float


def is_late(order: Order, delivered: float) -> bool:
    """`delivered` is the order's hour among `Problem.deliveries`."""
    return delivered > order.due + TOLERANCE


class Voyage:
    """A trip and its cargo. Taking cargo off never makes a time later or a load larger."""

    def __init__(self, problem: Problem, trip: Trip, cargo: Iterable[Order] = ()) -> None:
        self.problem = problem
        self.trip = trip
        self.route = problem.routes[trip.route]
        self.cargo: dict[str, Order] = {}
        self.outbound = dict.fromkeys(problem.products, 0.0)
        """Units loaded in port, by product."""
        self.handling_hours = dict.fromkeys(self.route.stops, 0.0)
        """Hours of work at each stop, at a steady pace."""
        self._net_loaded = {product: dict.fromkeys(self.route.stops, 0.0) for product in problem.products}
        for order in cargo:
            self.add(order)

    def add(self, order: Order) -> None:
        self.cargo[order.id] = order
        self._count(order, 1)

    def remove(self, order: Order) -> None:
        del self.cargo[order.id]
        self._count(order, -1)

    def loading_hours(self) -> float:
        """The hours at the berth. Products load in parallel, so the slowest decides."""
        products = self.problem.products
        hours = (units * products[name].port_hours_per_unit for name, units in self.outbound.items())
        return max(hours, default=0.0)

    def peak_load(self, product: str) -> float:
        """The most aboard on any leg. At a stop, cargo comes off before backload goes on."""
        peak = aboard = self.outbound[product]
        for net_loaded in self._net_loaded[product].values():
            aboard += net_loaded
            peak = max(peak, aboard)
        return peak

    def times(self) -> VoyageTimes:
        sailing, legs = self.problem.sailing_pace, self.route.sail_hours
        hour = departs = self.trip.opens + self.loading_hours()
        arrivals, leaves = [], []
        for leg, (stop, work) in zip(legs, self.handling_hours.items(), strict=False):
            hour = sailing.finish(hour, leg)
            arrivals.append(hour)
            if work > TOLERANCE:
                hour = self.problem.installation(stop).handling_pace.finish(hour, work)
            leaves.append(hour)
        return VoyageTimes(departs, tuple(arrivals), tuple(leaves), sailing.finish(hour, legs[-1]))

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
        """Whether the vessel comes back too late to take `following`."""
        return self.times().returns + self.problem.turnaround_hours > following.opens + TOLERANCE

    def overlaps_outage(self, vessel: Vessel) -> bool:
        """Whether the vessel is out of service at any time from the window's opening to its return."""
        return bool(vessel.outages) and self.times().returns > vessel.latest_return(self.trip) + TOLERANCE

    def broken_rule(self, vessel: Vessel, following: Trip | None = None) -> str | None:
        """Why `vessel` cannot sail this voyage and then take `following`; None if it can."""
        if not vessel.is_in_for(self.trip):
            return f"vessel {vessel.id} arrives {vessel.eta - self.trip.opens:.2f} h after the window opens"
        for product in self.outbound:
            if self.overloads(vessel, product):
                load, capacity = self.peak_load(product), vessel.capacity.get(product, 0.0)
                return f"{load:g} of product {product} exceeds vessel {vessel.id}'s capacity of {capacity:g}"
        if self.overruns_window():
            return f"loading takes {self.loading_hours():.2f} h of a {self.trip.berth_hours:g} h window"
        if self.overlaps_outage(vessel):
            hours = self.times().returns - vessel.latest_return(self.trip)
            return f"vessel {vessel.id} is back {hours:.2f} h after its outage begins"
        if following is not None and self.misses(following):
            return f"vessel {vessel.id} is not back in time for trip {following.id}"
        return None

    def _count(self, order: Order, sign: int) -> None:
        units = sign * order.quantity
        self.handling_hours[order.installation] += sign * self.problem.offshore_hours(order)
        if order.backload:
            self._net_loaded[order.product][order.installation] += units
        else:
            self.outbound[order.product] += units
            self._net_loaded[order.product][order.installation] -= units
