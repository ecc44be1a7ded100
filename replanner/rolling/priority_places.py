"""Finds the best place in a draft for an order with priority, with no cargo coming off."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from replanner.model import (
    TOLERANCE,
    Allocation,
    Draft,
    Order,
    Problem,
    Trip,
    Vessel,
    Voyage,
    is_late,
    trips_by_order,
)
from replanner.rolling.sailing_options import at_full_speed


class _Lateness(NamedTuple):
    late: bool
    opens: float
    """When the trip opens, if the order is late on it; else 0, since any trip that is in time will do."""


class Place(NamedTuple):
    lateness: _Lateness
    trip: Trip
    vessel: Vessel
    voyages: list[Voyage] | None = None
    """Where voyages are planned: the trip's with the order aboard, and any that start later for it."""


class PlaceFinder:
    def __init__(self, problem: Problem, current: Allocation) -> None:
        self._problem, self._current, self._current_trip = problem, current, trips_by_order(current)
        self.on_time: set[str] = set()
        """The orders with priority that have been placed on time, and must stay so."""

    def best(self, draft: Draft, order: Order) -> Place | None:
        """On time, on its current trip if it can be; or else late, on the earliest."""
        best = None
        for trip in self._trips_by_preference(draft, order):
            if best and trip.opens > max(best.lateness.opens, order.due):
                continue
            for place in self._places(draft, order, trip):
                if not place.lateness.late:
                    return place
                if best is None or place.lateness < best.lateness:
                    best = place
        return best

    def _trips_by_preference(self, draft: Draft, order: Order) -> list[Trip]:
        """Where sailing is paid for, a trip that sails anyway comes before an idle one."""
        problem, current_trip = self._problem, self._current_trip.get(order.id)
        if trip := draft.trip_of.get(order.id):
            return [problem.trips[trip]]
        if order.quantity > problem.largest_holds[order.product] + TOLERANCE:
            return []

        def is_idle(trip: Trip) -> bool:
            return problem.plans_voyages and trip.id not in self._current and trip.id not in draft.voyages

        return sorted(problem.trips_for(order), key=lambda trip: (trip.id != current_trip, is_idle(trip)))

    def _places(self, draft: Draft, order: Order, trip: Trip) -> Iterator[Place]:
        if order.id in draft.trip_of:
            yield _place(draft, order, trip)
            if self._problem.plans_voyages:
                yield from self._allowed(order, [draft.fitted(at_full_speed(draft.voyages[trip.id]))])
        elif trip.id in draft.voyages:
            yield from self._tried(draft, order, trip, draft.vessel_of[trip.id])
        else:
            for vessel in _free_vessels_by_preference(draft, trip, self._current):
                yield from (found := self._tried(draft, order, trip, vessel))
                # Where speeds and starts vary, another vessel may be in time though this one is not.
                if found and not self._problem.plans_voyages:
                    break

    def _tried(self, draft: Draft, order: Order, trip: Trip, vessel: Vessel) -> list[Place]:
        if self._problem.plans_voyages:
            voyage = draft.voyages.get(trip.id) or Voyage(self._problem, trip, vessel=vessel)
            loadings = sorted(draft.loadings(order, voyage), key=lambda loading: loading.cost)
            return self._allowed(order, (loading.voyages for loading in loadings))
        if is_idle := trip.id not in draft.voyages:
            draft.assign(trip, vessel)
        found = []
        if draft.try_load(order, trip.id):
            if self.keeps_priority_on_time(draft.voyages[trip.id]):
                found.append(_place(draft, order, trip))
            draft.unload(order)
        if is_idle:
            draft.withdraw(trip)
        return found

    def _allowed(self, order: Order, options: Iterable[list[Voyage] | None]) -> list[Place]:
        """Those ways to carry the order that make no earlier order with priority late."""
        return [
            Place(_lateness(voyages[0], order), voyages[0].trip, voyages[0].vessel, voyages)
            for voyages in options
            if voyages and all(map(self.keeps_priority_on_time, voyages))
        ]

    def keeps_priority_on_time(self, voyage: Voyage) -> bool:
        return self.on_time.isdisjoint(order.id for order in voyage.late_cargo())


def _free_vessels_by_preference(draft: Draft, trip: Trip, current: Allocation) -> list[Vessel]:
    """The vessels free for a trip: its own first, then those that the current plan needs least."""
    own = current[trip.id].vessel if trip.id in current else None
    trip_counts = Counter(assignment.vessel for assignment in current.values())
    return sorted(draft.free_vessels(trip), key=lambda vessel: (vessel.id != own, trip_counts[vessel.id]))


def _lateness(voyage: Voyage, order: Order) -> _Lateness:
    late = is_late(order, voyage.delivery_of(order))
    return _Lateness(late, voyage.trip.opens if late else 0.0)


def _place(draft: Draft, order: Order, trip: Trip) -> Place:
    return Place(_lateness(draft.voyages[trip.id], order), trip, draft.vessel_of[trip.id])


def put(draft: Draft, order: Order, place: Place) -> None:
    if place.voyages:
        draft.replace(place.voyages)
    if place.trip.id not in draft.voyages:
        draft.assign(place.trip, place.vessel)
    if order.id not in draft.trip_of:
        draft.load(order, place.trip.id)
