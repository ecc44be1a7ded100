"""The stops, legs and speeds of a trip that has begun: as reported, as published, or else from its cargo."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from replanner.errors import InputError
from replanner.events import BerthAssumed, EventOf, OrderPlaced, VesselRegistered
from replanner.model import Itinerary, Route, Trip, Vessel, Voyage, adapted, legs_of
from replanner.state.fold import State
from replanner.state.network.network import Network
from replanner.state.timetable.timetable import USUAL_VOYAGE_HOURS
from replanner.state.voyages.legs import Legs
from replanner.times import HOUR

Registration = EventOf[VesselRegistered]


class Record(NamedTuple):
    route: Route
    """The stops, and each leg's hours at its speed. It has no stops if they are not known."""
    itinerary: Itinerary


def registration_at(state: State, vessel: str, time: datetime) -> Registration | None:
    """The one in force then. A voyage may be dated before the first, which is then the best there is."""
    if (latest := state.registered.get(vessel)) is None or latest.time <= time:
        return latest
    own = [event for event in state.about("vessel", vessel) if event.type == "vessel.registered"]
    return next((event for event in reversed(own) if event.time <= time), own[0])


def vessel_of(network: Network, name: str, registration: Registration | None) -> Vessel:
    return network.vessel(registration.data) if registration else Vessel(name, {})


def itinerary_of(assumed: BerthAssumed) -> Itinerary | None:
    """None if the plan had no itineraries."""
    if assumed.starts is None or assumed.stops is None:
        return None
    wait_hours = (assumed.starts - assumed.opens) / HOUR
    return Itinerary(assumed.stops, assumed.knots or (), assumed.queue_hours or (), wait_hours)


