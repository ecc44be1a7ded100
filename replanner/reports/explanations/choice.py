"""Picks the reason for an order from what stands in its way on each trip."""

from collections.abc import Mapping

from replanner.model import TOLERANCE, Order, Plan, Problem, TooRisky, Trip, is_late
from replanner.reports.explanations.obstacles import Finder, FixedRouteFinder, without_wait
from replanner.reports.explanations.reason import Reason
from replanner.reports.explanations.voyage_obstacles import VoyageFinder
from replanner.text.numbers import duration, figure

_TRIPS_DESCRIBED = 3
# Room that the search has not used comes first. A hard limit says more than `outweighed`.
_PRECEDENCE = {"pending": 0, "held": 1, "outweighed": 3}


def explain(problem: Problem, plan: Plan, later_trips: Mapping[str, str] | None = None) -> dict[str, Reason]:
    """A reason for every unplanned and every late order. Hour 0 is now.

    `later_trips` has, by order that is not yet due, the trip beyond the horizon that it can wait for.
    """
    if not plan.unplanned and not plan.late:
        return {}
    finder = (VoyageFinder if problem.plans_voyages else FixedRouteFinder)(problem, plan)
    # Largest first: what is learnt of one order then spares trials for the next.
    unplanned = sorted(map(problem.orders.__getitem__, plan.unplanned), key=lambda order: -order.quantity)
    reasons = {order.id: _unplanned(finder, order) for order in unplanned}
    for name, trip in (later_trips or {}).items():
        if name in reasons:
            reasons[name] = _not_due(reasons[name], trip)
    return reasons | {name: _late(finder, problem.orders[name]) for name in plan.late}


def _not_due(reason: Reason, later_trip: str) -> Reason:
    waits = f"it is not yet due, and trip {later_trip}, beyond the horizon, can bring it in time"
    return reason._replace(detail=f"{waits}; as for going sooner, {reason.detail}")


def _unplanned(finder: Finder, order: Order) -> Reason:
    largest = finder.problem.largest_holds[order.product]
    if finder.problem.vessels and order.quantity > largest + TOLERANCE:
        size = f"{figure(order.quantity)} of product {order.product}"
        detail = f"{size} is larger than every vessel: the greatest capacity is {figure(largest)}"
        return Reason("too_large", detail)
    if refused := _too_risky(finder, order):
        return _risk(refused)
    if obstacles := finder.obstacles(order):
        return _main_reason(obstacles)
    if calls := finder.problem.trips_calling_at(order.installation):
        return _not_ready(order, calls[-1], "the last to call there")
    detail = f"no trip in the horizon calls at installation {order.installation}"
    return Reason("no_trip", detail + _no_position(finder.problem, order))


def _no_position(problem: Problem, order: Order) -> str:
    is_unplaced = problem.itineraries == "free" and order.installation not in problem.positions
    return f"; only a trip whose stops name {order.installation} can, since it has no position" * is_unplaced


def _late(finder: Finder, order: Order) -> Reason:
    own = finder.draft.trip_of[order.id]
    refused = _too_risky(finder, order)
    reason = _risk(refused) if refused and refused.on_time else _why_late(finder, order)
    hours = finder.plan.trips[own].delivery_of(order, finder.problem) - order.due
    verb = "is handled" if finder.problem.on_time == "handled" else "arrives"
    detail = f"{verb} {duration(hours)} late on trip {own}: {reason.detail}"
    first = next(filter(order.is_ready_for, finder.problem.trips_calling_at(order.installation)))
    if refused and not refused.on_time:
        detail += f"; it goes no sooner for risk: {_risk(refused).detail}"
    elif reason.code in ("overdue", "no_trip") and first.opens < finder.problem.trips[own].opens:
        held = finder.is_held(order)
        cause = "it is pinned or frozen there" if held else finder.obstacle(order, first).detail
        detail += f"; it goes no sooner because {cause}"
    return reason._replace(detail=detail)


def _why_late(finder: Finder, order: Order) -> Reason:
    if order.due < 0:
        return Reason("overdue", f"it is already overdue, by {duration(-order.due)}")
    if obstacles := finder.obstacles_in_time(order):
        return _main_reason(obstacles)
    calls = finder.calls_to_try(order)
    soonest = {trip.id: finder.soonest(order, trip) for trip in calls}
    if in_time := [trip for trip in calls if not is_late(order, soonest[trip.id])]:
        return _not_ready(order, in_time[-1], "the last that could be in time")
    # An order that sails alone meets closing hours only if its own handling counts.
    cause = "weather or closing hours hold" if finder.problem.on_time == "handled" else "weather holds"
    for trip in filter(order.is_ready_for, calls if finder.calm else ()):
        calm = finder.delivery_alone(order, without_wait(order, trip), finder.calm or finder.problem)
        if not is_late(order, calm):
            detail = f"{cause} up trip {trip.id} by {duration(soonest[trip.id] - calm)}"
            return Reason("weather_or_night", detail, trip.id)
    first = min(soonest, key=soonest.__getitem__)
    detail = (
        f"no trip in the horizon can be in time; with nothing else aboard, trip {first} "
        f"would be {duration(soonest[first] - order.due)} late"
    )
    return Reason("no_trip", detail + _no_position(finder.problem, order), first)


def _too_risky(finder: Finder, order: Order) -> TooRisky | None:
    """The place that validation turned down, unless events since then have ruled it out."""
    refused = finder.plan.too_risky.get(order.id)
    allowed = (trip.id for trip in finder.problem.trips_allowed(order)) if refused else ()
    return refused if refused and refused.trip in allowed else None


def _risk(refused: TooRisky) -> Reason:
    detail = (
        f"a plan with it on trip {refused.trip} would gain {figure(refused.gain)}, but lose "
        f"{figure(refused.loss)} to likely delays: order {refused.order_at_risk} would be on time with a "
        f"chance of {refused.chance_with:.0%}"
    )
    if refused.chance_without > refused.chance_with:
        detail += f", down from {refused.chance_without:.0%}"
    return Reason("risk", detail, refused.trip)


def _not_ready(order: Order, trip: Trip, which: str) -> Reason:
    detail = f"it is not ready until {duration(order.ready - trip.opens)} after trip {trip.id} opens, {which}"
    return Reason("not_ready", detail, trip.id)


def _main_reason(obstacles: list[Reason]) -> Reason:
    """The most telling obstacle, with the details of the next few added to its own."""
    ranked = sorted(obstacles, key=lambda reason: _PRECEDENCE.get(reason.code, 2))
    details = [reason.detail for reason in ranked[:_TRIPS_DESCRIBED]]
    return ranked[0]._replace(detail="; ".join(details))
