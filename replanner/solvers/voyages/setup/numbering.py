"""Gives a problem's places, orders, trips and vessels the numbers by which the kernels know them."""

from collections.abc import Iterable
from itertools import chain

import numpy as np

from replanner.model import Problem
from replanner.solvers.compiling.records import Indexes

PORT = 0


class Numbering:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.trips, self.vessels = problem.schedule, list(problem.vessels.values())
        self.holds = list(problem.products)
        ordered_for = (order.installation for order in problem.orders.values())
        self.installations = sorted(set(chain(ordered_for, *map(problem.stops_of, self.trips))))
        self.place: dict[str | None, int] = {name: n for n, name in enumerate([None, *self.installations])}
        self.orders = sorted(problem.orders.values(), key=lambda order: self.place[order.installation])
        self.order = {order.id: number for number, order in enumerate(self.orders)}
        self.trip = {trip.id: number for number, trip in enumerate(self.trips)}
        self.vessel = {vessel.id: number for number, vessel in enumerate(self.vessels)}
        self.itineraries = [problem.itineraries_of(trip) for trip in self.trips]
        self.stops = [[self.place[stop] for stop in problem.stops_of(trip)] for trip in self.trips]


def indexes(numbers: Iterable[int]) -> Indexes:
    return np.fromiter(numbers, dtype=np.int32)


def ranges(lengths: Iterable[int]) -> tuple[Indexes, Indexes]:
    """The first and the end of each of some lists, when they are laid end to end."""
    bounds = np.concatenate([[0], np.cumsum(indexes(lengths))]).astype(np.int32)
    return bounds[:-1], bounds[1:]