@dataclass
class Recorder:
    """Makes the record of one trip, from the network and the vessel as they were when it began."""

    network: Network
    trip: Trip
    name: str
    """The vessel's."""
    registration: Registration | None

    @cached_property
    def vessel(self) -> Vessel:
        return vessel_of(self.network, self.name, self.registration)

    def as_published(self, itinerary: Itinerary, pinned: tuple[str, ...] | None) -> Record:
        """Its stops are changed only if the window or the network has changed since, with no plan between."""
        problem, trip = self.network.version.calm_problem, self.trip
        allowed = itinerary if itinerary.stops == pinned else adapted(problem, trip, self.vessel, itinerary)
        itinerary = itinerary if allowed.stops == itinerary.stops else allowed
        knots = itinerary.knots or (self._usual_knots,) * (len(itinerary.stops) + 1)
        return self._sailed(itinerary._replace(knots=knots))

    def as_assumed(self, assumed: BerthAssumed) -> Record:
        return self._stored(assumed) or self._as_stated() or self._unknown()

    def as_reported(
        self,
        stops: tuple[str, ...] | None,
        assumed: BerthAssumed | None,
        loaded: Sequence[OrderPlaced],
        pinned: tuple[str, ...] | None,
    ) -> Record:
        """`stops` are those that a report gives."""
        stored = assumed and self._stored(assumed)
        if assumed and stored and itinerary_of(assumed):
            # Another vessel does not keep the speeds and waits that were planned for this one.
            planned = stored if assumed.vessel == self.name else self._sailed(Itinerary(stored.route.stops))
            if stops:
                return planned if stops == planned.route.stops else self._sailed(Itinerary(stops))
            return self._with_stops_for(loaded, planned)
        if stops or pinned:
            return self._sailed(Itinerary(stops or pinned or ()))
        if not self._is_fixed:
            from_cargo = self._with_stops_for(loaded, self._sailed(Itinerary(())))
            if from_cargo.route.stops:
                return self._better_way_round(from_cargo, loaded)
        return self._as_stated() or stored or self._unknown()

    @cached_property
    def _usual_knots(self) -> float:
        return self.network.version.calm_problem.speeds(self.vessel).usual

    @property
    def _is_fixed(self) -> bool:
        return self.network.version.calm_problem.itineraries_of(self.trip) == "fixed"

    def _stored(self, assumed: BerthAssumed) -> Record | None:
        """Where itineraries are fixed, putting the window on another route since corrects the record."""
        is_moved = (assumed.route or "") != self.trip.route
        if assumed.stops is None or assumed.sail_hours is None or (is_moved and self._is_fixed):
            return None
        return Record(
            Route(assumed.stops, assumed.sail_hours), itinerary_of(assumed) or Itinerary(assumed.stops)
        )

    def _as_stated(self) -> Record | None:
        if self.trip.stops:
            return self._sailed(Itinerary(self.trip.stops))
        if (route := self._own_route) is None:
            return None
        return (
            self._sailed(Itinerary(route.stops))
            if route.from_positions
            else Record(route, Itinerary(route.stops))
        )

    @property
    def _own_route(self) -> Route | None:
        """Even if it has been withdrawn."""
        version = self.network.version
        return version.routes.get(self.trip.route) or version.route(self.trip.route)

    def _unknown(self) -> Record:
        """The vessel has sailed all the same, so it is taken to be away as long as on the longest route."""
        without_routes = 0.0 if self.trip.route else USUAL_VOYAGE_HOURS
        hours = (sum(route.sail_hours) for route in self.network.version.routes.values())
        return Record(Route((), (max(hours, default=without_routes),)), Itinerary(()))

    def _sailed(self, itinerary: Itinerary) -> Record:
        hours, usual = self._usual_hours(itinerary.stops), self._usual_knots
        if itinerary.knots:
            hours = [own * (usual / knots) for own, knots in zip(hours, itinerary.knots, strict=True)]
        return Record(Route(itinerary.stops, tuple(hours)), itinerary)

    def _usual_hours(self, stops: tuple[str, ...]) -> Sequence[float]:
        """A report may name stops between which no leg is known, and the voyage must still be timed."""
        version, route = self.network.version, self._own_route
        if route and route.stops == stops and not route.from_positions:
            return route.sail_hours
        estimates = Legs(version, route or self._unknown().route, self._usual_knots)
        known = zip(legs_of(stops), version.leg_hours(self.trip.route, stops, self._usual_knots), strict=True)
        return [estimates.hours(*leg) if hours is None else hours for leg, hours in known]

    def _with_stops_for(self, loaded: Iterable[OrderPlaced], record: Record) -> Record:
        """Each stop that the cargo lacks, and that the trip may make, goes where it adds least sailing."""
        problem, itinerary = self.network.version.calm_problem, record.itinerary
        lacking = {item.installation: item for item in loaded if item.installation not in itinerary.stops}
        wanted = [item for stop, item in sorted(lacking.items()) if problem.may_call(self.trip, stop)]
        if not wanted:
            return record
        # The furthest first, so that the nearer ones fall in along the way.
        wanted.sort(key=lambda item: -(self.network.version.hours_between(None, item.installation) or 0.0))
        for item in (item for item in wanted if item.product in problem.products):
            # Where a leg to it is not known, the order is reported as off the voyage's route.
            with suppress(InputError):
                order = self.network.order(item)
                itinerary = Voyage(problem, self.trip, [order], self.vessel, itinerary).itinerary
        return record if itinerary == record.itinerary else self._sailed(itinerary)

    def _better_way_round(self, record: Record, loaded: Iterable[OrderPlaced]) -> Record:
        """The direction in which fewer orders are late, and then the shorter."""
        problem, stops = self.network.version.calm_problem, record.route.stops
        aboard = (item for item in loaded if item.installation in stops and item.product in problem.products)
        cargo = [self.network.order(item) for item in aboard]

        def badness(way: Record) -> tuple[int, float]:
            own = replace(problem, routes={self.trip.route: way.route})
            late = Voyage(own, self.trip, cargo, self.vessel, way.itinerary).late_cargo()
            return len(late), round(sum(way.route.sail_hours), 6)

        return min(record, self._sailed(Itinerary(stops[::-1])), key=badness)
