"""With the vessels chosen, a problem falls into parts that do not affect each other: usually its routes."""

from dataclasses import replace
from typing import NamedTuple

from replanner.allocation import Allocation, Assignment
from replanner.linkage import leaders
from replanner.problem import Order, Problem


class Part(NamedTuple):
    """The sailing trips of routes that share installations, and those installations' orders."""

    trips: list[str]
    orders: list[Order]
    following: list[str]
    """The trips of other parts that its vessels must be back for."""

    def alone(self, problem: Problem, allocation: Allocation) -> tuple[Problem, dict[str, Assignment]]:
        """The part as a problem of its own, with its share of `allocation`. Following trips sail empty."""
        empty = {trip: Assignment(allocation[trip].vessel) for trip in self.following}
        share = {trip: allocation[trip] for trip in self.trips} | empty
        trips = {trip.id: trip for trip in problem.schedule if trip.id in share}
        required = {trip: problem.required[trip] for trip in self.trips if trip in problem.required}
        own = replace(
            problem,
            routes={trip.route: problem.routes[trip.route] for trip in trips.values()},
            trips=trips,
            vessels={vessel: problem.vessels[vessel] for vessel, _ in share.values()},
            orders={order.id: order for order in self.orders},
            required=required | empty,
        )
        return own, share


def parts_of(problem: Problem, allocation: Allocation) -> list[Part]:
    sailing = [trip for trip in problem.schedule if trip.id in allocation]
    leader = leaders(problem.routes[trip.route].stops for trip in sailing)
    parts = {name: Part([], [], []) for name in leader.values()}
    last_part: dict[str, Part] = {}
    for trip in sailing:
        part, vessel = parts[leader[problem.routes[trip.route].stops[0]]], allocation[trip.id].vessel
        part.trips.append(trip.id)
        if last_part.get(vessel, part) is not part:
            last_part[vessel].following.append(trip.id)
        last_part[vessel] = part
    for order in problem.orders.values():
        if order.installation in leader:
            parts[leader[order.installation]].orders.append(order)
    return [part for part in parts.values() if part.orders]
