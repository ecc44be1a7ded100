"""The data of every model: each way to place an order on a trip, and the room and time that it takes."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

import numpy as np
from scipy import sparse

from replanner.model import TOLERANCE, Order, Problem, Trip, Vessel
from replanner.model.allocation import Allocation, Assignment, trips_by_order
from replanner.model.problem import largest_holds
from replanner.solvers.milp.highs import Floats, Indices
from replanner.solvers.milp.incidence import totals


class Placings:
    """The (order, trip) pairs that could be in a plan. Each matrix has a column for each of them.

    Trips are numbered in sailing order. A *hold* is a trip's room for one product. A *call* is a trip's
    arrival at a stop; every trip has `calls_per_trip` of them, and the last is its return to port.
    """

    def __init__(self, problem: Problem, vessels_by_trip: Mapping[str, Sequence[Vessel]]) -> None:
        self.problem = problem
        self.vessels_by_trip = vessels_by_trip
        self.trips = [trip for trip in problem.schedule if vessels_by_trip.get(trip.id)]
        self.calls_per_trip = 1 + max((len(route.stops) for route in problem.routes.values()), default=0)
        self._largest = {t.id: largest_holds(vessels_by_trip[t.id], problem.products) for t in self.trips}
        every_order = problem.orders.values()
        allowed = ((order, trip) for order in every_order for trip in problem.trips_allowed(order))
        self.pairs = [(order, trip) for order, trip in allowed if self._fits(order, trip)]
        orders = [order for order, _ in self.pairs]

        self.order = _numbers((order.id for order in orders), problem.orders)
        self.trip = _numbers((trip.id for _, trip in self.pairs), (trip.id for trip in self.trips))
        product = _numbers((order.product for order in orders), problem.products)
        self.hold = self.trip * len(problem.products) + product
        stops = [problem.routes[trip.route].stops.index(order.installation) for order, trip in self.pairs]
        self.stop = np.array(stops, dtype=np.intp)
        self.call = self.trip * self.calls_per_trip + self.stop

        self.quantity = np.array([order.quantity for order in orders], dtype=float)
        self.backload = np.array([order.backload for order in orders], dtype=bool)
        self.outbound = self.quantity * ~self.backload
        self.due = np.array([order.due for order in orders], dtype=float)
        self.offshore_hours = np.array([problem.offshore_hours(order) for order in orders], dtype=float)
        self.berth_hours = np.array([trip.berth_hours for trip in self.trips], dtype=float)
        by_trip = [list(holds.values()) for holds in self._largest.values()]
        self.largest_capacity = np.array(by_trip, dtype=float).ravel()
        self.trip_of_hold = np.repeat(np.arange(len(self.trips)), len(problem.products))
        self.trip_of_call = np.repeat(np.arange(len(self.trips)), self.calls_per_trip)
        self.returns = (np.arange(len(self.trips)) + 1) * self.calls_per_trip - 1
        self.earliest = np.array([self._empty_arrivals(trip) for trip in self.trips], dtype=float).ravel()
        """By call: the arrival with nothing to load or unload."""
        port_hours = [problem.port_hours(order) for order in orders]
        self.port_hours = totals(self.hold, len(self.trip_of_hold), port_hours)
        """By hold: the hours of loading that each placing adds."""

    def loads(self) -> tuple[sparse.csr_array, Indices]:
        """The units aboard on each leg on which a hold's load can peak, and the hold of each such row."""
        legs = self.calls_per_trip
        peaks = np.unique(self.hold * legs + np.where(self.backload, self.stop + 1, 0))
        holds, leg = np.divmod(peaks, legs)
        rows, columns = totals(self.hold, len(self.trip_of_hold))[holds].nonzero()
        aboard = (leg[rows] > self.stop[columns]) == self.backload[columns]
        rows, columns = rows[aboard], columns[aboard]
        shape = len(peaks), len(self.pairs)
        return sparse.csr_array((self.quantity[columns], (rows, columns)), shape=shape), holds

    def handling_before(self) -> sparse.csr_array:
        """By call: the hours of work at the stops before it."""
        columns, later = np.nonzero(self.stop[:, None] < np.arange(self.calls_per_trip))
        rows = self.trip[columns] * self.calls_per_trip + later
        shape = len(self.earliest), len(self.pairs)
        return sparse.csr_array((self.offshore_hours[columns], (rows, columns)), shape=shape)

    def loading_hours(self, carried: Floats) -> Floats:
        hours: Floats = (self.port_hours @ carried).reshape(len(self.trips), -1).max(axis=1)
        return hours

    def most_outbound(self) -> Floats:
        """By hold: no more than is ordered, than fits the largest vessel, or than loads within the window.

        No plan exceeds this, or `longest_delays`. The smaller they are, the tighter the models.
        """
        holds = len(self.trip_of_hold)
        ordered = np.bincount(self.hold, self.outbound, holds)
        port_hours = self.port_hours.sum(axis=1)
        window = self.berth_hours[self.trip_of_hold]
        share = np.divide(window, port_hours, out=np.ones(holds), where=port_hours > window)
        most: Floats = np.minimum(ordered * share, self.largest_capacity)
        return most

    def longest_delays(self) -> Floats:
        """By call: the longest loading, then the handling of all that can be aboard for earlier stops."""
        trips, calls = len(self.trips), self.calls_per_trip
        shape, outbound = (len(self.trip_of_hold), calls), self.most_outbound()
        ordered, backload, slowest_rate = np.zeros(shape), np.zeros(shape), np.zeros(shape)
        next_call = self.hold, self.stop + 1
        np.add.at(ordered, next_call, self.offshore_hours * ~self.backload)
        np.add.at(backload, next_call, self.offshore_hours * self.backload)
        np.maximum.at(slowest_rate, next_call, self.offshore_hours / self.quantity.clip(TOLERANCE))
        full_hold = np.maximum.accumulate(slowest_rate, axis=1) * outbound[:, None]
        handling = np.minimum(ordered.cumsum(axis=1), full_hold) + backload.cumsum(axis=1)
        rates = [product.port_hours_per_unit for product in self.problem.products.values()]
        loading = (outbound.reshape(trips, -1) * rates).max(axis=1)
        delays: Floats = loading[:, None] + handling.reshape(trips, -1, calls).sum(axis=1)
        return delays.ravel()

    def late_penalties(self) -> Floats:
        return np.array([self.problem.late_penalty(order) for order, _ in self.pairs], dtype=float)

    def placing_gains(self) -> Floats:
        """What each placing takes off the objective, lateness aside."""
        penalty = self.problem.placing_penalty
        return np.array([penalty(order, None) - penalty(order, trip.id) for order, trip in self.pairs], float)

    def carried_in(self, allocation: Allocation) -> Floats:
        placed = trips_by_order(allocation)
        return np.array([placed.get(order.id) == trip.id for order, trip in self.pairs], dtype=float)

    def allocation(self, vessels: Mapping[str, str], carried: Floats) -> dict[str, Assignment]:
        """The trips with their `vessels`. An order that a relaxation carries only in part stays behind."""
        cargo: dict[str, list[str]] = {trip.id: [] for trip in self.trips}
        for index in np.flatnonzero(carried > 0.999):
            order, trip = self.pairs[index]
            cargo[trip.id].append(order.id)
        return {trip: Assignment(vessel, tuple(cargo[trip])) for trip, vessel in vessels.items()}

    def _fits(self, order: Order, trip: Trip) -> bool:
        return (
            trip.id in self._largest
            and order.quantity <= self._largest[trip.id][order.product] + TOLERANCE
            and self.problem.port_hours(order) <= trip.berth_hours + TOLERANCE
        )

    def _empty_arrivals(self, trip: Trip) -> list[float]:
        """As `Voyage.times` with no cargo, but for the last bit: legs are summed before `opens` is added."""
        hours = [trip.opens + sailed for sailed in accumulate(self.problem.routes[trip.route].sail_hours)]
        return hours + hours[-1:] * (self.calls_per_trip - len(hours))


def _numbers(names: Iterable[str], among: Iterable[str]) -> Indices:
    number = {name: position for position, name in enumerate(among)}
    return np.array([number[name] for name in names], dtype=np.intp)
