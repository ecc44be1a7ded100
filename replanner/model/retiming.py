"""Fits a voyage's start, speeds and waits to its vessel's and the installations' other work.

These are quick rules for repair and explanations. Only the search looks for the cheapest speeds.
"""

from collections.abc import Iterable
from itertools import combinations

from replanner.model.allocation import Itinerary
from replanner.model.entities import TOLERANCE
from replanner.model.problem import Problem
from replanner.model.voyage import Bookings, Voyage, overlap


def retimed(voyage: Voyage, free: float, bookings: Bookings, *, hurried: bool) -> Voyage:
    """The voyage from no sooner than `free`, if its window can wait that long, and clear of the bookings.

    A `hurried` one starts as soon as it can and sails at full speed. Any other changes as little as it can.
    """
    trip, vessel, stops = voyage.trip, voyage.vessel, voyage.itinerary.stops
    speeds, itinerary = voyage.problem.speeds(vessel), voyage.itinerary
    if hurried:
        itinerary = Itinerary(stops, (speeds.fastest,) * (len(stops) + 1) * (speeds.fastest > speeds.usual))
    starts = max(trip.first_start, trip.opens + itinerary.wait_hours)
    if free > starts + TOLERANCE:
        starts = free
    while True:
        starts = min(vessel.in_service_from(starts), trip.last_start)
        if abs(starts - trip.opens - itinerary.wait_hours) > TOLERANCE:
            itinerary = itinerary._replace(wait_hours=starts - trip.opens)
        timed = voyage if itinerary == voyage.itinerary else voyage.sailed_as(itinerary)
        periods = timed.work_periods().items() if bookings else ()
        if any(overlap(own, other) for stop, own in periods for other in bookings.get(stop, ())):
            timed = timed.queued(bookings)
        if not timed.overlaps_outage(vessel):
            return timed
        after_outage = vessel.in_service_from(vessel.latest_return(timed.as_started))
        if not starts < after_outage <= trip.last_start:
            return timed
        starts = after_outage


def bookings_at(problem: Problem, stops: Iterable[str], others: Iterable[Voyage]) -> Bookings:
    """When these voyages, and those that have begun, work at these stops. Empty where nobody queues."""
    if not problem.has_queues:
        return {}
    bookings = {stop: list(problem.installation(stop).occupied) for stop in stops}
    for other in others:
        if not bookings.keys().isdisjoint(other.handling_hours):
            for stop, period in other.work_periods().items():
                bookings.get(stop, []).append(period)
    return {stop: sorted(periods) for stop, periods in bookings.items() if periods}


def clashes(problem: Problem, voyages: Iterable[Voyage]) -> list[tuple[str, str, str | None]]:
    """Each installation at which two trips work at once, with those trips. None is one that has begun."""
    calls: dict[str, list[tuple[str, tuple[float, float]]]] = {}
    for voyage in voyages if problem.has_queues else ():
        for stop, period in voyage.work_periods().items():
            calls.setdefault(stop, []).append((voyage.trip.id, period))
    found: list[tuple[str, str, str | None]] = []
    for stop, own in calls.items():
        found += ((stop, a, b) for (a, first), (b, second) in combinations(own, 2) if overlap(first, second))
        begun = problem.installation(stop).occupied
        found += ((stop, trip, None) for trip, period in own for other in begun if overlap(period, other))
    return found
