"""The vessels' half of the tight model: a flow of vessels through the schedule, with no big-M.

Vessels wait in their pool's queues. A *sailing* takes one from a queue for a trip. A trip has one binary
for each later window that it may or may not be back for; they are ordered, and bound its return.
A *passage* joins a sailing to such a *homecoming*, where the vessel queues again.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise

import cvxpy as cp
import numpy as np

from replanner.allocation import Allocation
from replanner.models.extremes import most_outbound
from replanner.models.highs import Flags, Floats
from replanner.models.incidence import steps, totals
from replanner.models.placings import Placings
from replanner.models.pools import pools_of
from replanner.models.program import Expression
from replanner.problem import TOLERANCE, Vessel


class Fleet:
    """Time is counted in positions in the schedule, so that windows that open together have an order."""

    def __init__(self, placings: Placings, longest_return_delay: Floats) -> None:
        self.placings = placings
        self._opens = [trip.opens for trip in placings.trips]
        self._never = len(self._opens)
        backload = np.bincount(
            placings.hold, placings.quantity * placings.backload, len(placings.trip_of_hold)
        )
        self._most_aboard = most_outbound(placings) + backload
        self._pools = pools_of(placings, self._most_aboard)
        self._queues = [(pool, number) for pool in self._pools for number in range(pool.queues)]
        self._first_queue = {
            vessel.id: queue
            for queue, (pool, number) in enumerate(self._queues)
            for vessel in pool.vessels
            if number == 0
        }
        self._sailings = {sailing: index for index, sailing in enumerate(self._possible_sailings())}
        self.trip_of_sailing, self._queue_of_sailing = np.array(list(self._sailings)).T
        homecomings = np.array(
            [
                row
                for trip, longest in enumerate(longest_return_delay)
                for row in self._homecomings(trip, longest)
            ]
        )
        self.trip_of_homecoming, self._home_by = homecomings[:, :2].T.astype(np.intp)
        self._delay_allowed = homecomings[:, 2]
        self._passages = {passage: index for index, passage in enumerate(self._possible_passages())}

        self.sails = cp.Variable(len(placings.trips), boolean=True)
        self.sailing = cp.Variable(len(self._sailings), boolean=True)
        self.home = cp.Variable(len(homecomings), boolean=True)
        self.passage = cp.Variable(len(self._passages), nonneg=True)
        self.waiting = cp.Variable(len(self._queues) * self._never, nonneg=True)

    def objective(self) -> Expression:
        trips, penalty = self.placings.trips, self.placings.problem.sailing_penalty
        penalties = [penalty(trips[t].id, self._queues[q][0].vessels[0].id) for t, q in self._sailings]
        return np.array(penalties, dtype=float) @ self.sailing

    def capacity(self) -> Expression:
        """By hold."""
        by_sailing = np.array([pool.capacity for pool, _ in self._queues])[self._queue_of_sailing]
        products = by_sailing.shape[1]
        holds = (self.trip_of_sailing[:, None] * products + np.arange(products)).ravel()
        usable = totals(
            holds, len(self._most_aboard), np.minimum(by_sailing.ravel(), self._most_aboard[holds])
        )
        return (usable @ totals(np.arange(len(holds)) // products, self.sailing.size).T) @ self.sailing

    def return_delay(self) -> Expression:
        """By trip: the hours of loading and handling that its homecoming allows."""
        allowed = totals(self.trip_of_homecoming, self._never, self._delay_allowed)
        return (allowed @ steps(self.trip_of_homecoming)) @ self.home

    def constraints(self) -> list[Expression]:
        sailing_of_passage, homecoming_of_passage = np.array(list(self._passages)).T
        required = np.array(
            [trip.id in self.placings.problem.required for trip in self.placings.trips], float
        )
        limits = [len(pool.vessels) * (pool.max_trips or self._never) for pool, _ in self._queues]
        return [
            totals(self.trip_of_sailing, self._never) @ self.sailing == self.sails,
            self.sails >= required,
            totals(sailing_of_passage, self.sailing.size) @ self.passage == self.sailing,
            totals(homecoming_of_passage, self.home.size) @ self.passage
            == steps(self.trip_of_homecoming) @ self.home,
            steps(np.arange(self.waiting.size) // self._never) @ self.waiting
            == self._queue_changes(self.sailing, self.passage),
            totals(self._queue_of_sailing, len(limits)) @ self.sailing <= np.array(limits),
        ]

    def values(self, allocation: Allocation) -> list[tuple[Expression, Floats | Flags]]:
        """Every variable's value under a feasible allocation, each homecoming as late as it may be."""
        sailing, home, passage = (np.zeros(part.size) for part in (self.sailing, self.home, self.passage))
        positions: dict[str, list[int]] = {}
        for position, trip in enumerate(self.placings.trips):
            if trip.id in allocation:
                positions.setdefault(allocation[trip.id].vessel, []).append(position)
        for vessel, own_trips in positions.items():
            queue = self._first_queue[vessel]
            for position, following in pairwise([*own_trips, self._never]):
                index = self._sailings[position, queue]
                own = np.flatnonzero(self.trip_of_homecoming == position)
                in_time = own[self._home_by[own] <= following]
                homecoming = max(option for option in in_time if (index, option) in self._passages)
                sailing[index] = home[own[own >= homecoming]] = passage[self._passages[index, homecoming]] = 1
                queue = self._queue_after(queue) or queue
        waiting = self._queue_changes(sailing, passage).reshape(-1, self._never).cumsum(axis=1).ravel()
        sails = totals(self.trip_of_sailing, self._never) @ sailing
        variables = self.sails, self.sailing, self.home, self.passage, self.waiting
        return list(zip(variables, (sails, sailing, home, passage, waiting), strict=True))

    def vessels(self, sailing: Floats, home: Floats) -> dict[str, str]:
        """By trip: the vessel that has waited longest in the queue that its sailing draws on."""
        queue_of = dict(self._first_queue)
        free_from = {name: self._in_by(self.placings.problem.vessels[name]) for name in queue_of}
        vessels = {}
        for index in np.flatnonzero(sailing > 0.999):
            position, queue = self.trip_of_sailing[index], self._queue_of_sailing[index]
            pool = [vessel.id for vessel in self._queues[queue][0].vessels]
            # In a relaxation the queue may hold only parts of vessels; then any free one of the pool serves.
            *_, vessel = min((free_from[v] > position, queue_of[v] != queue, free_from[v], v) for v in pool)
            vessels[self.placings.trips[position].id] = vessel
            queue_of[vessel] = self._queue_after(queue_of[vessel]) or queue_of[vessel]
            free_from[vessel] = self._home_by[(self.trip_of_homecoming == position) & (home > 0.5)].min()
        return vessels

    def of_other_pools(self, allocation: Allocation) -> Flags:
        """By sailing: whether its vessel is unlike the one that `allocation` gives its trip, if any."""
        pools = {
            trip: self._queues[self._first_queue[assignment.vessel]][0]
            for trip, assignment in allocation.items()
        }
        trips = self.placings.trips
        return np.array([pools.get(trips[t].id) is not self._queues[q][0] for t, q in self._sailings])

    def _queue_changes(self, sailing: Expression, passage: Expression) -> Expression:
        """By queue and position: the vessels that come in or come back, less the one that sails."""
        never, size = self._never, self.waiting.size
        arriving = np.zeros((len(self._queues), never + 1))
        for vessel, queue in self._first_queue.items():
            arriving[queue, self._in_by(self.placings.problem.vessels[vessel])] += 1
        sailings, homecomings = np.array(list(self._passages)).T
        queue_after = np.array([self._queue_after(queue) or queue for queue in range(len(self._queues))])
        position = self._home_by[homecomings]
        places = queue_after[self._queue_of_sailing[sailings]] * never + position % never
        leaving = totals(self._queue_of_sailing * never + self.trip_of_sailing, size)
        return (
            arriving[:, :never].ravel() + totals(places, size, position < never) @ passage - leaving @ sailing
        )

    def _in_by(self, vessel: Vessel) -> int:
        return bisect_left(self._opens, vessel.eta - TOLERANCE)

    def _queue_after(self, queue: int) -> int | None:
        pool, number = self._queues[queue]
        following = pool.queue_after(number)
        return None if following is None else queue + following - number

    def _possible_sailings(self) -> Iterator[tuple[int, int]]:
        for position, trip in enumerate(self.placings.trips):
            firsts = {self._first_queue[vessel.id] for vessel in self.placings.vessels_by_trip[trip.id]}
            for first in sorted(firsts):
                yield from ((position, first + number) for number in range(self._queues[first][0].queues))

    def _homecomings(self, trip: int, longest_delay: float) -> Iterator[tuple[int, int, float]]:
        """The trip, the position that it is back by, and the delay that this allows. The last is never."""
        ready = self.placings.earliest[self.placings.returns[trip]] + self.placings.problem.turnaround_hours
        first = bisect_left(self._opens, ready - TOLERANCE, lo=trip + 1)
        for position in range(first, self._never):
            if position == first or self._opens[position] > self._opens[position - 1]:
                yield trip, position, min(max(self._opens[position] - ready, 0.0), longest_delay)
                if self._opens[position] - ready >= longest_delay:
                    break
        yield trip, self._never, longest_delay

    def _possible_passages(self) -> Iterator[tuple[int, int]]:
        starts = np.searchsorted(self.trip_of_homecoming, np.arange(self._never + 1)).tolist()
        for (trip, queue), sailing in self._sailings.items():
            first, never = starts[trip], starts[trip + 1] - 1
            if self._queue_after(queue) is None:
                yield sailing, never
                continue
            surely_back = never > first and self._delay_allowed[never - 1] == self._delay_allowed[never]
            yield from ((sailing, homecoming) for homecoming in range(first, never + (not surely_back)))
