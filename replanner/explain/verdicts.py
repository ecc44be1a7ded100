"""Picks the reason for an order from what stands in its way on each trip."""

from replanner.explain.reason import Reason, duration, figure
from replanner.explain.trial import Trial
from replanner.plan import Plan
from replanner.problem import TOLERANCE, Order, Problem, Trip
from replanner.voyage import Voyage, is_late

_TRIPS_TOLD = 3
# An unused chance is the truest reason; a limit says more than that others were preferred.
_PRECEDENCE = {"pending": 0, "held": 1, "outweighed": 3}


def explain(problem: Problem, plan: Plan) -> dict[str, Reason]:
    """A reason for every unplanned and every late order. Hour 0 is now."""
    trial = Trial(problem, plan)
    unplanned = map(problem.orders.__getitem__, plan.unplanned)
    reasons = {order.id: _unplanned(trial, order) for order in unplanned}
    return reasons | {name: _late(trial, problem.orders[name]) for name in plan.late}


def _unplanned(trial: Trial, order: Order) -> Reason:
    largest = trial.problem.largest_holds[order.product]
    if trial.problem.vessels and order.quantity > largest + TOLERANCE:
        size = f"{figure(order.quantity)} of product {order.product}"
        return Reason(
            "too_large", f"{size} is larger than every vessel: the greatest capacity is {figure(largest)}"
        )
    if not (calls := trial.problem.trips_calling_at(order.installation)):
        return Reason("no_trip", f"no trip in the horizon calls at installation {order.installation}")
    if not (trips := trial.problem.trips_for(order)):
        return _not_ready(order, calls[-1], "the last to call there")
    return _chief([trial.obstacle(order, trip, on_time=False) for trip in trips])


def _late(trial: Trial, order: Order) -> Reason:
    own = trial.draft.trip_of[order.id]
    reason = _why_late(trial, order, own)
    hours = trial.plan.trips[own].arrivals[order.installation] - order.due
    detail = f"arrives {duration(hours)} late on trip {own}: {reason.detail}"
    first = trial.problem.trips_for(order)[0]
    if reason.code in ("overdue", "no_trip") and first.opens < trial.problem.trips[own].opens:
        held = trial.is_held(order)
        cause = "it is pinned or frozen there" if held else trial.obstacle(order, first, on_time=False).detail
        detail += f"; it goes no sooner because {cause}"
    return reason._replace(detail=detail)


def _why_late(trial: Trial, order: Order, own: str) -> Reason:
    if order.due < 0:
        return Reason("overdue", f"it is already overdue, by {duration(-order.due)}")
    calls = trial.problem.trips_calling_at(order.installation)
    soonest = {trip.id: trial.arrival_alone(order, trip) for trip in calls}
    in_time = [trip for trip in calls if not is_late(order, soonest[trip.id])]
    usable = trial.problem.trips_for(order)
    if obstacles := [
        trial.delayed(order, trial.draft.voyages[own])
        if trip.id == own
        else trial.obstacle(order, trip, on_time=True)
        for trip in in_time
        if trip in usable
    ]:
        return _chief(obstacles)
    if in_time:
        return _not_ready(order, in_time[-1], "the last that could be in time")
    for trip in usable if trial.calm else ():
        if trial.calm and not is_late(order, calm := Voyage(trial.calm, trip, [order]).arrival_of(order)):
            detail = f"weather holds up trip {trip.id} by {duration(soonest[trip.id] - calm)}"
            return Reason("weather_or_night", detail, trip.id)
    first = min(soonest, key=soonest.__getitem__)
    detail = (
        f"no trip in the horizon can be in time; with nothing else aboard, trip {first} "
        f"would be {duration(soonest[first] - order.due)} late"
    )
    return Reason("no_trip", detail, first)


def _not_ready(order: Order, trip: Trip, which: str) -> Reason:
    detail = f"it is not ready until {duration(order.ready - trip.opens)} after trip {trip.id} opens, {which}"
    return Reason("not_ready", detail, trip.id)


def _chief(obstacles: list[Reason]) -> Reason:
    """Its sentence comes first, and those of the next few trips follow."""
    ranked = sorted(obstacles, key=lambda reason: _PRECEDENCE.get(reason.code, 2))
    details = [reason.detail for reason in ranked[:_TRIPS_TOLD]]
    return ranked[0]._replace(detail="; ".join(details))
