"""An allocation under construction, which stays feasible at every step."""

from bisect import insort

from replanner.model.allocation import Allocation, Assignment
from replanner.model.problem import Order, Problem, Trip, Vessel
from replanner.model.voyage import Voyage


class Draft:
    """Starts as a feasible allocation, by default the required one, and grows by what fits."""

    def __init__(self, problem: Problem, start: Allocation | None = None) -> None:
        self.problem = problem
        self.voyages: dict[str, Voyage] = {}
        self.vessel_of: dict[str, Vessel] = {}
        self.trip_of: dict[str, str] = {}
        self._position = {trip.id: position for position, trip in enumerate(problem.schedule)}
        self._trips_by_vessel: dict[str, list[Trip]] = {vessel: [] for vessel in problem.vessels}
        for trip, (vessel, orders) in (problem.required if start is None else start).items():
            self.assign(problem.trips[trip], problem.vessels[vessel])
            for order in orders:
                self.load(problem.orders[order], trip)

    def neighbours(self, trip: Trip, vessel: Vessel) -> tuple[Trip | None, Trip | None]:
        """The vessel's trips just before and just after `trip`."""
        previous = None
        for own in self._trips_by_vessel[vessel.id]:
            if self._position[own.id] > self._position[trip.id]:
                return previous, own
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
        previous, following = self.neighbours(trip, vessel)
        if previous is not None and self.voyages[previous.id].misses(trip):
            return False
        if following is None and not vessel.outages:
            return True
        return _is_back_in_time(Voyage(self.problem, trip), vessel, following)

    def free_vessels(self, trip: Trip) -> list[Vessel]:
        return [vessel for vessel in self.problem.vessels.values() if self.can_assign(trip, vessel)]

    def assign(self, trip: Trip, vessel: Vessel) -> None:
        """Give the trip a vessel, unchecked: ask `can_assign` first."""
        self.voyages[trip.id] = Voyage(self.problem, trip)
        self.vessel_of[trip.id] = vessel
        insort(self._trips_by_vessel[vessel.id], trip, key=lambda own: self._position[own.id])

    def withdraw(self, trip: Trip) -> None:
        """Take the trip's vessel and cargo off it."""
        for order in self.voyages.pop(trip.id).cargo:
            del self.trip_of[order]
        self._trips_by_vessel[self.vessel_of.pop(trip.id).id].remove(trip)

    def load(self, order: Order, trip: str) -> None:
        """Put the order on the trip, unchecked: `try_load` checks."""
        self.voyages[trip].add(order)
        self.trip_of[order.id] = trip

    def unload(self, order: Order) -> None:
        self.voyages[self.trip_of.pop(order.id)].remove(order)

    def try_load(self, order: Order, trip: str) -> bool:
        """Load an unplanned order on one of `problem.trips_for(order)` that has a vessel, if it fits."""
        voyage, vessel = self.voyages[trip], self.vessel_of[trip]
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
        if not self.try_load(order, trip):
            return None
        carried = problem.placing_penalty(order, trip) + sum(map(problem.late_penalty, voyage.late_cargo()))
        self.unload(order)
        unplanned = problem.unplanned_penalty(order) + sum(map(problem.late_penalty, voyage.late_cargo()))
        return unplanned - carried

    def assignments(self) -> dict[str, Assignment]:
        """Every trip that has a vessel, with cargo or none."""
        voyages = self.voyages.items()
        return {trip: Assignment(self.vessel_of[trip].id, tuple(voyage.cargo)) for trip, voyage in voyages}

    def allocation(self) -> dict[str, Assignment]:
        """The decisions so far. A trip with no cargo does not sail, unless it is required to."""
        required = self.problem.required
        return {trip: own for trip, own in self.assignments().items() if own.orders or trip in required}


def _is_back_in_time(voyage: Voyage, vessel: Vessel, following: Trip | None) -> bool:
    return not voyage.overlaps_outage(vessel) and (following is None or not voyage.misses(following))
