"""Tries one order on one trip of a plan, and says what stands in its way."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from replanner.model import STEADY, TOLERANCE, Draft, Order, Plan, Problem, Trip, Vessel, Voyage, is_late
from replanner.reports.explanations.limits import berth_time, load_limits, other_orders, outage, time_limits
from replanner.reports.explanations.reason import Reason
from replanner.text.numbers import duration, figure


class Finder(ABC):
    """Finds what keeps an order off a trip, with the rest of the plan left as it is."""

    def __init__(self, problem: Problem, plan: Plan, draft: Draft) -> None:
        self.problem, self.plan, self.draft = problem, plan, draft
        self._soonest: dict[tuple[str, str], float] = {}

    @cached_property
    def calm(self) -> Problem | None:
        """The problem with no weather and no nights, if it has either."""
        if self.problem.steady:
            return None
        sites = self.problem.installations
        steady = {name: replace(site, handling_pace=STEADY) for name, site in sites.items()}
        return replace(self.problem, sailing_pace=STEADY, installations=steady)

    def is_held(self, order: Order) -> bool:
        return order.id in self.problem.required_trips

    def soonest(self, order: Order, trip: Trip) -> float:
        """The hour at which the trip would deliver the order with nothing else aboard, and no wait."""
        if (key := (order.id, trip.id)) not in self._soonest:
            self._soonest[key] = self.delivery_alone(order, without_wait(order, trip), self.problem)
        return self._soonest[key]

    def calls_to_try(self, order: Order) -> Sequence[Trip]:
        """Of the trips that call at its installation, at least all that might be in time."""
        return self.problem.trips_calling_at(order.installation)

    @abstractmethod
    def delivery_alone(self, order: Order, trip: Trip, problem: Problem) -> float:
        """`problem` is the finder's own, or its `calm` one."""

    @abstractmethod
    def obstacle(self, order: Order, trip: Trip) -> Reason:
        """Why the order is not on a trip that may carry it."""

    @abstractmethod
    def obstacles(self, order: Order) -> list[Reason]:
        """For an unplanned order. Empty only if no trip may carry it."""

    @abstractmethod
    def obstacles_in_time(self, order: Order) -> list[Reason]:
        """For a late order. Empty only if no trip that may carry it could be in time."""


