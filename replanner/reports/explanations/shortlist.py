"""Picks the few trips on which an order is most likely to find a place, by sums alone."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import islice

from replanner.model import TOLERANCE, Order, Trip, Vessel
from replanner.reports.explanations.indexed_draft import IndexedDraft
from replanner.reports.explanations.variants import unpinned


class Shortlist:
    def __init__(self, draft: IndexedDraft) -> None:
        self._draft, self._problem = draft, draft.problem
        self._in_port: dict[str, list[Vessel]] = {}
        self._rooms: dict[tuple[str, bool], dict[str, tuple[float, float]]] = {}
        self._ranked: dict[tuple[str, bool], list[Trip]] = {}
        self._calling: dict[str, list[Trip]] = defaultdict(list)
        self._due_back: dict[str, float] = {}
        for voyage in draft.voyages.values():
            self._due_back[voyage.trip.id] = draft.due_back(voyage.trip, voyage.vessel)
            for stop in voyage.handling_hours:
                self._calling[stop].append(voyage.trip)
        self._pinned = [(trip, unpinned(trip)) for trip in self._problem.schedule if trip.stops_pinned]
        for trip in self._problem.schedule:
            if trip.id not in draft.voyages:
                self._in_port[trip.id] = self._vessels_in_port(trip)

    def trips(self, order: Order, count: int, is_wanted: Callable[[Trip], bool]) -> list[Trip]:
        """Up to `count` that may carry the order, and at least one if any may. Those with room come first."""
        problem, rooms = self._problem, self._room(order)

        def some(trips: Iterable[Trip]) -> Iterable[Trip]:
            return (trip for trip in trips if problem.may_carry(trip, order) and is_wanted(trip))

        def promise(trip: Trip, is_calling: bool) -> tuple[int, bool, bool, float]:
            hold, berth = rooms[trip.id]
            limits = (order.quantity > hold + TOLERANCE) + (order.quantity > berth + TOLERANCE)
            return limits, not is_calling, self._due_back.get(trip.id, 0.0) < math.inf, trip.opens

        calling = sorted(self._calling[order.installation], key=lambda trip: promise(trip, True))
        found = {trip.id: promise(trip, True) for trip in islice(some(calling), count)}
        for trip in islice(some(self._ranked[order.product, order.backload]), count):
            found.setdefault(trip.id, promise(trip, False))
        best = sorted(found, key=found.__getitem__)[:count]
        return sorted(map(problem.trips.__getitem__, best), key=lambda trip: trip.opens)

    def has_room(self, order: Order, trip: Trip) -> bool:
        """In the hold and in the berth window. Time may still be short."""
        return order.quantity <= min(self._room(order)[trip.id]) + TOLERANCE

    def pinned_away(self, order: Order) -> list[Trip]:
        """The trips that could carry the order but for their pinned stops."""
        may_carry = self._problem.may_carry
        return [trip for trip, free in self._pinned if may_carry(free, order) and not may_carry(trip, order)]

    def vessels(self, trip: Trip) -> list[Vessel]:
        """Those in port for an idle trip, the one with most time first, and then the cheapest."""
        return self._in_port.get(trip.id, [])

    def _vessels_in_port(self, trip: Trip) -> list[Vessel]:
        draft, problem = self._draft, self._problem

        def rank(vessel: Vessel) -> tuple[float, float, float]:
            price = problem.sailing_penalty(trip.id, vessel.id)
            return -draft.due_back(trip, vessel), price, sum(problem.hourly_costs(vessel))

        return sorted(
            (each for each in problem.vessels.values() if draft.is_in_port_for(trip, each)), key=rank
        )

    def _room(self, order: Order) -> dict[str, tuple[float, float]]:
        """By trip, how much more of the order's product the hold takes, and the berth window."""
        if (key := (order.product, order.backload)) not in self._rooms:
            rooms = self._rooms[key] = {trip.id: self._room_on(trip, *key) for trip in self._problem.schedule}
            self._ranked[key] = sorted(self._problem.schedule, key=lambda trip: -min(rooms[trip.id]))
        return self._rooms[key]

    def _room_on(self, trip: Trip, product: str, backload: bool) -> tuple[float, float]:
        voyage, rate = self._draft.voyages.get(trip.id), self._problem.products[product].port_hours_per_unit
        vessels = [voyage.vessel] if voyage else self._in_port[trip.id]
        hold = max((vessel.capacity.get(product, 0.0) for vessel in vessels), default=-math.inf)
        if backload:
            cargo = voyage.cargo.values() if voyage else ()
            return hold - sum(
                each.quantity for each in cargo if each.backload and each.product == product
            ), math.inf
        loaded = voyage.outbound[product] if voyage else 0.0
        return hold - loaded, trip.berth_hours / rate - loaded if rate else math.inf
