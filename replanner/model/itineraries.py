"""Which itineraries a trip may have, and small changes to one."""

from collections.abc import Collection, Iterator, Sequence
from itertools import compress

from replanner.model.allocation import Itinerary
from replanner.model.entities import TOLERANCE, Trip, Vessel
from replanner.model.problem import Problem, legs_of


def itinerary_fault(problem: Problem, trip: Trip, vessel: Vessel, itinerary: Itinerary) -> str | None:
    """Why the trip cannot be sailed in this way by the vessel, whatever it carries; None if it can."""
    stops, knots, queue_hours, wait_hours = itinerary
    if problem.itineraries_of(trip) == "fixed":
        if stops != problem.stops_of(trip):
            return f"it must call at {', '.join(problem.stops_of(trip))}, in that order"
    elif len(set(stops)) < len(stops):
        return "it calls somewhere twice"
    elif barred := [stop for stop in stops if not problem.may_call(trip, stop)]:
        return f"it may not call at {barred[0]}"
    elif not keeps_order(stops, kept := problem.stop_order.get(trip.id, ())):
        return f"it must keep the order of {', '.join(kept)}"
    if len(knots) not in (0, len(stops) + 1) or len(queue_hours) not in (0, len(stops)):
        return "it needs a speed for each leg and a wait for each stop, or none"
    speeds = problem.speeds(vessel)
    if impossible := [own for own in knots if not abs(own - speeds.allowed(own)) <= TOLERANCE]:
        return f"vessel {vessel.id} cannot sail at {impossible[0]:g} knots"
    if not all(hours >= 0 for hours in queue_hours):
        return "a wait cannot be negative"
    if not trip.first_start - TOLERANCE <= trip.opens + wait_hours <= trip.last_start + TOLERANCE:
        return f"loading cannot start {wait_hours:.2f} h after the window opens"
    return None


def keeps_order(stops: Sequence[str], order: Sequence[str]) -> bool:
    """Whether the stops that both have come in the same order."""
    return [stop for stop in stops if stop in order] == [stop for stop in order if stop in stops]


def detours(problem: Problem, trip: Trip, stops: Sequence[str], new: str) -> Iterator[tuple[float, int]]:
    """For each position that a new stop may take among `stops`: the hours that it adds, and the position."""

    def hours(start: str | None, end: str | None) -> float:
        return problem.usual_hours(trip, (start, end), problem.speed_knots)

    legs = legs_of(stops)
    for position in _positions_in_order(stops, new, problem.stop_order.get(trip.id, ())) or range(len(legs)):
        start, end = legs[position]
        yield hours(start, new) + hours(new, end) - hours(start, end), position


def with_stop(itinerary: Itinerary, stop: str, position: int) -> Itinerary:
    """Both parts of the leg that it splits keep that leg's speed."""
    stops, knots, queue_hours, wait_hours = itinerary
    return Itinerary(
        (*stops[:position], stop, *stops[position:]),
        knots[: position + 1] + knots[position:],
        queue_hours and (*queue_hours[:position], 0.0, *queue_hours[position:]),
        wait_hours,
    )


def with_only(itinerary: Itinerary, wanted: Collection[str]) -> Itinerary:
    """Without its other stops. The leg to each stop that stays, and the leg home, keep their speeds."""
    stops, knots, queue_hours, wait_hours = itinerary
    kept = [stop in wanted for stop in stops]
    return Itinerary(
        tuple(compress(stops, kept)),
        tuple(compress(knots, [*kept, True])),
        tuple(compress(queue_hours, kept)),
        wait_hours,
    )


def adapted(problem: Problem, trip: Trip, vessel: Vessel, itinerary: Itinerary) -> Itinerary:
    """The nearest to an outdated itinerary that has no `itinerary_fault`."""
    if problem.itineraries_of(trip) == "fixed":
        if itinerary.stops != (stops := problem.stops_of(trip)):
            itinerary = Itinerary(stops, wait_hours=itinerary.wait_hours)
    else:
        itinerary = with_only(itinerary, [stop for stop in itinerary.stops if problem.may_call(trip, stop)])
        if not keeps_order(itinerary.stops, kept := problem.stop_order.get(trip.id, ())):
            in_order = (stop for stop in kept if stop in itinerary.stops)
            stops = tuple(next(in_order) if stop in kept else stop for stop in itinerary.stops)
            itinerary = Itinerary(stops, wait_hours=itinerary.wait_hours)
    return itinerary._replace(
        knots=tuple(map(problem.speeds(vessel).allowed, itinerary.knots)),
        queue_hours=itinerary.queue_hours if problem.has_queues else (),
        wait_hours=min(max(itinerary.wait_hours, trip.first_start - trip.opens), trip.may_wait_hours),
    )


def _positions_in_order(stops: Sequence[str], new: str, order: Sequence[str]) -> range:
    """Empty if `new` is not bound by `order`, or if the stops already break it."""
    if new not in order:
        return range(0)
    before, after = order[: order.index(new)], order[order.index(new) :]
    first = max((position + 1 for position, stop in enumerate(stops) if stop in before), default=0)
    last = min((position for position, stop in enumerate(stops) if stop in after), default=len(stops))
    return range(first, last + 1)
