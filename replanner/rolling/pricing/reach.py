"""How soon trips can be at each installation, in a problem that plans voyages and so has no set times."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import accumulate
from statistics import median

from replanner.model import TOLERANCE, Order, Problem, Trip, legs_of


class Reach:
    """Calm-weather hours for a vessel with no other cargo. No question takes a pass over the trips."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        speeds = {problem.speeds(vessel) for vessel in problem.vessels.values()}
        self.usual_knots = max((own.usual for own in speeds), default=problem.speed_knots)
        self.out_hours: dict[str, float] = {}
        """By installation, from the port by the quickest trip, at `usual_knots`."""
        round_hours = []
        for trip in {_pattern(problem, trip): trip for trip in problem.schedule}.values():
            for stop, out, whole in self._shortest_voyages(trip):
                self.out_hours[stop] = min(out, self.out_hours.get(stop, out))
                round_hours.append(max(0.0, whole))
        round_hours = round_hours or [0.0]
        self.round_hours = min(round_hours), median(round_hours), max(round_hours)
        """The least, the median and the most that a trip sails to serve one installation."""

    def first_trip(self, order: Order) -> tuple[Sequence[Trip], int]:
        """The trips that may call for the order, and the index of the first that it is ready for."""
        trips = self._problem.trips_calling_at(order.installation)
        if not trips or order.is_ready_for(trips[0]):
            return trips, 0
        return trips, bisect_left(trips, order.ready - TOLERANCE, key=lambda trip: trip.first_start)

    def openings(self, order: Order) -> tuple[float, float] | None:
        """When the first and the last trip that could carry the order open. None if there is none."""
        trips, first = self.first_trip(order)
        return (trips[first].opens, trips[-1].opens) if first < len(trips) else None

    def usual_hours(self, order: Order) -> float:
        """From the start of loading to the delivery."""
        return self.out_hours[order.installation] + self._own_hours(order)

    def _own_hours(self, order: Order) -> float:
        problem = self._problem
        offshore = problem.offshore_hours(order) if problem.on_time == "handled" else 0.0
        return problem.port_hours(order) + offshore

    def _shortest_voyages(self, trip: Trip) -> Iterator[tuple[str, float, float]]:
        """Each place where the trip may call, with the hours to it and those of the whole voyage."""
        problem, itineraries = self._problem, self._problem.itineraries_of(trip)

        def legs(stops: Sequence[str]) -> list[float]:
            return [problem.usual_hours(trip, leg, self.usual_knots) for leg in legs_of(stops)]

        if itineraries == "fixed":
            hours = legs(stops := problem.stops_of(trip))
            yield from ((stop, out, sum(hours)) for stop, out in zip(stops, accumulate(hours), strict=False))
            return
        for stop in problem.positions if itineraries == "free" else problem.stops_of(trip):
            out, home = legs([stop])
            yield stop, out, out + home


def _pattern(problem: Problem, trip: Trip) -> object:
    """The same for trips that may call at the same places in the same ways."""
    return None if problem.itineraries_of(trip) == "free" else (trip.route, trip.stops, trip.stops_pinned)
