"""Divides installations among routes by their positions, as a careful planner would with a chart."""

from collections.abc import Sequence
from itertools import combinations, pairwise

import numpy as np
from numpy.typing import NDArray

_NEIGHBOURS = 12
"""An installation may change routes with this many of the nearest."""
_LEAST_SAVING_MILES = 1e-6


def geographic_routes(points: NDArray[np.float64], sizes: Sequence[int]) -> list[list[int]]:
    """Routes of these sizes, each a list of indexes into `points`, which are miles east and north of port.

    They start as compact groups. Exchanging two stops, or reordering a route, then saves no more miles.
    """
    chart = _Chart(points)
    routes = [chart.in_good_order(group) for group in _groups(points, np.arange(len(points)), sizes)]
    route_of = {stop: number for number, route in enumerate(routes) for stop in route}
    pairs = [(stop, other) for stop in range(len(points)) for other in chart.nearest(stop)]
    is_improving = True
    while is_improving:
        is_improving = False
        for stop, other in pairs:
            own, others = route_of[stop], route_of[other]
            if own == others:
                continue
            new = chart.exchanged(routes[own], stop, other), chart.exchanged(routes[others], other, stop)
            saving = chart.miles(routes[own]) + chart.miles(routes[others]) - sum(map(chart.miles, new))
            if saving > _LEAST_SAVING_MILES:
                routes[own], routes[others] = map(chart.in_good_order, new)
                route_of[stop], route_of[other], is_improving = others, own, True
    return routes


def _groups(points: NDArray[np.float64], members: NDArray[np.intp], sizes: Sequence[int]) -> list[list[int]]:
    """Cuts the area across its longer side, again and again."""
    if len(sizes) == 1:
        return [members.tolist()]
    longer_side = np.ptp(points[members], axis=0).argmax()
    ordered, half = members[points[members, longer_side].argsort(kind="stable")], len(sizes) // 2
    cut = sum(sizes[:half])
    return _groups(points, ordered[:cut], sizes[:half]) + _groups(points, ordered[cut:], sizes[half:])


class _Chart:
    """A place is a complex number here, so that a distance is `abs`. The port has the last index."""

    def __init__(self, points: NDArray[np.float64]) -> None:
        self._array = points[:, 0] + 1j * points[:, 1]
        self._places: list[complex] = [*self._array.tolist(), 0j]

    def nearest(self, stop: int) -> list[int]:
        by_distance = np.abs(self._array - self._array[stop]).argsort(kind="stable")
        return [int(other) for other in by_distance[1 : _NEIGHBOURS + 1]]

    def miles(self, route: Sequence[int]) -> float:
        return sum(self._between(*leg) for leg in pairwise([-1, *route, -1]))

    def exchanged(self, route: Sequence[int], old: int, new: int) -> list[int]:
        """Without the `old` stop, and with the `new` one where it adds least."""
        rest = [stop for stop in route if stop != old]
        detours = [
            self._between(start, new) + self._between(new, end) - self._between(start, end)
            for start, end in pairwise([-1, *rest, -1])
        ]
        rest.insert(detours.index(min(detours)), new)
        return rest

    def in_good_order(self, route: list[int]) -> list[int]:
        """Moves single stops and reverses stretches, while that shortens the route."""
        miles = float("inf")
        while (shorter := self.miles(route)) < miles - _LEAST_SAVING_MILES:
            miles = shorter
            for stop in list(route):
                route = self.exchanged(route, stop, stop)
            tour = [-1, *route, -1]
            for first, last in combinations(range(1, len(route) + 1), 2):
                kept = self._between(tour[first - 1], tour[first]) + self._between(tour[last], tour[last + 1])
                new = self._between(tour[first - 1], tour[last]) + self._between(tour[first], tour[last + 1])
                if new < kept - _LEAST_SAVING_MILES:
                    tour[first : last + 1] = tour[last : first - 1 : -1]
            route = tour[1:-1]
        return route

    def _between(self, start: int, end: int) -> float:
        return abs(self._places[start] - self._places[end])
