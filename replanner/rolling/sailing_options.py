"""Other ways to sail a voyage, for when a pin, a priority or a fact rules out the way that was planned."""

from collections.abc import Iterator, Sequence
from itertools import permutations

from replanner.model import (
    TOLERANCE,
    Assignment,
    Draft,
    Itinerary,
    Order,
    Problem,
    Trip,
    Vessel,
    Voyage,
    adapted,
    with_only,
)
from replanner.model.itineraries import detours
from replanner.model.retiming import retimed

_MOST_STOPS_PERMUTED = 5
_MOST_TRIPS_TRIED = 4


def at_full_speed(voyage: Voyage, ready: float | None = None) -> Voyage:
    """From as soon as its vessel is `ready`, by default at its ETA, and waiting for no other vessel."""
    return retimed(voyage, voyage.vessel.eta if ready is None else ready, {}, hurried=True)


def in_other_orders(voyage: Voyage) -> Iterator[Voyage]:
    """With its stops in other orders, the least changed first: all if they are few, or else one moved."""
    if voyage.problem.itineraries_of(voyage.trip) == "fixed":
        return
    stops = voyage.itinerary.stops
    places = range(len(stops))
    moves = sorted(
        ((start, end) for start in places for end in places), key=lambda move: abs(move[0] - move[1])
    )
    orders = [_moved(stops, *move) for move in moves]
    orders += permutations(stops) if len(stops) <= _MOST_STOPS_PERMUTED else [stops[::-1]]
    for order in dict.fromkeys(orders):
        if order != stops:
            yield voyage.sailed_as(Itinerary(order, wait_hours=voyage.itinerary.wait_hours))


def calling_for(
    problem: Problem, trip: Trip, vessel: Vessel, cargo: Sequence[Order], itinerary: Itinerary
) -> Voyage:
    """The voyage with this cargo, passing by the itinerary's other stops if it may."""
    if problem.itineraries_of(trip) != "fixed":
        itinerary = with_only(itinerary, {order.installation for order in cargo})
    return Voyage(problem, trip, cargo, vessel, itinerary)


def still_planned(problem: Problem, trip: Trip, assigned: Assignment) -> Voyage:
    """A published trip, with what is left of its cargo and its itinerary. It may break any rule."""
    still_open = (problem.orders[order] for order in assigned.orders if order in problem.orders)
    cargo = [order for order in still_open if problem.may_carry(trip, order)]
    vessel = problem.vessels[assigned.vessel]
    if not problem.plans_voyages:
        return Voyage(problem, trip, cargo, vessel)
    itinerary = adapted(problem, trip, vessel, assigned.itinerary or Itinerary(()))
    return calling_for(problem, trip, vessel, cargo, itinerary)


def likeliest_trips(draft: Draft, order: Order, trips: list[str]) -> list[str]:
    """Of these sailing trips, the few with room that open in time and pass nearest to the order.

    Under `free` every trip may take it, and trying one takes a millisecond.
    """
    problem, stop = draft.problem, order.installation
    if not problem.plans_voyages or len(trips) <= _MOST_TRIPS_TRIED:
        return trips

    def has_room(voyage: Voyage) -> bool:
        room = voyage.vessel.capacity.get(order.product, 0.0) - voyage.outbound[order.product] * (
            not order.backload
        )
        return order.quantity <= room + TOLERANCE

    def rank(voyage: Voyage) -> tuple[float, float]:
        trip, stops = voyage.trip, voyage.itinerary.stops
        if stop in stops:
            return max(0.0, voyage.delivery_of(order) - order.due), 0.0
        hours, position = min(detours(problem, trip, stops, stop))
        times, last = voyage.times(), (None, *stops)[position]
        leg_hours = problem.usual_hours(trip, (last, stop), problem.speed_knots)
        return max(0.0, (times.departs, *times.leaves)[position] + leg_hours - order.due), hours

    voyages = sorted(filter(has_room, map(draft.voyages.__getitem__, trips)), key=rank)
    return [voyage.trip.id for voyage in voyages[:_MOST_TRIPS_TRIED]]


def _moved(stops: tuple[str, ...], start: int, end: int) -> tuple[str, ...]:
    rest = stops[:start] + stops[start + 1 :]
    return (*rest[:end], stops[start], *rest[end:])
