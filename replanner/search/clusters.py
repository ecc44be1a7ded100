"""Splits a problem into groups of trips that share no order."""

from typing import NamedTuple

from replanner.allocation import trips_by_order
from replanner.problem import Order, Problem, Trip


class Group(NamedTuple):
    trips: list[Trip]
    orders: list[Order]
    """Required orders come first."""


def options_by_order(problem: Problem) -> dict[str, list[Trip]]:
    """The trips that may carry each order. An order with none is left out."""
    required = trips_by_order(problem.required)
    options = {
        name: [problem.trips[required[name]]] if name in required else problem.trips_for(order)
        for name, order in problem.orders.items()
    }
    return {name: trips for name, trips in options.items() if trips}


def independent_groups(problem: Problem, options: dict[str, list[Trip]]) -> list[Group]:
    members = {trip: [trip] for trip in problem.trips}
    for first, *others in options.values():
        joined = members[first.id]
        for trip in others:
            if (absorbed := members[trip.id]) is not joined:
                joined.extend(absorbed)
                members.update(dict.fromkeys(absorbed, joined))
    groups: dict[str, Group] = {}
    for trip in problem.schedule:
        groups.setdefault(members[trip.id][0], Group([], [])).trips.append(trip)
    required = trips_by_order(problem.required)
    for name in sorted(options, key=lambda name: name not in required):
        groups[members[options[name][0].id][0]].orders.append(problem.orders[name])
    return list(groups.values())
