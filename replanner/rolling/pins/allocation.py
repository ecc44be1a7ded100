"""Honours as many of the dispatcher's pins as can hold, and says what stands in the way of the others."""

import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import partial

from replanner.events import Pin
from replanner.model import Allocation, Problem, Vessel, Voyage
from replanner.rolling.pins.live import PinFaults
from replanner.rolling.pins.vessel_search import Need, Outcome, find_vessels
from replanner.rolling.pins.voyages import PinnedVoyages, TripPins
from replanner.rolling.sailing_options import at_full_speed, still_planned
from replanner.text.numbers import duration

_MOST_UNDONE = 500
"""The choices that the search for all pins may take back, and as many for the searches for some of them."""
_LEAST_UNDONE = 30
"""Allowed to each search when those are spent."""

_ByTrip = Mapping[str, TripPins]


def pinned_allocation(
    problem: Problem, pins: Sequence[Pin], current: Allocation
) -> tuple[Allocation, PinFaults]:
    """The smallest allocation that honours the pins that can hold, and why the others cannot.

    A trip with only pinned orders may take any vessel. If not all the pins can hold, those of vessels come
    before those of orders, and then the earlier in `pins` win. The problem has any pinned stops already.
    """
    if not pins:
        return {}, {}
    voyages = PinnedVoyages(problem)
    checker = _PinChecker(problem, current, voyages)
    faults = {pin: checker.fault_alone(pin) for pin in sorted(pins, key=lambda pin: not pin.vessel)}
    possible = [pin for pin, fault in faults.items() if fault is None]
    vessel_of = checker.search(_by_trip(possible)).vessel_of
    if vessel_of is None:
        vessel_of, broken = _PinChecker(problem, current, voyages).keep_earliest(possible)
        faults |= broken
    held = _by_trip([pin for pin, fault in faults.items() if fault is None])
    return voyages.allocation(held, vessel_of), faults


def pin_in_words(pin: Pin) -> str:
    if pin.stops:
        return f"the pin of stops {', '.join(pin.stops)} to trip {pin.trip}"
    return f"the pin of {f'order {pin.order}' if pin.order else f'vessel {pin.vessel}'} to trip {pin.trip}"


def _by_trip(pins: Sequence[Pin]) -> _ByTrip:
    by_trip: dict[str, list[Pin]] = {}
    for pin in pins:
        by_trip.setdefault(pin.trip, []).append(pin)
    return {trip: tuple(own) for trip, own in by_trip.items()}


