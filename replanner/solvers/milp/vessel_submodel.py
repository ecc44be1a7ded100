"""The vessels' half of the tight model: a flow through the network of the schedule, with no big-M.

A trip's returns are ordered binaries, as being back for one window means being back for the next. Together
they bound the hour at which it is back.
"""

import cvxpy as cp
import numpy as np

from replanner.model import Allocation
from replanner.solvers.milp.flow_network import FlowNetwork
from replanner.solvers.milp.highs import Floats
from replanner.solvers.milp.incidence import differences, totals
from replanner.solvers.milp.placings import Placings
from replanner.solvers.milp.program import Expression


class VesselSubmodel:
    def __init__(self, placings: Placings, longest_return_delay: Floats) -> None:
        self.placings = placings
        self._trips = len(placings.trips)
        holds = len(placings.trip_of_hold)
        backload = np.bincount(placings.hold, placings.quantity * placings.backload, holds)
        self._most_aboard = placings.most_outbound() + backload
        self.network = network = FlowNetwork(placings, self._most_aboard, longest_return_delay)

        self.sails = cp.Variable(self._trips, boolean=True)
        self.departure = cp.Variable(len(network.trip_of_departure), boolean=True)
        self.back = cp.Variable(len(network.trip_of_return), boolean=True)
        self.arc = cp.Variable(len(network.departure_of_arc), nonneg=True)
        self.waiting = cp.Variable(len(network.pool_of_queue) * self._trips, nonneg=True)

    def objective(self) -> Expression:
        network = self.network
        penalties = np.array([pool.sailing_penalties for pool in network.pool_of_queue], dtype=float)
        return penalties[network.queue_of_departure, network.trip_of_departure] @ self.departure

    def capacity(self) -> Expression:
        """By hold: the capacity of the vessel that its trip gets."""
        network = self.network
        by_departure = np.array([pool.capacity for pool in network.pool_of_queue])[network.queue_of_departure]
        products = by_departure.shape[1]
        holds = (network.trip_of_departure[:, None] * products + np.arange(products)).ravel()
        room = np.minimum(by_departure.ravel(), self._most_aboard[holds])
        departures = totals(np.arange(len(holds)) // products, self.departure.size)
        return (totals(holds, len(self._most_aboard), room) @ departures.T) @ self.departure

    def return_delay(self) -> Expression:
        """By trip: the hours of loading and handling that its chosen return allows."""
        trips = self.network.trip_of_return
        return (totals(trips, self._trips, self.network.delay_allowed) @ differences(trips)) @ self.back

    def constraints(self) -> list[Expression]:
        network, required = self.network, self.placings.problem.required
        limits = [len(pool.vessels) * (pool.max_trips or self._trips) for pool in network.pool_of_queue]
        returning_then = differences(network.trip_of_return) @ self.back
        joins_queue = differences(np.arange(self.waiting.size) // self._trips) @ self.waiting
        return [
            totals(network.trip_of_departure, self._trips) @ self.departure == self.sails,
            self.sails >= np.array([trip.id in required for trip in self.placings.trips], dtype=float),
            totals(network.departure_of_arc, self.departure.size) @ self.arc == self.departure,
            totals(network.return_of_arc, self.back.size) @ self.arc == returning_then,
            joins_queue == self._queue_changes(self.departure, self.arc),
            totals(network.queue_of_departure, len(limits)) @ self.departure <= np.array(limits),
        ]

    def values(self, allocation: Allocation) -> list[tuple[Expression, Floats]]:
        """The value of every variable under a feasible allocation."""
        departure, back, arc = self.network.flow(allocation)
        changes = self._queue_changes(departure, arc).reshape(-1, self._trips)
        return [
            (self.sails, totals(self.network.trip_of_departure, self._trips) @ departure),
            (self.departure, departure),
            (self.back, back),
            (self.arc, arc),
            (self.waiting, changes.cumsum(axis=1).ravel()),
        ]

    def _queue_changes(self, departure: Expression, arc: Expression) -> Expression:
        """By queue and position: the vessels that come in or come back, less the one that sails."""
        network, never, size = self.network, self.network.never, self.waiting.size
        arriving = np.zeros((len(network.pool_of_queue), never + 1))
        for vessel, queue in network.first_queue.items():
            arriving[queue, network.ready_by[vessel]] += 1
        queue_after = np.array(network.next_queue)[network.queue_of_departure[network.departure_of_arc]]
        position = network.back_by[network.return_of_arc]
        returning = totals(queue_after * never + position % never, size, position < never)
        leaving = totals(network.queue_of_departure * never + network.trip_of_departure, size)
        return arriving[:, :never].ravel() + returning @ arc - leaving @ departure
