"""The ways in which vessels can flow through the schedule.

Vessels wait in their pool's queues. A *departure* takes one from a queue for a trip. A trip has a *return*
for each later window that it may or may not be back for. An *arc* joins a departure to a return, where the
vessel queues again. Time is counted in positions in the schedule, so tied windows have an order.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from replanner.model import TOLERANCE, Allocation, Vessel
from replanner.solvers.milp.highs import Flags, Floats
from replanner.solvers.milp.placings import Placings

MOST_QUEUES = 2
"""A limit of up to this many trips is kept by a queue for each; a higher one, by counting trips."""


class Pool(NamedTuple):
    """Vessels that differ only in their ETA, or in room that no trip could fill."""

    vessels: list[Vessel]
    capacity: tuple[float, ...]
    """Units, by product."""
    max_trips: int | None
    sailing_penalties: tuple[float, ...]
    """The surcharge for sailing, by trip."""

    @property
    def queues(self) -> int:
        """How many queues its vessels wait in: one for each trip that they may sail, or one for all."""
        return self.max_trips if self.max_trips is not None and self.max_trips <= MOST_QUEUES else 1


def _pools_of(placings: Placings, most_aboard: Floats) -> list[Pool]:
    """Groups the vessels that no plan can tell apart, so that a search never tries them in every order."""
    problem = placings.problem
    useful = np.max(most_aboard.reshape(len(placings.trips), -1), axis=0)
    required = {assignment.vessel for assignment in problem.required.values()}
    pools: dict[object, Pool] = {}
    for vessel in problem.vessels.values():
        if vessel.max_trips == 0:
            continue
        capacity = tuple(np.minimum([vessel.capacity.get(name, 0) for name in problem.products], useful))
        penalties = tuple(problem.sailing_penalty(trip.id, vessel.id) for trip in placings.trips)
        alone = vessel.id in required or (vessel.max_trips or 0) > MOST_QUEUES
        key = vessel.id if alone else (capacity, vessel.max_trips, penalties)
        pools.setdefault(key, Pool([], capacity, vessel.max_trips, penalties)).vessels.append(vessel)
    return list(pools.values())


class FlowValues(NamedTuple):
    departure: Floats
    back: Floats
    """By return: whether the vessel is back by then, so 1 from the one that it makes onwards."""
    arc: Floats


class FlowNetwork:
    def __init__(self, placings: Placings, most_aboard: Floats, longest_return_delay: Floats) -> None:
        """`most_aboard` is, by hold, a load that no plan exceeds."""
        pools = _pools_of(placings, most_aboard)
        self._placings = placings
        self._opens = [trip.opens for trip in placings.trips]
        self.never = len(self._opens)
        """The position after the last."""
        self.pool_of_queue: list[Pool] = []
        self.first_queue: dict[str, int] = {}
        self.next_queue: list[int] = []
        """By queue: where a vessel waits once back from a trip."""
        for pool in pools:
            first, last = len(self.pool_of_queue), len(self.pool_of_queue) + pool.queues - 1
            self.first_queue |= {vessel.id: first for vessel in pool.vessels}
            self.pool_of_queue += [pool] * pool.queues
            self.next_queue += [*range(first + 1, last + 1), last]
        vessels = [vessel for pool in pools for vessel in pool.vessels]
        self.ready_by = {vessel.id: bisect_left(self._opens, vessel.eta - TOLERANCE) for vessel in vessels}

        self._departures = {departure: index for index, departure in enumerate(self._possible_departures())}
        self.trip_of_departure, self.queue_of_departure = np.array(list(self._departures)).T
        returns = np.array(list(self._possible_returns(longest_return_delay)))
        self.trip_of_return, self.back_by = returns[:, :2].T.astype(np.intp)
        self.delay_allowed = returns[:, 2]
        self._arcs = {arc: index for index, arc in enumerate(self._possible_arcs())}
        self.departure_of_arc, self.return_of_arc = np.array(list(self._arcs)).T

    def flow(self, allocation: Allocation) -> FlowValues:
        """A feasible allocation's flow, with each return as late as it may be."""
        flow = FlowValues(*(np.zeros(len(each)) for each in (self._departures, self.back_by, self._arcs)))
        positions: dict[str, list[int]] = {}
        for position, trip in enumerate(self._placings.trips):
            if trip.id in allocation:
                positions.setdefault(allocation[trip.id].vessel, []).append(position)
        for vessel, own_trips in positions.items():
            queue = self.first_queue[vessel]
            for position, following in pairwise([*own_trips, self.never]):
                departure = self._departures[position, queue]
                own = np.flatnonzero(self.trip_of_return == position)
                in_time = own[self.back_by[own] <= following]
                made = max(option for option in in_time if (departure, option) in self._arcs)
                flow.departure[departure] = flow.arc[self._arcs[departure, made]] = 1
                flow.back[own[own >= made]] = 1
                queue = self.next_queue[queue]
        return flow

    def vessels(self, departure: Floats, back: Floats) -> dict[str, str]:
        """By trip: the vessel that has waited longest in the queue that its departure draws on."""
        queue_of, free_from = dict(self.first_queue), dict(self.ready_by)
        vessels = {}
        for index in np.flatnonzero(departure > 0.999):
            position, queue = self.trip_of_departure[index], self.queue_of_departure[index]
            pool = [vessel.id for vessel in self.pool_of_queue[queue].vessels]
            # In a relaxation the queue may hold only parts of vessels; then any free one of the pool serves.
            *_, vessel = min((free_from[v] > position, queue_of[v] != queue, free_from[v], v) for v in pool)
            vessels[self._placings.trips[position].id] = vessel
            queue_of[vessel] = self.next_queue[queue_of[vessel]]
            free_from[vessel] = self.back_by[(self.trip_of_return == position) & (back > 0.5)].min()
        return vessels

    def of_other_pools(self, allocation: Allocation) -> Flags:
        """By departure: whether its vessel is unlike the one that `allocation` gives its trip, if any."""
        pools = {trip: self.pool_of_queue[self.first_queue[own.vessel]] for trip, own in allocation.items()}
        trips = self._placings.trips
        return np.array([pools.get(trips[t].id) is not self.pool_of_queue[q] for t, q in self._departures])

    def _possible_departures(self) -> Iterator[tuple[int, int]]:
        for position, trip in enumerate(self._placings.trips):
            firsts = {self.first_queue[vessel.id] for vessel in self._placings.vessels_by_trip[trip.id]}
            for first in sorted(firsts):
                yield from ((position, first + number) for number in range(self.pool_of_queue[first].queues))

    def _possible_returns(self, longest_delays: Floats) -> Iterator[tuple[int, int, float]]:
        """Each return: its trip, the position it is back by, and the delay allowed. The last is `never`."""
        placings, opens = self._placings, self._opens
        for trip, longest in enumerate(longest_delays):
            ready = placings.earliest[placings.returns[trip]] + placings.problem.turnaround_hours
            first = bisect_left(opens, ready - TOLERANCE, lo=trip + 1)
            for position in range(first, self.never):
                if position == first or opens[position] > opens[position - 1]:
                    yield trip, position, min(max(opens[position] - ready, 0.0), longest)
                    if opens[position] - ready >= longest:
                        break
            yield trip, self.never, longest

    def _possible_arcs(self) -> Iterator[tuple[int, int]]:
        starts = np.searchsorted(self.trip_of_return, np.arange(self.never + 1)).tolist()
        for (trip, queue), departure in self._departures.items():
            first, never = starts[trip], starts[trip + 1] - 1
            pool = self.pool_of_queue[queue]
            if pool.queues == pool.max_trips and self.next_queue[queue] == queue:
                yield departure, never  # It is the vessel's last trip.
            else:
                surely_back = never > first and self.delay_allowed[never - 1] == self.delay_allowed[never]
                yield from ((departure, option) for option in range(first, never + (not surely_back)))
