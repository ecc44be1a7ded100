"""The vessels' half of the tight model: a flow through the network of the schedule, with no big-M.

A trip's homecomings are ordered binaries, as being back for one window means being back for the next.
Together they bound its return.
"""

import cvxpy as cp
import numpy as np

from replanner.allocation import Allocation
from replanner.models.extremes import most_outbound
from replanner.models.highs import Floats
from replanner.models.incidence import steps, totals
from replanner.models.network import Network
from replanner.models.placings import Placings
from replanner.models.pools import pools_of
from replanner.models.program import Expression


class Fleet:
    def __init__(self, placings: Placings, longest_return_delay: Floats) -> None:
        self.placings = placings
        self._trips = len(placings.trips)
        backload = np.bincount(
            placings.hold, placings.quantity * placings.backload, len(placings.trip_of_hold)
        )
        self._most_aboard = most_outbound(placings) + backload
        self.network = network = Network(
            placings, pools_of(placings, self._most_aboard), longest_return_delay
        )

        self.sails = cp.Variable(self._trips, boolean=True)
        self.sailing = cp.Variable(len(network.trip_of_sailing), boolean=True)
        self.home = cp.Variable(len(network.trip_of_homecoming), boolean=True)
        self.passage = cp.Variable(len(network.sailing_of_passage), nonneg=True)
        self.waiting = cp.Variable(len(network.pool_of_queue) * self._trips, nonneg=True)

    def objective(self) -> Expression:
        network = self.network
        penalties = np.array([pool.sailing_penalties for pool in network.pool_of_queue], dtype=float)
        return penalties[network.queue_of_sailing, network.trip_of_sailing] @ self.sailing

    def capacity(self) -> Expression:
        """By hold."""
        network = self.network
        by_sailing = np.array([pool.capacity for pool in network.pool_of_queue])[network.queue_of_sailing]
        products = by_sailing.shape[1]
        holds = (network.trip_of_sailing[:, None] * products + np.arange(products)).ravel()
        room = np.minimum(by_sailing.ravel(), self._most_aboard[holds])
        sailings = totals(np.arange(len(holds)) // products, self.sailing.size)
        return (totals(holds, len(self._most_aboard), room) @ sailings.T) @ self.sailing

    def return_delay(self) -> Expression:
        """By trip: the hours of loading and handling that its homecoming allows."""
        trips = self.network.trip_of_homecoming
        return (totals(trips, self._trips, self.network.delay_allowed) @ steps(trips)) @ self.home

    def constraints(self) -> list[Expression]:
        network, required = self.network, self.placings.problem.required
        limits = [len(pool.vessels) * (pool.max_trips or self._trips) for pool in network.pool_of_queue]
        comes_home = steps(network.trip_of_homecoming) @ self.home
        joins_queue = steps(np.arange(self.waiting.size) // self._trips) @ self.waiting
        return [
            totals(network.trip_of_sailing, self._trips) @ self.sailing == self.sails,
            self.sails >= np.array([trip.id in required for trip in self.placings.trips], dtype=float),
            totals(network.sailing_of_passage, self.sailing.size) @ self.passage == self.sailing,
            totals(network.homecoming_of_passage, self.home.size) @ self.passage == comes_home,
            joins_queue == self._queue_changes(self.sailing, self.passage),
            totals(network.queue_of_sailing, len(limits)) @ self.sailing <= np.array(limits),
        ]

    def values(self, allocation: Allocation) -> list[tuple[Expression, Floats]]:
        """The value of every variable under a feasible allocation."""
        sailing, home, passage = self.network.flow(allocation)
        changes = self._queue_changes(sailing, passage).reshape(-1, self._trips)
        return [
            (self.sails, totals(self.network.trip_of_sailing, self._trips) @ sailing),
            (self.sailing, sailing),
            (self.home, home),
            (self.passage, passage),
            (self.waiting, changes.cumsum(axis=1).ravel()),
        ]

    def _queue_changes(self, sailing: Expression, passage: Expression) -> Expression:
        """By queue and position: the vessels that come in or come back, less the one that sails."""
        network, never, size = self.network, self.network.never, self.waiting.size
        arriving = np.zeros((len(network.pool_of_queue), never + 1))
        for vessel, queue in network.first_queue.items():
            arriving[queue, network.in_by[vessel]] += 1
        queue_after = np.array(network.next_queue)[network.queue_of_sailing[network.sailing_of_passage]]
        position = network.home_by[network.homecoming_of_passage]
        returning = totals(queue_after * never + position % never, size, position < never)
        leaving = totals(network.queue_of_sailing * never + network.trip_of_sailing, size)
        return arriving[:, :never].ravel() + returning @ passage - leaving @ sailing
