"""Finds room for orders with priority, taking it from frozen trips only when nothing else will do."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from replanner.model import (
    Allocation,
    Assignment,
    Draft,
    Order,
    Problem,
    Trip,
    Vessel,
    Voyage,
    trips_by_order,
)
from replanner.rolling.freeze import keep_frozen


class Commitments(NamedTuple):
    required: Allocation
    """Pins, frozen trips, and the orders that have displaced something frozen."""
    suggested: Allocation
    """The same, with a place for every order with priority that can have one. The search may do better."""


class _Lateness(NamedTuple):
    late: bool
    opens: float
    """When the trip opens, if the order is late on it; else 0, since any trip that is in time will do."""


class _Place(NamedTuple):
    lateness: _Lateness
    trip: Trip
    vessel: Vessel


def commitments(
    problem: Problem, pinned: Allocation, frozen: Allocation, current: Allocation, levels: Mapping[str, int]
) -> Commitments:
    held = keep_frozen(problem, pinned, frozen, current)
    if not levels:
        return Commitments(held, held)
    placer = _PriorityPlacer(problem, pinned, frozen, current, held)
    kept = trips_by_order(held)
    # Among equals, an order that is already frozen is not displaced.
    for name in sorted(levels, key=lambda name: (-levels[name], name not in kept, problem.orders[name].due)):
        placer.place(problem.orders[name])
    return placer.commitments()


class _PriorityPlacer:
    """Places orders with priority in two drafts of the pins: one with the frozen trips, and one without."""

    def __init__(
        self, problem: Problem, pinned: Allocation, frozen: Allocation, current: Allocation, held: Allocation
    ) -> None:
        self._problem, self._pinned, self._frozen, self._current = problem, pinned, frozen, current
        self._without_freeze = Draft(problem, pinned)
        self._with_freeze = Draft(problem, held)
        self._current_trip = trips_by_order(current)
        self._required_trip = trips_by_order(frozen) | trips_by_order(pinned)
        self._on_time: set[str] = set()

    def place(self, order: Order) -> None:
        beside_frozen = self._best_place(self._with_freeze, order)
        over_frozen = (
            self._best_place(self._without_freeze, order)
            if beside_frozen is None or beside_frozen.lateness.late
            else None
        )
        displaces = over_frozen is not None and (
            beside_frozen is None or over_frozen.lateness < beside_frozen.lateness
        )
        if (place := over_frozen if displaces else beside_frozen) is None:
            return
        if not place.lateness.late:
            self._on_time.add(order.id)
        _put(self._without_freeze, order, place)
        if displaces:
            self._required_trip[order.id] = place.trip.id
            self._keep_frozen_again()
        else:
            _put(self._with_freeze, order, place)

    def commitments(self) -> Commitments:
        suggested, required = self._with_freeze.assignments(), {}
        for trip, (vessel, orders, _) in suggested.items():
            orders_required = tuple(order for order in orders if self._required_trip.get(order) == trip)
            if orders_required or trip in self._pinned:
                required[trip] = Assignment(vessel, orders_required)
        return Commitments(required, suggested)

    def _best_place(self, draft: Draft, order: Order) -> _Place | None:
        if trip := draft.trip_of.get(order.id):
            return _place(draft, order, self._problem.trips[trip])
        current_trip = self._current_trip.get(order.id)
        places = self._places(draft, order)
        return min(places, key=lambda place: (place.lateness, place.trip.id != current_trip), default=None)

    def _places(self, draft: Draft, order: Order) -> Iterator[_Place]:
        for trip in self._problem.trips_for(order):
            if trip.id in draft.voyages:
                yield from self._tried(draft, order, trip)
                continue
            for vessel in _free_vessels_by_preference(draft, trip, self._current):
                draft.assign(trip, vessel)
                found = self._tried(draft, order, trip)
                draft.withdraw(trip)
                yield from found
                if found:
                    break

    def _tried(self, draft: Draft, order: Order, trip: Trip) -> list[_Place]:
        if not draft.try_load(order, trip.id):
            return []
        found = [_place(draft, order, trip)] if self._keeps_priority_on_time(draft.voyages[trip.id]) else []
        draft.unload(order)
        return found

    def _keeps_priority_on_time(self, voyage: Voyage) -> bool:
        return self._on_time.isdisjoint(order.id for order in voyage.late_cargo())

    def _keep_frozen_again(self) -> None:
        """Frozen cargo that would make an order with priority late comes off, the least worth first."""
        problem = self._problem
        held = keep_frozen(problem, self._without_freeze.assignments(), self._frozen, self._current)
        draft = self._with_freeze = Draft(problem, held)
        for trip, voyage in draft.voyages.items():
            if self._keeps_priority_on_time(voyage):
                continue
            placed = self._without_freeze.trip_of
            others = [order for order in voyage.cargo.values() if order.id not in placed]
            for order in others:
                draft.unload(order)
            for order in sorted(others, key=lambda order: -problem.placing_penalty(order, None)):
                if draft.try_load(order, trip) and not self._keeps_priority_on_time(voyage):
                    draft.unload(order)


def _free_vessels_by_preference(draft: Draft, trip: Trip, current: Allocation) -> list[Vessel]:
    """The vessels free for a trip: its own first, then those that the current plan needs least."""
    own = current[trip.id].vessel if trip.id in current else None
    trip_counts = Counter(assignment.vessel for assignment in current.values())
    return sorted(draft.free_vessels(trip), key=lambda vessel: (vessel.id != own, trip_counts[vessel.id]))


def _place(draft: Draft, order: Order, trip: Trip) -> _Place:
    late = order in draft.voyages[trip.id].late_cargo()
    return _Place(_Lateness(late, trip.opens if late else 0.0), trip, draft.vessel_of[trip.id])


def _put(draft: Draft, order: Order, place: _Place) -> None:
    if place.trip.id not in draft.voyages:
        draft.assign(place.trip, place.vessel)
    if order.id not in draft.trip_of:
        draft.load(order, place.trip.id)