class FixedRouteFinder(Finder):
    """Where the plan decides only vessels and cargo. It tries each order on every trip."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        super().__init__(problem, plan, Draft(problem, plan.allocation))
        self._late = set(plan.late)
        self._free: dict[str, list[Vessel]] = {}
        self._empty = {trip.id: Voyage(problem, trip) for trip in problem.schedule}

    def delivery_alone(self, order: Order, trip: Trip, problem: Problem) -> float:
        empty = self._empty[trip.id]
        if trip is not empty.trip or problem is not self.problem:
            empty = Voyage(problem, trip)
        empty.add(order)
        delivered = empty.delivery_of(order)
        empty.remove(order)
        return delivered

    def obstacles(self, order: Order) -> list[Reason]:
        return [self.obstacle(order, trip) for trip in self.problem.trips_for(order)]

    def obstacles_in_time(self, order: Order) -> list[Reason]:
        own = self.draft.voyages[self.draft.trip_of[order.id]]
        return [
            self._delayed(order, own) if trip is own.trip else self.obstacle(order, trip, on_time=True)
            for trip in self.problem.trips_for(order)
            if not is_late(order, self.soonest(order, trip))
        ]

    def obstacle(self, order: Order, trip: Trip, *, on_time: bool = False) -> Reason:
        """Why `order` is not on `trip`; with `on_time`, why it is not delivered in time by it."""
        voyage = self.draft.voyages.get(trip.id, self._empty[trip.id])
        own = self.draft.voyages.get(self.draft.trip_of.get(order.id, ""))
        _move(order, own, voyage)
        try:
            if waiting := self._waiting(order, voyage, on_time):
                return waiting
            if trip.id in self.draft.voyages:
                return self._on_sailing_trip(order, voyage, on_time)
            return self._on_idle_trip(order, voyage)
        finally:
            _move(order, voyage, own)

    def _delayed(self, order: Order, voyage: Voyage) -> Reason:
        """Why a voyage that would be in time, as scheduled and with the order alone, delivers it late."""
        if waiting := self._waiting(order, voyage, on_time=True):
            return waiting
        trip, delivered = voyage.trip, voyage.delivery_of(order)
        calm = Voyage(self.calm, trip, voyage.cargo.values()).delivery_of(order) if self.calm else None
        if calm is not None and not is_late(order, calm):
            detail = f"weather or closing hours hold up trip {trip.id} by {duration(delivered - calm)}"
            return Reason("weather_or_night", detail, trip.id)
        hours, others = delivered - self.delivery_alone(order, trip, self.problem), len(voyage.cargo) - 1
        detail = f"handling {other_orders(others)} holds up trip {trip.id} by {duration(hours)}"
        return Reason("outweighed", detail, trip.id)

    def _waiting(self, order: Order, voyage: Voyage, on_time: bool) -> Reason | None:
        """The reason, if the order lacks only the time that a frozen trip spends waiting for its vessel."""
        trip = voyage.trip
        if not trip.wait_hours:
            return None

        def has_time(tried: Voyage) -> bool:
            is_ready = all(other.is_ready_for(tried.trip) for other in tried.cargo.values())
            too_late = on_time and is_late(order, tried.delivery_of(order))
            return is_ready and not too_late and not tried.overruns_window()

        for cargo in (list(voyage.cargo.values()), [order]):
            punctual = Voyage(self.problem, trip.as_scheduled(), cargo)
            if has_time(punctual) and not has_time(Voyage(self.problem, trip, cargo)):
                return self._held_by_wait(punctual, trip.wait_hours, alone=len(cargo) < len(voyage.cargo))
        return None

    def _held_by_wait(self, punctual: Voyage, wait_hours: float, *, alone: bool) -> Reason:
        trip = punctual.trip
        detail = f"frozen trip {trip.id} waits {duration(wait_hours)} for its vessel"
        cargo = "the order alone" if alone else "it"
        for vessel in self.draft.free_vessels(trip):
            if punctual.broken_rule(vessel, self.draft.neighbours(trip, vessel)[1]) is None:
                detail += f", though vessel {vessel.id} could take {cargo} as scheduled"
                return Reason("held", detail, trip.id, alone)
        detail += f", and no other is free to take {cargo} as scheduled"
        return Reason("no_vessel", detail, trip.id, alone, ("held",))

    def _on_sailing_trip(self, order: Order, voyage: Voyage, on_time: bool) -> Reason:
        trip, vessel = voyage.trip, self.draft.vessel_of[voyage.trip.id]
        limits = list(self._limits(order, voyage, vessel))
        too_late = on_time and is_late(order, voyage.delivery_of(order))
        if not limits:
            return self._delayed(order, voyage) if too_late else self._with_room(order, voyage, vessel)
        if len(limits) == 1 and not too_late:
            return limits[0]
        if alone := list(self._limits(order, Voyage(self.problem, trip, [order]), vessel)):
            detail = "even with no other cargo, " + ", and ".join(limit.detail for limit in alone)
            return Reason(alone[0].code, detail, trip.id, True, tuple(limit.code for limit in alone[1:]))
        # No one limit is to blame: only taking other cargo off would do.
        details = ", and ".join(limit.detail for limit in limits)
        return Reason("outweighed", f"beside {other_orders(len(voyage.cargo) - 1)}, {details}", trip.id)

    def _on_idle_trip(self, order: Order, voyage: Voyage) -> Reason:
        trip, free = voyage.trip, self._free_vessels(order, voyage.trip)
        window = [berth_time(voyage)] if voyage.overruns_window() else []
        for vessel in sorted(free, key=lambda vessel: self.problem.sailing_penalty(trip.id, vessel.id)):
            if list(self._limits(order, voyage, vessel)) == window:
                return window[0] if window else self._with_room(order, voyage, vessel)
        also = tuple(limit.code for limit in window)
        overrun = "".join(f", and {limit.detail}" for limit in window)
        for vessel in (vessel for vessel in self.problem.vessels.values() if vessel.outages):
            in_service = replace(vessel, outages=())
            if (
                self.draft.can_assign(trip, in_service)
                and [*self._limits(order, voyage, in_service)] == window
            ):
                return Reason("outage", outage(voyage, vessel).detail + overrun, trip.id, True, also)
        if free:
            detail = f"no vessel free for trip {trip.id} can hold it and be back for its own next trip"
        else:
            detail = f"no vessel is free for trip {trip.id}, which opens in {duration(trip.opens)}"
        detail += f" ({len(free)} free of {len(self.problem.vessels)})"
        return Reason("no_vessel", detail + overrun, trip.id, True, also)

    def _free_vessels(self, order: Order, trip: Trip) -> list[Vessel]:
        own = self.draft.trip_of.get(order.id)
        if own and self.problem.trips[own].opens < trip.opens:
            # Without the order, its vessel is back sooner.
            return self.draft.free_vessels(trip)
        if trip.id not in self._free:
            self._free[trip.id] = self.draft.free_vessels(trip)
        return self._free[trip.id]

    def _limits(self, order: Order, voyage: Voyage, vessel: Vessel) -> Iterator[Reason]:
        yield from load_limits(voyage, vessel, order.product)
        yield from time_limits(voyage, vessel, self.draft.neighbours(voyage.trip, vessel)[1])

    def _with_room(self, order: Order, voyage: Voyage, vessel: Vessel) -> Reason:
        """The order fits. Either it would cost more than it gains, or the search has not got to it."""
        problem, trip, own = self.problem, voyage.trip.id, self.draft.trip_of.get(order.id)
        if self.is_held(order):
            return Reason("held", f"trip {trip} has room, but it is pinned or frozen on trip {own}", trip)
        made_late = self._lateness_changed(voyage, order)
        loss = sum(map(problem.late_penalty, made_late)) + problem.placing_penalty(order, trip)
        loss += 0.0 if trip in self.plan.trips else problem.sailing_penalty(trip, vessel.id)
        gain = problem.placing_penalty(order, own)
        gain += 0.0 if is_late(order, voyage.delivery_of(order)) else problem.late_penalty(order)
        if own:
            gain += sum(map(problem.late_penalty, self._lateness_changed(self.draft.voyages[own], order)))
        if gain > loss + TOLERANCE:
            return Reason("pending", f"trip {trip} has room for it, which the search has not yet used", trip)
        harm = f"making {other_orders(len(made_late))} late" if made_late else "the change"
        detail = f"on trip {trip} it would gain {figure(gain)}, and {harm} would cost {figure(loss)}"
        return Reason("outweighed", detail, trip)

    def _lateness_changed(self, voyage: Voyage, order: Order) -> list[Order]:
        """The other cargo that is late now and was not in the plan, or the other way round."""
        late = {other.id for other in voyage.late_cargo()}
        others = (other for other in voyage.cargo.values() if other is not order)
        return [other for other in others if (other.id in late) != (other.id in self._late)]


def _move(order: Order, source: Voyage | None, target: Voyage | None) -> None:
    if source is not None:
        source.remove(order)
    if target is not None:
        target.add(order)


def without_wait(order: Order, trip: Trip) -> Trip:
    """The trip as it would be had its vessel been in time, unless the order would then not be ready."""
    scheduled = trip.as_scheduled()
    return scheduled if order.is_ready_for(scheduled) else trip
