"""The quickest voyages that carry out pins: with only the pinned cargo, and at full speed."""

from collections.abc import Iterable, Mapping
from itertools import islice

from replanner.events import Pin
from replanner.model import TOLERANCE, Allocation, Draft, Problem, Trip, Vessel, Voyage
from replanner.rolling.sailing_options import at_full_speed, in_other_orders

TripPins = tuple[Pin, ...]
"""Pins of orders and of a vessel, all to one trip."""

_ORDERS_OF_STOPS_TRIED = 3
"""For each vessel, of those that fit. With nights or weather, the quickest depends on the speed."""


class PinnedVoyages:
    """Remembers each voyage, since the search for vessels asks for the same ones again and again."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._position = {trip.id: position for position, trip in enumerate(problem.schedule)}
        self._orders_of_stops: dict[TripPins, list[Voyage]] = {}
        self._quickest: dict[tuple[TripPins, str, float], Voyage] = {}

    def trip(self, pins: TripPins) -> Trip:
        return self._problem.trips[pins[0].trip]

    def quickest(self, pins: TripPins, vessel: Vessel, ready: float | None = None) -> Voyage:
        """It breaks a rule only if the vessel, once `ready`, cannot sail the trip with these pins."""
        key = pins, vessel.id, max(vessel.eta if ready is None else ready, self.trip(pins).first_start)
        if key not in self._quickest:
            options, tried = self._in_each_order(pins), 1 if self._problem.steady else _ORDERS_OF_STOPS_TRIED
            fitting = (
                own for own in options if not any(own.overloads(vessel, name) for name in own.outbound)
            )
            voyages = [
                at_full_speed(
                    Voyage(self._problem, own.trip, own.cargo.values(), vessel, own.itinerary), key[2]
                )
                for own in list(islice(fitting, tried)) or options[:1]
            ]
            self._quickest[key] = min(voyages, key=lambda own: (bool(own.broken_rule(vessel)), _back(own)))
        return self._quickest[key]

    def frees(self, voyage: Voyage) -> float:
        """The first hour at which its vessel's next trip can start."""
        return voyage.times().returns + self._problem.turnaround_hours - TOLERANCE

    def in_turn(self, trips: Iterable[TripPins], vessel: Vessel) -> list[Voyage] | None:
        """The vessel's voyages, each waiting for the one before if its window may. None if one cannot."""
        voyages: list[Voyage] = []
        for pins in sorted(trips, key=lambda pins: self._position[pins[0].trip]):
            ready = self.frees(voyages[-1]) + TOLERANCE if voyages else None
            voyage = self.quickest(pins, vessel, ready)
            if voyage.broken_rule(vessel) or (voyages and voyages[-1].misses(voyage.as_started)):
                return None
            voyages.append(voyage)
        return voyages

    def allocation(self, pins: Mapping[str, TripPins], vessel_of: Mapping[str, str]) -> Allocation:
        """The voyages of vessels that can sail them `in_turn`. They queue wherever there is time to."""
        problem, voyages = self._problem, dict[str, Voyage]()
        for vessel in dict.fromkeys(vessel_of.values()):
            own = (pins[trip] for trip in pins if vessel_of[trip] == vessel)
            voyages |= {each.trip.id: each for each in self.in_turn(own, problem.vessels[vessel]) or ()}
        allocation = {trip: voyages[trip].assignment for trip in pins}
        if not problem.has_queues:
            return allocation
        draft, to_come = Draft(problem, allocation), set(allocation)
        for trip in sorted(allocation, key=self._position.__getitem__):
            to_come.remove(trip)
            draft.replace(draft.fitted(draft.voyages[trip], to_come) or [])
        return draft.assignments()

    def _in_each_order(self, pins: TripPins) -> list[Voyage]:
        """With no vessel, the soonest back first."""
        if pins not in self._orders_of_stops:
            cargo = [self._problem.orders[pin.order] for pin in pins if pin.order]
            voyage = Voyage(self._problem, self.trip(pins), cargo)
            self._orders_of_stops[pins] = sorted([voyage, *in_other_orders(voyage)], key=_back)
        return self._orders_of_stops[pins]


def _back(voyage: Voyage) -> float:
    """Rounded, so that a round trip and its reverse tie."""
    return round(voyage.times().returns, 8)
