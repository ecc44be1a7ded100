"""Splits the difference between two allocations into parts, and finds the trips that a part can delay."""

from collections import defaultdict
from collections.abc import Collection
from itertools import pairwise

from scipy.cluster.hierarchy import DisjointSet

from replanner.model import Allocation, Assignment, Problem, Trip, Voyage


def changed_trips(before: Allocation, after: Allocation) -> list[str]:
    def decisions(own: Assignment | None) -> object:
        return own and (own.vessel, set(own.orders))

    differing = (trip for trip in {**before, **after} if before.get(trip) != after.get(trip))
    return [trip for trip in differing if decisions(before.get(trip)) != decisions(after.get(trip))]


def independent_changes(before: Allocation, after: Allocation) -> list[list[str]]:
    """The changed trips, in groups that can each be changed without the others.

    A group is held together by orders that move between its trips, and by vessels whose trips differ.
    """
    changed = changed_trips(before, after)
    sailings = [{(trip, plan[trip].vessel) for trip in changed if trip in plan} for plan in (before, after)]
    rescheduled = {vessel for _, vessel in sailings[0] ^ sailings[1]}
    sharing: dict[tuple[str, str], list[str]] = defaultdict(list)
    for trip in changed:
        for vessel, orders, _ in (plan[trip] for plan in (before, after) if trip in plan):
            if vessel in rescheduled:
                sharing["vessel", vessel].append(trip)
            for order in orders:
                sharing["order", order].append(trip)
    linked = DisjointSet(changed)
    for pair in {pair for trips in sharing.values() for pair in pairwise(trips)}:
        linked.merge(*pair)
    groups: dict[str, list[str]] = {}
    for trip in changed:
        groups.setdefault(linked[trip], []).append(trip)
    return list(groups.values())


def with_trips_of(source: Allocation, trips: Collection[str], rest: Allocation) -> dict[str, Assignment]:
    """`rest`, with these trips as they are in `source`."""
    kept = {trip: own for trip, own in rest.items() if trip not in trips}
    return kept | {trip: source[trip] for trip in trips if trip in source}


def trips_affected(problem: Problem, changed: Collection[str], *allocations: Allocation) -> list[str]:
    """The changed trips, those that may queue with them, and every trip of the vessels of all these."""
    sailing = [problem.trips[trip] for trip in {trip: None for plan in allocations for trip in plan}]
    near = set(changed)
    for trip in map(problem.trips.__getitem__, changed):
        stops = set(problem.routes[trip.route].stops)
        for other in sailing:
            shares_stop = not stops.isdisjoint(problem.routes[other.route].stops)
            if other.id in near or not (shares_stop or _may_share_berth(trip, other)):
                continue
            if _may_share_berth(trip, other) or _are_at_sea_together(problem, trip, other, allocations):
                near.add(other.id)
    vessels = {plan[trip].vessel for plan in allocations for trip in near if trip in plan}
    return sorted({trip for plan in allocations for trip, own in plan.items() if own.vessel in vessels})


def _may_share_berth(trip: Trip, other: Trip) -> bool:
    """A vessel that is late can hold the berth beyond its window: up to as long again is allowed for."""
    first, second = (trip, other) if trip.opens <= other.opens else (other, trip)
    return (
        trip.berth is not None
        and trip.berth == other.berth
        and second.opens < first.opens + 2 * first.berth_hours
    )


def _are_at_sea_together(
    problem: Problem, trip: Trip, other: Trip, allocations: Collection[Allocation]
) -> bool:
    first, second = (trip, other) if trip.opens <= other.opens else (other, trip)
    cargoes = (plan[first.id].orders for plan in allocations if first.id in plan)
    voyages = (Voyage(problem, first, map(problem.orders.__getitem__, orders)) for orders in cargoes)
    return any(voyage.times().returns > second.opens for voyage in voyages)
