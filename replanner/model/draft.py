"""An allocation under construction, which stays feasible at every step."""

from bisect import insort
from collections.abc import Collection, Iterator
from copy import copy
from typing import NamedTuple

from replanner.model.allocation import Allocation, Assignment, Itinerary
from replanner.model.entities import TOLERANCE, Order, Trip, Vessel
from replanner.model.itineraries import detours, with_only, with_stop
from replanner.model.problem import Problem
from replanner.model.retiming import bookings_at, retimed
from replanner.model.voyage import Bookings, Voyage

_SHORTEST_DETOURS = 3
"""The positions that are tried for a new stop, beside the first and the last."""


class Loading(NamedTuple):
    """The best way to add one order to a trip."""

    voyages: list[Voyage]
    """The trip's, and then those of its vessel that must start later for it."""
    cost: float
    """What it adds to the objective, but for the order's `placing_penalty`."""


class Draft:
    """Starts as a feasible allocation, by default the required one, and grows by what fits.

    Where the problem plans voyages, `assign`, `try_load` and `replace` put new objects in `voyages`, and
    `withdraw` and `unload` do not bring back the old itineraries. Try such changes on a `copy`.
    """

    def __init__(self, problem: Problem, start: Allocation | None = None) -> None:
        self.problem = problem
        self.voyages: dict[str, Voyage] = {}
        self.vessel_of: dict[str, Vessel] = {}
        self.trip_of: dict[str, str] = {}
        self._position = {trip.id: position for position, trip in enumerate(problem.schedule)}
        self._trips_by_vessel: dict[str, list[Trip]] = {vessel: [] for vessel in problem.vessels}
        for trip, assigned in (problem.required if start is None else start).items():
            self.replace([Voyage.of(problem, trip, assigned)])

    def copy(self) -> "Draft":
        other = copy(self)
        other.voyages = {trip: voyage.sailed_as(voyage.itinerary) for trip, voyage in self.voyages.items()}
        other.vessel_of, other.trip_of = dict(self.vessel_of), dict(self.trip_of)
        other._trips_by_vessel = {vessel: list(trips) for vessel, trips in self._trips_by_vessel.items()}
        return other

    def neighbours(self, trip: Trip, vessel: Vessel) -> tuple[Trip | None, Trip | None]:
        """The vessel's trips just before and just after `trip`. The one after is given `as_started`."""
        previous = None
        for own in self._trips_by_vessel[vessel.id]:
            if self._position[own.id] > self._position[trip.id]:
                return previous, self.voyages[own.id].as_started
            if own.id != trip.id:
                previous = own
        return previous, None

    def free_since(self, trip: Trip, vessel: Vessel) -> float:
        """When the vessel is last back at the anchorage before `trip`."""
        previous, _ = self.neighbours(trip, vessel)
        return vessel.eta if previous is None else self.voyages[previous.id].times().returns

    def can_assign(self, trip: Trip, vessel: Vessel) -> bool:
        """Whether `vessel` can sail `trip`, which has no vessel yet, without any cargo coming off."""
        at_limit = vessel.max_trips is not None and len(self._trips_by_vessel[vessel.id]) >= vessel.max_trips
        if at_limit or not vessel.is_in_for(trip):
            return False
        if self.problem.plans_voyages:
            return self.fitted(Voyage(self.problem, trip, vessel=vessel)) is not None
        previous, following = self.neighbours(trip, vessel)
        if previous is not None and self.voyages[previous.id].misses(trip):
            return False
        if following is None and not vessel.outages:
            return True
        return _is_back_in_time(Voyage(self.problem, trip), vessel, following)

    def free_vessels(self, trip: Trip) -> list[Vessel]:
        return [vessel for vessel in self.problem.vessels.values() if self.can_assign(trip, vessel)]

    def assign(self, trip: Trip, vessel: Vessel, itinerary: Itinerary | None = None) -> None:
        """Give the trip a vessel, unchecked: ask `can_assign` first."""
        voyage = Voyage(self.problem, trip, (), vessel, itinerary)
        self.replace((self.fitted(voyage) if self.problem.plans_voyages else None) or [voyage])

    def withdraw(self, trip: Trip) -> None:
        """Take the trip's vessel and cargo off it."""
        for order in self.voyages.pop(trip.id).cargo:
            del self.trip_of[order]
        self._trips_by_vessel[self.vessel_of.pop(trip.id).id].remove(trip)

    def replace(self, voyages: list[Voyage]) -> None:
        """Put these in place of their trips' voyages, unchecked."""
        for voyage in voyages:
            trip = voyage.trip
            if trip.id in self.voyages:
                for order in self.voyages[trip.id].cargo:
                    del self.trip_of[order]
                self._trips_by_vessel[self.vessel_of[trip.id].id].remove(trip)
            self.voyages[trip.id], self.vessel_of[trip.id] = voyage, voyage.vessel
            self.trip_of.update(dict.fromkeys(voyage.cargo, trip.id))
            insort(self._trips_by_vessel[voyage.vessel.id], trip, key=lambda own: self._position[own.id])

    def load(self, order: Order, trip: str) -> None:
        """Put the order on the trip, unchecked: `try_load` checks."""
        self.voyages[trip].add(order)
        self.trip_of[order.id] = trip

    def unload(self, order: Order) -> None:
        self.voyages[self.trip_of.pop(order.id)].remove(order)

    def try_load(self, order: Order, trip: str) -> bool:
        """Load an unplanned order on one of `problem.trips_for(order)` that has a vessel, if it fits."""
        voyage, vessel = self.voyages[trip], self.vessel_of[trip]
        if self.problem.plans_voyages:
            loading = self.best_loading(order, voyage)
            self.replace(loading.voyages if loading else [])
            return loading is not None
        self.load(order, trip)
        if not voyage.overloads(vessel, order.product) and not voyage.overruns_window():
            _, following = self.neighbours(voyage.trip, vessel)
            if _is_back_in_time(voyage, vessel, following):
                return True
        self.unload(order)
        return False

    def gain_from(self, order: Order, trip: str) -> float | None:
        """What `try_load` would take off the objective, or None if the order does not fit."""
        problem, voyage = self.problem, self.voyages[trip]
        if problem.plans_voyages:
            if (loading := self.best_loading(order, voyage)) is None:
                return None
            return problem.unplanned_penalty(order) - problem.placing_penalty(order, trip) - loading.cost
        if not self.try_load(order, trip):
            return None
        carried = problem.placing_penalty(order, trip) + sum(map(problem.late_penalty, voyage.late_cargo()))
        self.unload(order)
        unplanned = problem.unplanned_penalty(order) + sum(map(problem.late_penalty, voyage.late_cargo()))
        return unplanned - carried

    def best_loading(self, order: Order, voyage: Voyage) -> Loading | None:
        """For a problem that plans voyages. `voyage` is the draft's own, or one for a trip that is idle."""
        return min(self.loadings(order, voyage), key=lambda loading: loading.cost, default=None)

    def loadings(self, order: Order, voyage: Voyage) -> Iterator[Loading]:
        """The feasible ways to add the order: at a few places in the itinerary, as planned and hurried."""
        room = voyage.vessel.capacity.get(order.product, 0.0) - voyage.outbound[order.product]
        if not order.backload and order.quantity > room + TOLERANCE:
            return
        for loaded in with_order(voyage, order):
            for hurried in (False, True):
                if voyages := self._chain(loaded, hurried):
                    replaced = (self.voyages.get(each.trip.id) for each in voyages)
                    before = sum(each.objective() for each in replaced if each is not None)
                    yield Loading(voyages, sum(each.objective() for each in voyages) - before)

    def fitted(self, voyage: Voyage, ignoring: Collection[str] = ()) -> list[Voyage] | None:
        """The voyage as near as it can be sailed, and its vessel's later ones that must then start later.

        None if it cannot be, even at full speed. It does not queue behind the trips that it is `ignoring`.
        """
        return self._chain(voyage, False, ignoring) or self._chain(voyage, True, ignoring)

    def timed(self, voyage: Voyage, *, hurried: bool) -> Voyage:
        """The voyage after its vessel's trip before, and waiting its turn. It may break any rule."""
        return retimed(voyage, self._ready(voyage), self._bookings(voyage, ()), hurried=hurried)

    def assignments(self) -> dict[str, Assignment]:
        """Every trip that has a vessel, with cargo or none."""
        return {trip: self._passing_by(voyage).assignment for trip, voyage in self.voyages.items()}

    def allocation(self) -> dict[str, Assignment]:
        """The decisions so far. A trip with no cargo does not sail, unless it is required to."""
        required = self.problem.required
        return {trip: own for trip, own in self.assignments().items() if own.orders or trip in required}

    def _ready(self, voyage: Voyage) -> float:
        previous, _ = self.neighbours(voyage.trip, voyage.vessel)
        back = self.free_since(voyage.trip, voyage.vessel)
        return back if previous is None else back + self.problem.turnaround_hours

    def _bookings(self, voyage: Voyage, ignoring: Collection[str]) -> Bookings:
        others = (
            own for trip, own in self.voyages.items() if trip != voyage.trip.id and trip not in ignoring
        )
        return bookings_at(self.problem, voyage.handling_hours, others)

    def _chain(self, voyage: Voyage, hurried: bool, ignoring: Collection[str] = ()) -> list[Voyage] | None:
        vessel, ready, chain = voyage.vessel, self._ready(voyage), list[Voyage]()
        while ready <= voyage.trip.last_start + TOLERANCE:
            bookings = self._bookings(voyage, {*ignoring, *(each.trip.id for each in chain)})
            chain.append(voyage := retimed(voyage, ready, bookings, hurried=hurried))
            if voyage.broken_rule(vessel):
                return None
            _, following = self.neighbours(voyage.trip, vessel)
            if following is None or not voyage.misses(following):
                return chain
            ready, voyage = voyage.times().returns + self.problem.turnaround_hours, self.voyages[following.id]
        return None

    def _passing_by(self, voyage: Voyage) -> Voyage:
        """Without the stops that have no cargo, unless it must make them or would break a rule."""
        if self.problem.itineraries_of(voyage.trip) == "fixed":
            return voyage
        wanted = {order.installation for order in voyage.cargo.values()}
        if len(wanted) == len(voyage.handling_hours):
            return voyage
        shorter = self.fitted(voyage.sailed_as(with_only(voyage.itinerary, wanted)))
        is_safe = shorter and shorter[0].times().returns <= voyage.times().returns + TOLERANCE
        return shorter[0] if shorter and is_safe else voyage


def with_order(voyage: Voyage, order: Order) -> Iterator[Voyage]:
    """Copies of the voyage with the order aboard, one for each position worth trying for its stop."""
    itineraries, stop = [voyage.itinerary], order.installation
    if stop not in voyage.handling_hours:
        options = sorted(detours(voyage.problem, voyage.trip, voyage.itinerary.stops, stop))
        positions = [position for _, position in options]
        tried = dict.fromkeys([*positions[:_SHORTEST_DETOURS], min(positions), max(positions)])
        itineraries = [with_stop(voyage.itinerary, stop, position) for position in tried]
    for itinerary in itineraries:
        loaded = voyage.sailed_as(itinerary)
        loaded.add(order)
        yield loaded


def _is_back_in_time(voyage: Voyage, vessel: Vessel, following: Trip | None) -> bool:
    return not voyage.overlaps_outage(vessel) and (following is None or not voyage.misses(following))