class _PinChecker:
    """Tries sets of pins on one problem. Taking a pin away never makes the others harder to keep."""

    def __init__(self, problem: Problem, current: Allocation, voyages: PinnedVoyages) -> None:
        self._problem, self._current, self._voyages = problem, current, voyages
        vessels = problem.vessels.values()
        self._max_trips = {vessel.id: vessel.max_trips for vessel in vessels if vessel.max_trips is not None}
        self._may_undo = _MOST_UNDONE
        self._needs: dict[TripPins, Need] = {}
        self._trip_counts = Counter(assignment.vessel for assignment in current.values())
        self._planned = [
            (voyage.vessel.id, voyage.starts, voyages.frees(voyage))
            for trip, own in current.items()
            if trip in problem.trips and own.vessel in problem.vessels
            for voyage in [still_planned(problem, problem.trips[trip], own)]
        ]
        """Each vessel's trips in the current plan, from and until which hour."""

    def fault_alone(self, pin: Pin) -> str | None:
        """Why the pin could not hold even if it were the only one."""
        trip = self._problem.trips[pin.trip]
        if pin.order:
            order = self._problem.orders[pin.order]
            if not self._problem.may_call(trip, place := order.installation):
                if self._problem.itineraries_of(trip) == "free":
                    return f"installation {place} has no position"
                return f"trip {trip.id} does not call at installation {place}{self._pinned_stops([pin])}"
            if not order.is_ready_for(trip):
                wait = duration(order.ready - trip.first_start)
                return f"order {order.id} is not ready until {wait} after trip {trip.id} opens"
        if any(self._can_sail((pin,), vessel) for vessel in self._fleet((pin,))):
            return None
        return self._fault_on_trip((pin,))

    def search(self, pins: _ByTrip) -> Outcome:
        needs = {trip: self._need(own) for trip, own in pins.items()}
        can_sail = partial(self._has_time, pins) if self._problem.plans_voyages else None
        outcome = find_vessels(needs, self._max_trips, max(self._may_undo, _LEAST_UNDONE), can_sail)
        self._may_undo -= outcome.undone
        return outcome

    def keep_earliest(self, pins: Sequence[Pin]) -> tuple[Mapping[str, str], PinFaults]:
        """Keeps each pin that can hold with those kept before it. Gives vessels, and the others' faults."""
        kept: dict[str, TripPins] = {}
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
        for vessel in (vessel for vessel in need.vessels if vessel not in taken):
            if self._has_time(pins, vessel, [trip, *(name for name in others if others[name] == vessel)]):
                return vessel
        return None

    def _has_time(self, pins: _ByTrip, vessel: str, trips: Collection[str]) -> bool:
        return self._voyages.in_turn(map(pins.__getitem__, trips), self._problem.vessels[vessel]) is not None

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
            cause = (
                f"vessel {pin.vessel} cannot sail trip {pin.trip} as well as {others}, to which it is pinned"
            )
            return cause + self._pinned_stops([pin, *in_the_way])
        if len(trips) == 1:
            cause = self._fault_on_trip((*in_the_way, pin))
        else:
            cause = f"too few vessels can sail trips {', '.join(trips)} with their pinned orders"
        return f"{cause}; in the way: {', '.join(map(pin_in_words, in_the_way))}"

    def _fault_on_trip(self, pins: TripPins) -> str:
        """Why no vessel can sail a trip with these pins of it."""
        problem, trip, last = self._problem, self._voyages.trip(pins), pins[-1]

        def rule_when_empty(vessel: Vessel) -> str | None:
            return at_full_speed(Voyage(problem, trip, vessel=vessel)).broken_rule(vessel)

        if last.vessel:
            vessel = problem.vessels[last.vessel]
            if vessel.is_in_for(trip) and (rule := rule_when_empty(vessel)):
                return rule + self._pinned_stops(pins)
            when = "must start" if trip.may_wait_hours else "opens"
            when += f", in {duration(trip.last_start)}"
            return f"vessel {vessel.id} is not available when trip {trip.id} {when}"
        free = [own for own in self._fleet(pins) if own.max_trips != 0 and not rule_when_empty(own)]
        if not free:
            return f"no vessel is free for trip {trip.id}"
        product = problem.orders[str(last.order)].product
        largest = max(free, key=lambda vessel: vessel.capacity.get(product, 0.0))
        rule = self._voyages.quickest(pins, largest).broken_rule(largest)
        return f"with only pinned orders on trip {trip.id}, {rule}"

    def _pinned_stops(self, pins: Sequence[Pin]) -> str:
        """The end of a fault, which names any pins of stops to the trips of these pins."""
        trips = dict.fromkeys(self._problem.trips[pin.trip] for pin in pins)
        named = [pin_in_words(Pin(trip=trip.id, stops=trip.stops)) for trip in trips if trip.stops_pinned]
        return f"; in the way: {', '.join(named)}" if named else ""

    def _need(self, pins: TripPins) -> Need:
        """What a trip needs for these pins of it: a vessel from its last start until its earliest return."""
        if need := self._needs.get(pins):
            return need
        trip, voyages = self._voyages.trip(pins), self._voyages
        able = [vessel for vessel in self._fleet(pins) if self._can_sail(pins, vessel)]
        timed = able or self._fleet(pins)
        frees = min((voyages.frees(voyages.quickest(pins, vessel)) for vessel in timed), default=math.inf)
        own = self._current[trip.id].vessel if trip.id in self._current else None
        busy = {vessel for vessel, start, end in self._planned if start < frees and trip.first_start < end}
        names = [vessel.id for vessel in able]
        names.sort(key=lambda vessel: (vessel != own, vessel in busy, self._trip_counts[vessel]))
        # A trip that can be over before its last start has no hour in which it surely needs a vessel.
        is_loose = trip.may_wait_hours and frees <= trip.last_start
        need = Need(-math.inf, -math.inf, names) if is_loose else Need(trip.last_start, frees, names)
        self._needs[pins] = need
        return need

    def _fleet(self, pins: TripPins) -> list[Vessel]:
        """The pinned vessel, or else all."""
        vessels = self._problem.vessels
        return [vessels[pin.vessel] for pin in pins if pin.vessel] or list(vessels.values())

    def _can_sail(self, pins: TripPins, vessel: Vessel) -> bool:
        if vessel.max_trips == 0 or not vessel.is_in_for(self._voyages.trip(pins)):
            return False
        return self._voyages.quickest(pins, vessel).broken_rule(vessel) is None
