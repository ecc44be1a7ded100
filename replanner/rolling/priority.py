"""Finds room for orders with priority, taking it from frozen trips only when nothing else will do."""

from collections.abc import Collection, Mapping
from typing import NamedTuple

from replanner.model import (
    Allocation,
    Assignment,
    Draft,
    Itinerary,
    Order,
    Problem,
    Voyage,
    trips_by_order,
)
from replanner.rolling.freeze import keep_frozen
from replanner.rolling.priority_places import Place, PlaceFinder, put
from replanner.rolling.sailing_options import at_full_speed, calling_for, in_other_orders


class Commitments(NamedTuple):
    required: Allocation
    """Pins, frozen trips, and the orders that have displaced something frozen."""
    suggested: Allocation
    """The same, with a place for every order with priority that can have one. The search may do better."""
    on_time: frozenset[str] = frozenset()
    """The orders with priority that are on time as suggested."""

    def hurrying(self, orders: Collection[str], current: Allocation, *, keeps_cargo: bool) -> Allocation:
        """`current`, in which the trips that are suggested for these orders first sail as suggested."""
        changed = dict(current)
        for trip, own in self.suggested.items():
            if trip in current and own.itinerary and any(order in orders for order in own.orders):
                itinerary = _followed_by(own.itinerary, current[trip])
                changed[trip] = current[trip]._replace(itinerary=itinerary) if keeps_cargo else own
        return changed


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
        self._required_trip = trips_by_order(frozen) | trips_by_order(pinned)
        self._places = PlaceFinder(problem, current)

    def place(self, order: Order) -> None:
        beside_frozen = self._places.best(self._with_freeze, order)
        over_frozen = (
            self._places.best(self._without_freeze, order)
            if beside_frozen is None or beside_frozen.lateness.late
            else None
        )
        displaces = over_frozen is not None and (
            beside_frozen is None or over_frozen.lateness < beside_frozen.lateness
        )
        if (place := over_frozen if displaces else beside_frozen) is None:
            return
        if not place.lateness.late:
            self._places.on_time.add(order.id)
        if displaces:
            put(self._without_freeze, order, place)
            self._required_trip[order.id] = place.trip.id
            self._keep_frozen_again()
        else:
            put(self._with_freeze, order, place)
            self._put_without_freeze(order, place)

    def commitments(self) -> Commitments:
        suggested, required = self._with_freeze.assignments(), {}
        for trip, (vessel, orders, itinerary) in suggested.items():
            orders_required = tuple(order for order in orders if self._required_trip.get(order) == trip)
            if orders_required or trip in self._pinned:
                required[trip] = Assignment(vessel, orders_required, itinerary)
        return Commitments(required, suggested, frozenset(self._places.on_time))

    def _put_without_freeze(self, order: Order, place: Place) -> None:
        """Each of the vessel's voyages must be back no later than it is with its frozen cargo."""
        draft, problem = self._without_freeze, self._problem
        if not problem.plans_voyages:
            put(draft, order, place)
            return
        placed = {*draft.trip_of, order.id}
        for whole in (own for own in self._with_freeze.voyages.values() if own.vessel is place.vessel):
            cargo = [own for own in whole.cargo.values() if own.id in placed]
            if cargo or whole.trip.id in draft.voyages:
                parts = problem, whole.trip, whole.vessel, cargo, whole.itinerary
                as_planned = Voyage(problem, whole.trip, cargo, whole.vessel, whole.itinerary)
                options = at_full_speed(calling_for(*parts), whole.starts), as_planned
                draft.replace([min(options, key=lambda own: own.times().returns)])

    def _keep_frozen_again(self) -> None:
        """Frozen cargo that would make an order with priority late comes off, the least worth first."""
        problem = self._problem
        held = keep_frozen(problem, self._without_freeze.assignments(), self._frozen, self._current)
        draft = self._with_freeze = Draft(problem, held)
        for trip in list(draft.voyages):
            if self._places.keeps_priority_on_time(voyage := draft.voyages[trip]):
                continue
            placed = self._without_freeze.trip_of
            others = [order for order in voyage.cargo.values() if order.id not in placed]
            others.sort(key=lambda order: -problem.placing_penalty(order, None))
            if problem.plans_voyages:
                self._resail(voyage, others)
                continue
            for order in others:
                draft.unload(order)
            for order in others:
                if draft.try_load(order, trip) and not self._places.keeps_priority_on_time(voyage):
                    draft.unload(order)

    def _resail(self, voyage: Voyage, others: list[Order]) -> None:
        """A frozen trip first hurries, then changes the order of its stops, and only then sheds `others`."""
        draft, ahead = self._with_freeze, self._without_freeze.voyages[voyage.trip.id]

        def sails(option: Voyage) -> bool:
            voyages = draft.fitted(at_full_speed(option))
            if is_good := bool(voyages and all(map(self._places.keeps_priority_on_time, voyages))):
                draft.replace(voyages or [])
            return is_good

        if sails(voyage) or any(map(sails, in_other_orders(voyage))):
            return
        cargo = list(ahead.cargo.values())
        first = calling_for(self._problem, voyage.trip, voyage.vessel, cargo, ahead.itinerary)
        itinerary = _followed_by(first.itinerary, voyage.assignment)
        if sails(first):
            for order in others:
                if sails(calling_for(self._problem, voyage.trip, voyage.vessel, [*cargo, order], itinerary)):
                    cargo.append(order)


def _followed_by(first: Itinerary, planned: Assignment) -> Itinerary:
    """`first`, and then the planned stops that it lacks, at the speed of its leg home."""
    rest = tuple(stop for stop in (planned.itinerary or first).stops if stop not in first.stops)
    return Itinerary(first.stops + rest, first.knots + first.knots[-1:] * len(rest), (), first.wait_hours)
