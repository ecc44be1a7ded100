"""A plan as a draft on which trying an order takes no longer in a large plan than in a small one."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from replanner.model import TOLERANCE, Draft, Order, Plan, Problem, Trip, Vessel, Voyage, with_only
from replanner.model.voyage import Bookings


class IndexedDraft(Draft):
    """It keeps each installation's work periods at hand, so change it only by `replace` and `withdraw`."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self._periods: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
        """By installation and trip."""
        super().__init__(problem, plan.allocation)

    def copy(self) -> Draft:
        """A plain one."""
        return Draft(self.problem, {trip: voyage.assignment for trip, voyage in self.voyages.items()})

    def replace(self, voyages: list[Voyage]) -> None:
        for voyage in voyages if self.problem.has_queues else ():
            self._release(voyage.trip.id)
            for stop, period in voyage.work_periods().items():
                self._periods[stop][voyage.trip.id] = period
        super().replace(voyages)

    def withdraw(self, trip: Trip) -> None:
        self._release(trip.id)
        super().withdraw(trip)

    def is_in_port_for(self, trip: Trip, vessel: Vessel) -> bool:
        """Whether the vessel could start loading an idle trip, whatever it must do afterwards."""
        if vessel.max_trips is not None and len(self._trips_by_vessel[vessel.id]) >= vessel.max_trips:
            return False
        turnaround = self.problem.turnaround_hours if self.neighbours(trip, vessel)[0] else 0.0
        return self.free_since(trip, vessel) + turnaround <= trip.last_start + TOLERANCE

    def due_back(self, trip: Trip, vessel: Vessel) -> float:
        """The first hour that might limit the vessel's return from the trip. Infinite if none does."""
        _, following = self.neighbours(trip, vessel)
        return min(following.opens if following else math.inf, vessel.latest_return(trip), vessel.hired_until)

    @contextmanager
    def without(self, order: Order) -> Iterator[float | None]:
        """Takes a planned order off for a while, and gives what that takes off its voyage's objective.

        That is None if the voyage, being quicker, would then have to queue for longer than it can.
        """
        before = self.voyages[self.trip_of[order.id]]
        trip, lighter = before.trip, before.sailed_as(before.itinerary)
        lighter.remove(order)
        if not lighter.cargo and trip.id not in self.problem.required:
            self.withdraw(trip)
            saving: float | None = before.objective()
        else:
            fitted = self._fitted_alone(self._passing(lighter, order.installation)) or self._fitted_alone(
                lighter
            )
            self.replace([fitted or lighter])
            saving = before.objective() - fitted.objective() if fitted else None
        try:
            yield saving
        finally:
            self.replace([before])

    def bookings(self, voyage: Voyage) -> Bookings:
        return self._bookings(voyage, ())

    def _passing(self, voyage: Voyage, stop: str) -> Voyage:
        wanted = {order.installation for order in voyage.cargo.values()}
        if stop in wanted or self.problem.itineraries_of(voyage.trip) == "fixed":
            return voyage
        return voyage.sailed_as(with_only(voyage.itinerary, voyage.handling_hours.keys() - {stop}))

    def _fitted_alone(self, voyage: Voyage) -> Voyage | None:
        chain = self.fitted(voyage)
        return chain[0] if chain and len(chain) == 1 else None

    def _release(self, trip: str) -> None:
        for stop in self.voyages[trip].handling_hours if trip in self.voyages else ():
            self._periods[stop].pop(trip, None)

    def _bookings(self, voyage: Voyage, ignoring: Collection[str]) -> Bookings:
        bookings, own = {}, voyage.trip.id
        for stop in voyage.handling_hours if self.problem.has_queues else ():
            others = [at for trip, at in self._periods[stop].items() if trip != own and trip not in ignoring]
            if periods := sorted([*others, *self.problem.installation(stop).occupied]):
                bookings[stop] = periods
        return bookings
