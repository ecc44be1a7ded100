"""Honours as many of the dispatcher's pins as can hold, and says what stands in the way of the others."""

from collections import Counter
from collections.abc import Mapping, Sequence

from replanner.events import Pin
from replanner.model import TOLERANCE, Allocation, Assignment, Problem, Vessel, Voyage
from replanner.rolling.pins import PinFaults
from replanner.rolling.vessel_search import Need, Outcome, find_vessels
from replanner.text.numbers import duration

_MOST_UNDONE = 500
"""The choices that the search for all pins may take back, and as many for the searches for some of them."""
_LEAST_UNDONE = 30
"""Allowed to each search when those are spent."""

_ByTrip = Mapping[str, tuple[Pin, ...]]


def pinned_allocation(
    problem: Problem, pins: Sequence[Pin], current: Allocation
) -> tuple[Allocation, PinFaults]:
    """The smallest allocation that honours the pins that can hold, and why the others cannot.

    A trip with only pinned orders may take any vessel. If not all the pins can hold, those of vessels come
    before those of orders, and then the earlier in `pins` win.
    """
    if not pins:
        return {}, {}
    checker = _PinChecker(problem, current)
    faults = {pin: checker.fault_alone(pin) for pin in sorted(pins, key=lambda pin: not pin.vessel)}
    possible = [pin for pin, fault in faults.items() if fault is None]
    vessel_of = checker.search(_by_trip(possible)).vessel_of
    if vessel_of is None:
        vessel_of, broken = _PinChecker(problem, current).keep_earliest(possible)
        faults |= broken
    held = _by_trip([pin for pin, fault in faults.items() if fault is None])
    return {
        trip: Assignment(vessel_of[trip], tuple(pin.order for pin in own if pin.order))
        for trip, own in held.items()
    }, faults


def pin_in_words(pin: Pin) -> str:
    return f"the pin of {f'order {pin.order}' if pin.order else f'vessel {pin.vessel}'} to trip {pin.trip}"


def _by_trip(pins: Sequence[Pin]) -> _ByTrip:
    by_trip: dict[str, list[Pin]] = {}
    for pin in pins:
        by_trip.setdefault(pin.trip, []).append(pin)
    return {trip: tuple(own) for trip, own in by_trip.items()}


