"""Splits a problem into clusters of trips, such that no order could go in two of them."""

from itertools import pairwise
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from replanner.model import Order, Problem, Trip


class Cluster(NamedTuple):
    trips: list[Trip]
    orders: list[Order]
    """The orders that these trips could carry, required ones first."""


def independent_clusters(problem: Problem) -> list[Cluster]:
    """The clusters, in the order of their first trips. An order that no trip may carry is in none."""
    allowed = {
        name: [trip.id for trip in trips]
        for name, order in problem.orders.items()
        if (trips := problem.trips_allowed(order))
    }
    linked = DisjointSet(problem.trips)
    for pair in {pair for names in allowed.values() for pair in pairwise(names)}:
        linked.merge(*pair)
    clusters: dict[str, Cluster] = {}
    for trip in problem.schedule:
        clusters.setdefault(linked[trip.id], Cluster([], [])).trips.append(trip)
    for name in sorted(allowed, key=lambda name: name not in problem.required_trips):
        clusters[linked[allowed[name][0]]].orders.append(problem.orders[name])
    return list(clusters.values())
