"""The orders of stops and the speeds that are tried for a voyage with one more order, likeliest first."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import permutations
from typing import NamedTuple

from replanner.model import Itinerary, Order, Plan, Trip, Voyage
from replanner.model.itineraries import detours

Stops = tuple[str, ...]


class Effort(NamedTuple):
    """How many of each are tried for one order."""

    trips: int
    sequences: int
    speeds: int

    @classmethod
    def for_plan(cls, plan: Plan) -> "Effort":
        """Less for each order as there is more to explain, since a plan waits for its reasons."""
        longest = max((len(trip.arrivals) for trip in plan.trips.values()), default=0)
        work = (len(plan.unplanned) + len(plan.late)) * (longest + 3)
        return cls(6, 12, 5) if work <= 200 else cls(3, 4, 3) if work <= 1000 else cls(1, 1, 1)


def unpinned(trip: Trip) -> Trip:
    return replace(trip, stops=None, stops_pinned=False) if trip.stops_pinned else trip


def sequences(voyage: Voyage, order: Order) -> Iterator[Stops]:
    """Stops for the voyage's cargo and the order. Some repeat, and some break a pin or a frozen order."""
    problem, trip, stops = voyage.problem, voyage.trip, voyage.itinerary.stops
    if order.installation in stops:
        yield stops
    if trip.stops_pinned:
        trip, wanted = unpinned(trip), {each.installation for each in (order, *voyage.cargo.values())}
        if not all(problem.may_call(trip, stop) for stop in wanted):
            return
        if problem.itineraries_of(trip) == "fixed":
            yield problem.stops_of(trip)
        stops = tuple(stop for stop in stops if stop in wanted)
    if problem.itineraries_of(trip) == "fixed":
        return
    others = tuple(stop for stop in stops if stop != order.installation)
    shortest, *rest = (at for _, at in sorted(detours(problem, trip, others, order.installation)))

    def calling_at(position: int) -> Stops:
        return (*others[:position], order.installation, *others[position:])

    if order.installation not in stops:
        yield calling_at(shortest)
    yield from map(calling_at, (min([shortest, *rest]), 0, shortest))
    yield calling_at(shortest)[::-1]
    yield from map(calling_at, rest)
    yield from permutations(calling_at(0))


def hurried(voyage: Voyage, stops: Stops) -> Itinerary:
    """From the first hour at which the window allows loading, and at full speed."""
    _, usual, fastest = voyage.problem.speeds(voyage.vessel)
    knots = (fastest,) * (len(stops) + 1) if fastest > usual else ()
    return Itinerary(stops, knots, (), voyage.trip.first_start - voyage.trip.opens)


def paces(voyage: Voyage, stops: Stops, order: Order, count: int) -> Iterator[Itinerary]:
    """As planned, and from the first hour at `count` speeds: throughout, and only up to the order."""
    by_stop = dict(zip(voyage.itinerary.stops, voyage.knots, strict=False))
    planned = (*(by_stop.get(stop, voyage.knots[-1]) for stop in stops), voyage.knots[-1])
    yield Itinerary(stops, planned, (), voyage.itinerary.wait_hours)
    slowest, _, fastest = voyage.problem.speeds(voyage.vessel)
    legs_out, soonest = stops.index(order.installation) + 1, hurried(voyage, stops)
    for step in range(count):
        knots = fastest - (fastest - slowest) * step / max(count - 1, 1)
        yield soonest._replace(knots=(knots,) * legs_out + planned[legs_out:])
        yield soonest._replace(knots=(knots,) * len(planned))
