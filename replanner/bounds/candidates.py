"""Which orders and vessels each trip could take, as arrays of hours and quantities."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from replanner.bounds.relaxation import Flags, Floats
from replanner.problem import TOLERANCE, Problem, Trip
from replanner.voyage import Voyage

# Sums that are taken in another order than a voyage takes them must not rule out what it allows.
LENIENCE = 2 * TOLERANCE


class Cargo(NamedTuple):
    """What one trip could carry. The first four arrays have an entry for each order."""

    orders: NDArray[np.intp]
    stops: NDArray[np.intp]
    spare_hours: Floats
    """Of loading and earlier handling, before the order is late."""
    worth: Floats
    """The most that carrying the order can save."""
    room: Floats
    """By hold."""
    vessels: Flags
    earliest_return: float
    busy_hours: float
    """The longest that loading and handling can take together."""


class Candidates:
    """A hold is one product in one direction. Orders, vessels and trips are known by their position."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        orders, vessels = problem.orders.values(), problem.vessels.values()
        holds = sorted({(order.product, order.backload) for order in orders})
        self.port_rate = np.array(
            [0.0 if back else problem.products[p].port_hours_per_unit for p, back in holds]
        )
        self.capacity = np.array([[v.capacity.get(p, 0.0) for v in vessels] for p, _ in holds], dtype=float)
        self.hold = np.array(
            [holds.index((order.product, order.backload)) for order in orders], dtype=np.intp
        )
        self.quantity = np.array([order.quantity for order in orders], dtype=float)
        self.offshore_hours = np.array([problem.offshore_hours(order) for order in orders], dtype=float)
        self.refuse_cost = np.array([order.refuse_cost for order in orders], dtype=float)
        self.delay_cost = np.array([order.delay_cost for order in orders], dtype=float)
        self._due = np.array([order.due for order in orders], dtype=float)
        self.required = np.array([order.id in problem.required_trips for order in orders], dtype=bool)
        self._offered: dict[tuple[str, str], list[int]] = defaultdict(list)
        """By trip and installation, latest due first."""
        for position, order in sorted(enumerate(orders), key=lambda entry: -entry[1].due):
            for trip in problem.trips_allowed(order):
                self._offered[trip.id, order.installation].append(position)

    def cargo_for(self, trip: Trip) -> Cargo:
        route = self.problem.routes[trip.route]
        calls = [
            (position, stop)
            for stop, installation in enumerate(route.stops)
            for position in self._offered[trip.id, installation]
        ]
        orders, stops = np.array(calls, dtype=np.intp).reshape(-1, 2).T
        vessels = self._vessels_for(trip)
        room = self._room(trip, vessels)
        fits = self.quantity[orders] <= room[self.hold[orders]]
        possible = fits & vessels.any()
        orders, stops = orders[possible], stops[possible]
        room = np.minimum(room, np.bincount(self.hold[orders], self.quantity[orders], minlength=len(room)))
        empty = Voyage(self.problem, trip).times()
        can_be_on_time = np.array(empty.arrivals)[stops] <= self._due[orders] + LENIENCE
        return Cargo(
            orders=orders,
            stops=stops,
            spare_hours=self._due[orders] - trip.opens - np.cumsum(route.sail_hours)[stops],
            worth=self.refuse_cost[orders] + self.delay_cost[orders] * can_be_on_time,
            room=room,
            vessels=vessels,
            earliest_return=empty.returns,
            busy_hours=self._busy_hours(orders, room),
        )

    def _busy_hours(self, orders: NDArray[np.intp], room: Floats) -> float:
        orders = orders[self.quantity[orders] > 0]
        slowest = np.zeros(len(room))
        np.maximum.at(slowest, self.hold[orders], self.offshore_hours[orders] / self.quantity[orders])
        return float(np.max(room * self.port_rate) + np.sum(room * slowest))

    def _vessels_for(self, trip: Trip) -> Flags:
        allowed = {vessel.id for vessel in self.problem.vessels_allowed(trip)}
        return np.array([name in allowed for name in self.problem.vessels], dtype=bool)

    def _room(self, trip: Trip, vessels: Flags) -> Floats:
        in_window = np.full(len(self.port_rate), np.inf)
        np.divide(trip.berth_hours + LENIENCE, self.port_rate, out=in_window, where=self.port_rate > 0)
        largest = self.capacity.max(axis=1, where=vessels, initial=0.0)
        room: Floats = np.minimum(in_window, largest + LENIENCE)
        return room
