"""Picks the few trips on which an order is most likely to find a place, by sums alone."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import islice
from typing import NamedTuple

from replanner.model import TOLERANCE, Order, Trip, Vessel, Voyage
from replanner.reports.explanations.indexed_draft import IndexedDraft
from replanner.reports.explanations.variants import unpinned


class _Room(NamedTuple):
    """How many more units of a product a trip could take, by each limit."""

    hold: float
    berth: float
    time: float
    """A guess, from the hours that its vessel has to spare at full speed."""

    def limits(self, order: Order) -> int:
        return sum(order.quantity > units + TOLERANCE for units in self)


class Shortlist:
    def __init__(self, draft: IndexedDraft) -> None:
        self._draft, self._problem = draft, draft.problem
        self._rooms: dict[tuple[str, bool], dict[str, _Room]] = {}
        self._roomiest: dict[tuple[str, bool], list[Trip]] = {}
        self._calling: dict[str, list[Trip]] = defaultdict(list)
        for voyage in draft.voyages.values():
            for stop in voyage.handling_hours:
                self._calling[stop].append(voyage.trip)
        self._spare_hours = {trip: self._hours_to_spare(voyage) for trip, voyage in draft.voyages.items()}
        self._pinned = [(trip, unpinned(trip)) for trip in self._problem.schedule if trip.stops_pinned]
        idle = (trip for trip in self._problem.schedule if trip.id not in draft.voyages)
        self._in_port = {trip.id: self._vessels_in_port(trip) for trip in idle}

    def trips(self, order: Order, count: int, is_wanted: Callable[[Trip], bool]) -> list[Trip]:
        """Up to `count` that may carry the order, and at least one if any may. They are in sailing order."""
        problem, rooms = self._problem, self._room(order)

        def some(trips: Iterable[Trip]) -> Iterable[Trip]:
            return islice(
                (trip for trip in trips if problem.may_carry(trip, order) and is_wanted(trip)), count
            )

        def promise(trip: Trip, is_calling: bool = True) -> tuple[int, bool, float, float]:
            room = rooms[trip.id]
            return room.limits(order), not is_calling, -room.time, trip.opens

        calling = sorted(self._calling[order.installation], key=promise)
        found = {trip.id: promise(trip) for trip in some(calling)}
        for trip in some(self._roomiest[order.product, order.backload]):
            found.setdefault(trip.id, promise(trip, is_calling=False))
        best = sorted(found, key=found.__getitem__)[:count]
        return sorted(map(problem.trips.__getitem__, best), key=lambda trip: trip.opens)

    def pinned_away(self, order: Order) -> list[Trip]:
        """The trips that could carry the order but for their pinned stops."""
        may_carry = self._problem.may_carry
        return [trip for trip, free in self._pinned if may_carry(free, order) and not may_carry(trip, order)]

    def vessels(self, trip: Trip) -> list[Vessel]:
        """Those in port for an idle trip, the one with most time first, and then the cheapest."""
        return self._in_port.get(trip.id, [])

    def _hours_to_spare(self, voyage: Voyage) -> float:
        if (due_back := self._draft.due_back(voyage.trip, voyage.vessel)) == math.inf:
            return due_back
        return due_back - self._draft.timed(voyage, hurried=True).times().returns

    def _vessels_in_port(self, trip: Trip) -> list[Vessel]:
        draft, problem = self._draft, self._problem

        def rank(vessel: Vessel) -> tuple[float, float, float]:
            price = problem.sailing_penalty(trip.id, vessel.id)
            return -draft.due_back(trip, vessel), price, sum(problem.hourly_costs(vessel))

        in_port = (vessel for vessel in problem.vessels.values() if draft.is_in_port_for(trip, vessel))
        return sorted(in_port, key=rank)

    def _room(self, order: Order) -> dict[str, _Room]:
        """By trip, for the order's product."""
        if (key := (order.product, order.backload)) not in self._rooms:
            rooms = self._rooms[key] = {trip.id: self._room_on(trip, *key) for trip in self._problem.schedule}
            self._roomiest[key] = sorted(self._problem.schedule, key=lambda trip: -min(rooms[trip.id]))
        return self._rooms[key]

    def _room_on(self, trip: Trip, name: str, backload: bool) -> _Room:
        voyage, product = self._draft.voyages.get(trip.id), self._problem.products[name]
        vessels = [voyage.vessel] if voyage else self._in_port[trip.id]
        hold = max((vessel.capacity.get(name, 0.0) for vessel in vessels), default=-math.inf)
        cargo = voyage.cargo.values() if voyage else ()
        aboard = sum(each.quantity for each in cargo if (each.product, each.backload) == (name, backload))
        in_port = 0.0 if backload else product.port_hours_per_unit
        in_all = in_port + product.offshore_hours_per_unit
        berth = trip.berth_hours / in_port - aboard if in_port else math.inf
        time = self._spare_hours.get(trip.id, math.inf) / in_all if in_all else math.inf
        return _Room(hold - aboard, berth, time)
