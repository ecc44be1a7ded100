"""Splits a problem into groups of trips that share no order."""

from typing import NamedTuple

from replanner.linkage import leaders
from replanner.problem import Order, Problem, Trip


class Group(NamedTuple):
    trips: list[Trip]
    orders: list[Order]
    """Required orders come first."""


def independent_groups(problem: Problem) -> list[Group]:
    """An order that no trip may carry is in none of them."""
    allowed = {
        name: [trip.id for trip in trips]
        for name, order in problem.orders.items()
        if (trips := problem.trips_allowed(order))
    }
    leader = leaders([*([trip] for trip in problem.trips), *allowed.values()])
    groups: dict[str, Group] = {}
    for trip in problem.schedule:
        groups.setdefault(leader[trip.id], Group([], [])).trips.append(trip)
    for name in sorted(allowed, key=lambda name: name not in problem.required_trips):
        groups[leader[allowed[name][0]]].orders.append(problem.orders[name])
    return list(groups.values())
