"""The ways in which vessels can flow through the schedule.

Vessels wait in their pool's queues. A *sailing* takes one from a queue for a trip. A trip has a *homecoming*
for each later window that it may or may not be back for. A *passage* joins a sailing to a homecoming, where
the vessel queues again. Time is counted in positions in the schedule, so tied windows have an order.
"""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from replanner.allocation import Allocation
from replanner.models.highs import Flags, Floats
from replanner.models.placings import Placings
from replanner.models.pools import Pool
from replanner.problem import TOLERANCE


class Flow(NamedTuple):
    sailing: Floats
    home: Floats
    """By homecoming: whether the vessel is back by then, so 1 from the one that it makes onwards."""
    passage: Floats


class Network:
    def __init__(self, placings: Placings, pools: list[Pool], longest_return_delay: Floats) -> None:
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
        self.in_by = {
            v.id: bisect_left(self._opens, v.eta - TOLERANCE) for pool in pools for v in pool.vessels
        }

        self._sailings = {sailing: index for index, sailing in enumerate(self._possible_sailings())}
        self.trip_of_sailing, self.queue_of_sailing = np.array(list(self._sailings)).T
        homecomings = np.array(list(self._possible_homecomings(longest_return_delay)))
        self.trip_of_homecoming, self.home_by = homecomings[:, :2].T.astype(np.intp)
        self.delay_allowed = homecomings[:, 2]
        self._passages = {passage: index for index, passage in enumerate(self._possible_passages())}
        self.sailing_of_passage, self.homecoming_of_passage = np.array(list(self._passages)).T

    def flow(self, allocation: Allocation) -> Flow:
        """A feasible allocation's flow, with each homecoming as late as it may be."""
        flow = Flow(*(np.zeros(len(each)) for each in (self._sailings, self.home_by, self._passages)))
        positions: dict[str, list[int]] = {}
        for position, trip in enumerate(self._placings.trips):
            if trip.id in allocation:
                positions.setdefault(allocation[trip.id].vessel, []).append(position)
        for vessel, own_trips in positions.items():
            queue = self.first_queue[vessel]
            for position, following in pairwise([*own_trips, self.never]):
                sailing = self._sailings[position, queue]
                own = np.flatnonzero(self.trip_of_homecoming == position)
                in_time = own[self.home_by[own] <= following]
                made = max(option for option in in_time if (sailing, option) in self._passages)
                flow.sailing[sailing] = flow.passage[self._passages[sailing, made]] = 1
                flow.home[own[own >= made]] = 1
                queue = self.next_queue[queue]
        return flow

    def vessels(self, sailing: Floats, home: Floats) -> dict[str, str]:
        """By trip: the vessel that has waited longest in the queue that its sailing draws on."""
        queue_of, free_from = dict(self.first_queue), dict(self.in_by)
        vessels = {}
        for index in np.flatnonzero(sailing > 0.999):
            position, queue = self.trip_of_sailing[index], self.queue_of_sailing[index]
            pool = [vessel.id for vessel in self.pool_of_queue[queue].vessels]
            # In a relaxation the queue may hold only parts of vessels; then any free one of the pool serves.
            *_, vessel = min((free_from[v] > position, queue_of[v] != queue, free_from[v], v) for v in pool)
            vessels[self._placings.trips[position].id] = vessel
            queue_of[vessel] = self.next_queue[queue_of[vessel]]
            free_from[vessel] = self.home_by[(self.trip_of_homecoming == position) & (home > 0.5)].min()
        return vessels

    def of_other_pools(self, allocation: Allocation) -> Flags:
        """By sailing: whether its vessel is unlike the one that `allocation` gives its trip, if any."""
        pools = {
            trip: self.pool_of_queue[self.first_queue[vessel]] for trip, (vessel, _) in allocation.items()
        }
        trips = self._placings.trips
        return np.array([pools.get(trips[t].id) is not self.pool_of_queue[q] for t, q in self._sailings])

    def _possible_sailings(self) -> Iterator[tuple[int, int]]:
        for position, trip in enumerate(self._placings.trips):
            firsts = {self.first_queue[vessel.id] for vessel in self._placings.vessels_by_trip[trip.id]}
            for first in sorted(firsts):
                yield from ((position, first + number) for number in range(self.pool_of_queue[first].queues))

    def _possible_homecomings(self, longest_delays: Floats) -> Iterator[tuple[int, int, float]]:
        """A trip, the position that it is back by, and the delay that this allows. Its last is never."""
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

    def _possible_passages(self) -> Iterator[tuple[int, int]]:
        starts = np.searchsorted(self.trip_of_homecoming, np.arange(self.never + 1)).tolist()
        for (trip, queue), sailing in self._sailings.items():
            first, never = starts[trip], starts[trip + 1] - 1
            pool = self.pool_of_queue[queue]
            if pool.queues == pool.max_trips and self.next_queue[queue] == queue:
                yield sailing, never  # It is the vessel's last trip.
            else:
                surely_back = never > first and self.delay_allowed[never - 1] == self.delay_allowed[never]
                yield from ((sailing, homecoming) for homecoming in range(first, never + (not surely_back)))
