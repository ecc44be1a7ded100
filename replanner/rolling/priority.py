"""Finds room for orders with priority, taking it from frozen trips only when nothing else will do."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from replanner.allocation import Allocation, Assignment, trips_by_order
from replanner.draft import Draft
from replanner.problem import Order, Problem, Trip, Vessel
from replanner.rolling.freeze import hold
from replanner.rolling.pins import least_missed
from replanner.voyage import Voyage


class Commitments(NamedTuple):
    required: Allocation
    """Pins, frozen trips, and the orders that have displaced something frozen."""
    suggested: Allocation
    """The same, with a place for every order with priority that can have one. The search may do better."""


class _Shortfall(NamedTuple):
    late: bool
    opens: float
    """Of the trip, if the order is late there. Being in time is as good on one trip as on another."""


class _Place(NamedTuple):
    shortfall: _Shortfall
    trip: Trip
    vessel: Vessel


def commitments(
    problem: Problem, pinned: Allocation, frozen: Allocation, current: Allocation, levels: Mapping[str, int]
) -> Commitments:
    held = hold(problem, pinned, frozen, current)
    if not levels:
        return Commitments(held, held)
    queue = _Queue(problem, pinned, frozen, current, held)
    kept = trips_by_order(held)
    # Among equals, an order that is already frozen is not displaced.
    for name in sorted(levels, key=lambda name: (-levels[name], name not in kept, problem.orders[name].due)):
        queue.admit(problem.orders[name])
    return queue.commitments()


class _Queue:
    """Two drafts grow side by side: `_claims` has pins and priorities, and `_held` the freeze as well."""

    def __init__(
        self, problem: Problem, pinned: Allocation, frozen: Allocation, current: Allocation, held: Allocation
    ) -> None:
        self._problem, self._pinned, self._frozen, self._current = problem, pinned, frozen, current
        self._claims = Draft(problem, pinned)
        self._held = Draft(problem, held)
        self._home = trips_by_order(current)
        self._firm = trips_by_order(frozen) | trips_by_order(pinned)
        self._on_time: set[str] = set()

    def admit(self, order: Order) -> None:
        polite = self._best_place(self._held, order)
        rude = self._best_place(self._claims, order) if polite is None or polite.shortfall.late else None
        displaces = rude is not None and (polite is None or rude.shortfall < polite.shortfall)
        if (place := rude if displaces else polite) is None:
            return
        if not place.shortfall.late:
            self._on_time.add(order.id)
        _put(self._claims, order, place)
        if displaces:
            self._firm[order.id] = place.trip.id
            self._hold_again()
        else:
            _put(self._held, order, place)

    def commitments(self) -> Commitments:
        suggested, required = self._held.assignments(), {}
        for trip, (vessel, orders) in suggested.items():
            firm = tuple(order for order in orders if self._firm.get(order) == trip)
            if firm or trip in self._pinned:
                required[trip] = Assignment(vessel, firm)
        return Commitments(required, suggested)

    def _best_place(self, draft: Draft, order: Order) -> _Place | None:
        if trip := draft.trip_of.get(order.id):
            return _place(draft, order, self._problem.trips[trip])
        home = self._home.get(order.id)
        return min(self._places(draft, order), key=lambda p: (p.shortfall, p.trip.id != home), default=None)

    def _places(self, draft: Draft, order: Order) -> Iterator[_Place]:
        for trip in self._problem.trips_for(order):
            if trip.id in draft.voyages:
                yield from self._tried(draft, order, trip)
                continue
            for vessel in least_missed(draft, trip, self._current):
                draft.assign(trip, vessel)
                found = self._tried(draft, order, trip)
                draft.withdraw(trip)
                yield from found
                if found:
                    break

    def _tried(self, draft: Draft, order: Order, trip: Trip) -> list[_Place]:
        if not draft.try_load(order, trip.id):
            return []
        found = [_place(draft, order, trip)] if self._keeps_promises(draft.voyages[trip.id]) else []
        draft.unload(order)
        return found

    def _keeps_promises(self, voyage: Voyage) -> bool:
        return self._on_time.isdisjoint(order.id for order in voyage.late_cargo())

    def _hold_again(self) -> None:
        """Frozen cargo that would make an order with priority late comes off, the least worth first."""
        problem = self._problem
        held = hold(problem, self._claims.assignments(), self._frozen, self._current)
        draft = self._held = Draft(problem, held)
        for trip, voyage in draft.voyages.items():
            if self._keeps_promises(voyage):
                continue
            others = [order for order in voyage.cargo.values() if order.id not in self._claims.trip_of]
            for order in others:
                draft.unload(order)
            for order in sorted(others, key=lambda order: -problem.placing_penalty(order, None)):
                if draft.try_load(order, trip) and not self._keeps_promises(voyage):
                    draft.unload(order)


def _place(draft: Draft, order: Order, trip: Trip) -> _Place:
    late = order in draft.voyages[trip.id].late_cargo()
    return _Place(_Shortfall(late, trip.opens if late else 0.0), trip, draft.vessel_of[trip.id])


def _put(draft: Draft, order: Order, place: _Place) -> None:
    if place.trip.id not in draft.voyages:
        draft.assign(place.trip, place.vessel)
    if order.id not in draft.trip_of:
        draft.load(order, place.trip.id)