class _PinChecker:
    """Tries sets of pins on one problem. Taking a pin away never makes the others harder to keep."""

    def __init__(self, problem: Problem, current: Allocation) -> None:
        self._problem, self._current = problem, current
        vessels = problem.vessels.values()
        self._max_trips = {vessel.id: vessel.max_trips for vessel in vessels if vessel.max_trips is not None}
        self._may_undo = _MOST_UNDONE
        self._needs: dict[tuple[Pin, ...], Need] = {}
        self._trip_counts = Counter(assignment.vessel for assignment in current.values())
        self._planned = [
            (vessel, problem.trips[trip].opens, self._frees(self._planned_voyage(trip, orders)))
            for trip, (vessel, orders, _) in current.items()
            if trip in problem.trips
        ]
        """Each vessel's trips in the current plan, from and until which hour."""

    def fault_alone(self, pin: Pin) -> str | None:
        """Why the pin could not hold even if it were the only one."""
        trip = self._problem.trips[pin.trip]
        if pin.order:
            order = self._problem.orders[pin.order]
            if trip not in self._problem.trips_calling_at(order.installation):
                return f"trip {trip.id} does not call at installation {order.installation}"
            if not order.is_ready_for(trip):
                wait = duration(order.ready - trip.opens)
                return f"order {order.id} is not ready until {wait} after trip {trip.id} opens"
        voyage = self._voyage((pin,))
        if any(self._can_sail(voyage, vessel) for vessel in self._fleet((pin,))):
            return None
        return self._fault_on_trip((pin,))

    def search(self, pins: _ByTrip) -> Outcome:
        needs = {trip: self._need(own) for trip, own in pins.items()}
        outcome = find_vessels(needs, self._max_trips, max(self._may_undo, _LEAST_UNDONE))
        self._may_undo -= outcome.undone
        return outcome

    def keep_earliest(self, pins: Sequence[Pin]) -> tuple[Mapping[str, str], PinFaults]:
        """Keeps each pin that can hold with those kept before it. Gives vessels, and the others' faults."""
        kept: dict[str, tuple[Pin, ...]] = {}
        vessel_of: Mapping[str, str] = {}
        faults: PinFaults = {}
        for pin in pins:
            tried = kept | {pin.trip: (*kept.get(pin.trip, ()), pin)}
            if vessel := self._free_vessel(pin.trip, tried, vessel_of):
                kept, vessel_of = tried, {**vessel_of, pin.trip: vessel}
            elif (outcome := self.search(tried)).vessel_of is not None:
                kept, vessel_of = tried, outcome.vessel_of
            elif outcome.short:
                involved = [other for trip, own in kept.items() if trip in outcome.short for other in own]
                faults[pin] = self._fault(pin, self._in_the_way(pin, involved))
            else:
                faults[pin] = "the search for vessels that suit this pin and all the older ones gave up"
        # One search for them all keeps more of the current plan's vessels than a choice for each in turn.
        return self.search(kept).vessel_of or vessel_of, faults

    def _free_vessel(self, trip: str, pins: _ByTrip, vessel_of: Mapping[str, str]) -> str | None:
        """A vessel that the trip can have while all other trips keep theirs."""
        need, others = self._need(pins[trip]), {name: own for name, own in vessel_of.items() if name != trip}
        counts = Counter(others.values())
        taken = {vessel for vessel, most in self._max_trips.items() if counts[vessel] >= most}
        for name, vessel in others.items():
            other = self._need(pins[name])
            if other.opens < need.frees and need.opens < other.frees:
                taken.add(vessel)
        return next((vessel for vessel in need.vessels if vessel not in taken), None)

    def _in_the_way(self, pin: Pin, others: list[Pin]) -> list[Pin]:
        """Some of `others` with which `pin` cannot hold, though it could without any one of them."""
        for other in others[::-1]:
            rest = [each for each in others if each is not other]
            if len(rest) < len(others) and (short := self.search(_by_trip([*rest, pin])).short):
                others = [each for each in rest if each.trip in short]
        return others

    def _fault(self, pin: Pin, in_the_way: Sequence[Pin]) -> str:
        trips = sorted({each.trip for each in (pin, *in_the_way)}, key=lambda t: self._problem.trips[t].opens)
        if pin.vessel:
            others = ", ".join(trip for trip in trips if trip != pin.trip)
            return (
                f"vessel {pin.vessel} cannot sail trip {pin.trip} as well as {others}, to which it is pinned"
            )
        if len(trips) == 1:
            cause = self._fault_on_trip((*in_the_way, pin))
        else:
            cause = f"too few vessels can sail trips {', '.join(trips)} with their pinned orders"
        return f"{cause}; in the way: {', '.join(map(pin_in_words, in_the_way))}"

    def _fault_on_trip(self, pins: tuple[Pin, ...]) -> str:
        """Why no vessel can sail a trip with these pins of it."""
        voyage, last = self._voyage(pins), pins[-1]
        trip, empty = voyage.trip, Voyage(self._problem, voyage.trip)
        if last.vessel:
            vessel = self._problem.vessels[last.vessel]
            if vessel.is_in_for(trip) and (rule := empty.broken_rule(vessel)):
                return rule
            return f"vessel {vessel.id} is not available when trip {trip.id} opens, in {duration(trip.opens)}"
        free = [vessel for vessel in self._fleet(pins) if self._can_sail(empty, vessel)]
        if not free:
            return f"no vessel is free for trip {trip.id}"
        product = self._problem.orders[str(last.order)].product
        largest = max(free, key=lambda vessel: vessel.capacity.get(product, 0.0))
        return f"with only pinned orders on trip {trip.id}, {voyage.broken_rule(largest)}"

    def _need(self, pins: tuple[Pin, ...]) -> Need:
        """What a trip needs for these pins of it."""
        if need := self._needs.get(pins):
            return need
        voyage = self._voyage(pins)
        trip, frees = voyage.trip, self._frees(voyage)
        own = self._current[trip.id].vessel if trip.id in self._current else None
        busy = {vessel for vessel, start, end in self._planned if start < frees and trip.opens < end}
        able = [vessel.id for vessel in self._fleet(pins) if self._can_sail(voyage, vessel)]
        able.sort(key=lambda vessel: (vessel != own, vessel in busy, self._trip_counts[vessel]))
        need = self._needs[pins] = Need(trip.opens, frees, able)
        return need

    def _fleet(self, pins: tuple[Pin, ...]) -> list[Vessel]:
        """The pinned vessel, or else all."""
        vessels = self._problem.vessels
        return [vessels[pin.vessel] for pin in pins if pin.vessel] or list(vessels.values())

    def _can_sail(self, voyage: Voyage, vessel: Vessel) -> bool:
        return vessel.max_trips != 0 and voyage.broken_rule(vessel) is None

    def _voyage(self, pins: tuple[Pin, ...]) -> Voyage:
        cargo = [self._problem.orders[pin.order] for pin in pins if pin.order]
        return Voyage(self._problem, self._problem.trips[pins[0].trip], cargo)

    def _planned_voyage(self, name: str, orders: Sequence[str]) -> Voyage:
        problem, trip = self._problem, self._problem.trips[name]
        still_open = (problem.orders[order] for order in orders if order in problem.orders)
        stops = problem.routes[trip.route].stops
        return Voyage(problem, trip, [order for order in still_open if order.installation in stops])

    def _frees(self, voyage: Voyage) -> float:
        """The first hour at which a window can open that the voyage does not miss."""
        return voyage.times().returns + self._problem.turnaround_hours - TOLERANCE
