"""What needs a person's attention in any plan: a place in double use, or a missing or odd position."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from replanner.model import Plan, Problem, Trip
from replanner.plausibility import distance_doubt
from replanner.text.numbers import duration
from replanner.text.words import listed

_ROUNDING_HOURS = 1 / 3600
_TRIPS_NAMED = 10


def as_started(window: Trip, problem: Problem, plan: Plan) -> Trip:
    """A window that may wait, moved to the hour at which the plan starts its loading."""
    planned = plan.trips.get(window.id)
    if planned is None or planned.itinerary is None:
        return window
    starts = problem.trips[window.id].opens + planned.itinerary.wait_hours
    return window.starting_at(min(starts, window.last_start))


def voyage_warnings(problem: Problem, plan: Plan) -> Iterator[str]:
    for installation, trip, other in plan.clashes:
        both = f"trips {trip} and {other}" if other else f"trip {trip} and a voyage under way"
        yield f"{both} work at installation {installation} at the same time"
    yield from _about_missing_positions(problem)
    for name, position in sorted(problem.positions.items()):
        if problem.port and (doubt := distance_doubt(position, problem.port)):
            yield f"installation {name} {doubt}"


def _about_missing_positions(problem: Problem) -> Iterator[str]:
    if problem.itineraries == "fixed":
        return
    if problem.port is None:
        yield "the port has no position, so every trip makes all its stops in order"
        return
    calling = defaultdict(list)
    for trip in problem.schedule:
        for stop in problem.stops_of(trip):
            calling[stop].append(trip.id)
    ordered = {order.installation for order in problem.orders.values() if problem.itineraries == "free"}
    for name in sorted({*calling, *ordered} - problem.positions.keys()):
        effect = "no trip can call there"
        if name in calling:
            effect = f"these trips make all their stops in order: {listed(calling[name], _TRIPS_NAMED)}"
        yield f"installation {name} has no position, so {effect}"


def overlap_warnings(windows: Iterable[Trip]) -> Iterator[str]:
    """One for each window that opens before an earlier one on its berth has closed."""
    closes_last: dict[str, Trip] = {}
    for window in sorted(windows, key=lambda trip: (trip.opens, trip.id)):
        if window.berth is None:
            continue
        earlier = closes_last.setdefault(window.berth, window)
        hours = min(_closes(earlier), _closes(window)) - window.opens
        if earlier is not window and hours > _ROUNDING_HOURS:
            trips = f"trips {earlier.id} and {window.id}"
            yield f"the windows of {trips} overlap on berth {window.berth} by {duration(hours)}"
        closes_last[window.berth] = max(earlier, window, key=_closes)


def _closes(window: Trip) -> float:
    return window.opens + window.berth_hours
