"""Which orders and vessels each trip could take, as arrays of hours and quantities."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from replanner.model import STEADY, TOLERANCE, Problem, Trip, Voyage
from replanner.solvers.bounds.relaxation import Flags, Floats

# Sums that are taken in another order than a voyage takes them must not rule out what it allows.
WIDE_TOLERANCE = 2 * TOLERANCE


class TripCandidates(NamedTuple):
    """What one trip could carry. The first four arrays have an entry for each order."""

    orders: NDArray[np.intp]
    stops: NDArray[np.intp]
    spare_hours: Floats
    """The hours of loading and earlier handling that leave the order on time."""
    worth: Floats
    """The most that carrying the order can save."""
    room: Floats
    """The most units that it could carry, by hold."""
    vessels: Flags
    earliest_return: float
    steady_return: float
    """The hour of return with no cargo, as `earliest_return`, but without weather too."""
    busy_hours: float
    """The longest that loading and handling can take together."""


class Candidates:
    """A problem's orders and vessels as arrays, by position. A *hold* is one product in one direction."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._in_fair_weather = replace(problem, sailing_pace=STEADY)
        orders, vessels = problem.orders.values(), problem.vessels.values()
        holds = sorted({(order.product, order.backload) for order in orders})
        port_rates = [0.0 if back else problem.products[p].port_hours_per_unit for p, back in holds]
        self.port_rate = np.array(port_rates)
        self.capacity = np.array([[v.capacity.get(p, 0.0) for v in vessels] for p, _ in holds], dtype=float)
        self.hold = np.array([holds.index((order.product, order.backload)) for order in orders], np.intp)
        self.quantity = np.array([order.quantity for order in orders], dtype=float)
        self.offshore_hours = np.array([problem.offshore_hours(order) for order in orders], dtype=float)
        self.refuse_cost = np.array([order.refuse_cost for order in orders], dtype=float)
        self.delay_cost = np.array([order.delay_cost for order in orders], dtype=float)
        self._due = np.array([order.due for order in orders], dtype=float)
        self.required = np.array([order.id in problem.required_trips for order in orders], dtype=bool)
        self._offered: dict[tuple[str, str], list[int]] = defaultdict(list)
        """The orders' positions by trip and installation, latest due first."""
        for position, order in sorted(enumerate(orders), key=lambda entry: -entry[1].due):
            for trip in problem.trips_allowed(order):
                self._offered[trip.id, order.installation].append(position)

    def for_trip(self, trip: Trip) -> TripCandidates:
        by_stop = [self._offered[trip.id, name] for name in self.problem.routes[trip.route].stops]
        calls = [(position, stop) for stop, positions in enumerate(by_stop) for position in positions]
        orders, stops = np.array(calls, dtype=np.intp).reshape(-1, 2).T
        allowed = {vessel.id for vessel in self.problem.vessels_allowed(trip)}
        vessels = np.array([name in allowed for name in self.problem.vessels], dtype=bool)
        room = self._room(trip, vessels)
        fits = self.quantity[orders] <= room[self.hold[orders]]
        possible = fits & vessels.any()
        orders, stops = orders[possible], stops[possible]
        room = np.minimum(room, np.bincount(self.hold[orders], self.quantity[orders], minlength=len(room)))
        empty = Voyage(self.problem, trip).times()
        steady = Voyage(self._in_fair_weather, trip).times()
        soonest = self._soonest_deliveries(trip, empty.arrivals, orders, stops)
        can_be_on_time = soonest <= self._due[orders] + WIDE_TOLERANCE
        return TripCandidates(
            orders=orders,
            stops=stops,
            spare_hours=self._due[orders] - np.array(steady.arrivals)[stops],
            worth=self.refuse_cost[orders] + self.delay_cost[orders] * can_be_on_time,
            room=room,
            vessels=vessels,
            earliest_return=empty.returns,
            steady_return=steady.returns,
            busy_hours=self._busy_hours(orders, room),
        )

    def _soonest_deliveries(
        self, trip: Trip, arrivals: tuple[float, ...], orders: NDArray[np.intp], stops: NDArray[np.intp]
    ) -> Floats:
        """For each order, an hour before which the trip cannot deliver it, given the earliest `arrivals`."""
        if self.problem.on_time == "arrival":
            return np.array(arrivals)[stops]
        sites = map(self.problem.installation, self.problem.routes[trip.route].stops)
        paces, hours = [site.handling_pace for site in sites], self.offshore_hours[orders]
        work = zip(stops.tolist(), np.where(hours > TOLERANCE, hours, 0.0).tolist(), strict=True)
        return np.array([paces[stop].finish(arrivals[stop], own) for stop, own in work], dtype=float)

    def _busy_hours(self, orders: NDArray[np.intp], room: Floats) -> float:
        orders = orders[self.quantity[orders] > 0]
        slowest = np.zeros(len(room))
        np.maximum.at(slowest, self.hold[orders], self.offshore_hours[orders] / self.quantity[orders])
        return float(np.max(room * self.port_rate) + np.sum(room * slowest))

    def _room(self, trip: Trip, vessels: Flags) -> Floats:
        in_window = np.full(len(self.port_rate), np.inf)
        np.divide(trip.berth_hours + WIDE_TOLERANCE, self.port_rate, out=in_window, where=self.port_rate > 0)
        largest = self.capacity.max(axis=1, where=vessels, initial=0.0)
        room: Floats = np.minimum(in_window, largest + WIDE_TOLERANCE)
        return room
