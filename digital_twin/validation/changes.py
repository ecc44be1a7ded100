"""Splits the difference between two allocations into parts, and finds the trips that a part can delay."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from scipy.cluster.hierarchy import DisjointSet

from replanner.model import Allocation, Assignment, Problem, Trip, Voyage
from replanner.model.voyage import overlap

_MEETING_HOURS = 6.0
"""Calls at one installation that are planned further apart than this seldom delay each other."""


def changed_trips(before: Allocation, after: Allocation) -> list[str]:
    def decisions(own: Assignment | None) -> object:
        return own and (own.vessel, set(own.orders), own.itinerary)

    differing = (trip for trip in {**before, **after} if before.get(trip) != after.get(trip))
    return [trip for trip in differing if decisions(before.get(trip)) != decisions(after.get(trip))]


def with_trips_of(source: Allocation, trips: Collection[str], rest: Allocation) -> dict[str, Assignment]:
    """`rest`, with these trips as they are in `source`."""
    kept = {trip: own for trip, own in rest.items() if trip not in trips}
    return kept | {trip: source[trip] for trip in trips if trip in source}


class _Sailed(NamedTuple):
    work_periods: Mapping[str, tuple[float, float]]
    returns: float


class Interference:
    """Which trips of one problem depend on each other. It remembers the times of each voyage that it sees."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._sailed: dict[tuple[str, Assignment], _Sailed] = {}

    def independent_changes(self, before: Allocation, after: Allocation) -> list[list[str]]:
        """The changed trips, in groups that can each be changed without the others.

        A group is held together by orders that move between its trips, by vessels whose trips differ or
        wait for each other, and by turns at an installation that pass from one trip to another.
        """
        changed = changed_trips(before, after)
        sailings = [
            {(trip, plan[trip].vessel) for trip in changed if trip in plan} for plan in (before, after)
        ]
        rescheduled = {vessel for _, vessel in sailings[0] ^ sailings[1]}
        rescheduled |= {vessel for trip, vessel in sailings[0] if self._problem.trips[trip].may_wait_hours}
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
        for pair in self._meeting(changed, changed, (before, after), 0.0) if self._problem.has_queues else ():
            linked.merge(*pair)
        groups: dict[str, list[str]] = {}
        for trip in changed:
            groups.setdefault(linked[trip], []).append(trip)
        return list(groups.values())

    def trips_affected(self, changed: Collection[str], *allocations: Allocation) -> list[str]:
        """The changed trips, those that may queue with them, and every trip of the vessels of all these."""
        problem, near = self._problem, set(changed)
        sailing = [problem.trips[trip] for trip in {trip: None for plan in allocations for trip in plan}]
        if problem.plans_voyages:
            others = [other.id for other in sailing if other.id not in near]
            near.update(other for _, other in self._meeting(changed, others, allocations, _MEETING_HOURS))
        for trip in map(problem.trips.__getitem__, changed):
            near.update(
                other.id
                for other in sailing
                if other.id not in near
                and (_may_share_berth(trip, other) or self._share_stop_at_sea(trip, other, allocations))
            )
        vessels = {plan[trip].vessel for plan in allocations for trip in near if trip in plan}
        return sorted({trip for plan in allocations for trip, own in plan.items() if own.vessel in vessels})

    def _meeting(
        self, trips: Iterable[str], others: Iterable[str], allocations: Collection[Allocation], hours: float
    ) -> Iterator[tuple[str, str]]:
        """Pairs that work at one installation within `hours` of each other, in any mix of the allocations."""
        calls = defaultdict(list)
        for other in others:
            for sailed in self._versions(other, allocations):
                for stop, period in sailed.work_periods.items():
                    calls[stop].append((other, period))
        for trip in trips:
            for sailed in self._versions(trip, allocations):
                for stop, (begins, ends) in sailed.work_periods.items():
                    wide = begins - hours, ends + hours
                    yield from ((trip, other) for other, period in calls[stop] if overlap(wide, period))

    def _share_stop_at_sea(self, trip: Trip, other: Trip, allocations: Collection[Allocation]) -> bool:
        """Only where voyages are not planned. Otherwise nearly any two trips would share a stop."""
        problem = self._problem
        if problem.plans_voyages or set(problem.stops_of(trip)).isdisjoint(problem.stops_of(other)):
            return False
        first, second = (trip, other) if trip.opens <= other.opens else (other, trip)
        return any(sailed.returns > second.opens for sailed in self._versions(first.id, allocations))

    def _versions(self, trip: str, allocations: Iterable[Allocation]) -> Iterator[_Sailed]:
        for assigned in dict.fromkeys(plan[trip] for plan in allocations if trip in plan):
            if (key := (trip, assigned)) not in self._sailed:
                voyage = Voyage.of(self._problem, trip, assigned)
                self._sailed[key] = _Sailed(voyage.work_periods(), voyage.times().returns)
            yield self._sailed[key]


def _may_share_berth(trip: Trip, other: Trip) -> bool:
    """A vessel that is late can hold the berth beyond its window: up to as long again is allowed for."""
    first, second = (trip, other) if trip.opens <= other.opens else (other, trip)
    return (
        trip.berth is not None
        and trip.berth == other.berth
        and second.opens < first.last_start + 2 * first.berth_hours
    )
