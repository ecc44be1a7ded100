"""Inside the freeze window a trip keeps its vessel, its orders and its stops' order, as far as it can."""

from collections.abc import Mapping
from dataclasses import replace

from replanner.model import TOLERANCE, Allocation, Assignment, Draft, Problem, Trip, adapted, keeps_order
from replanner.model.repair import repair
from replanner.rolling.sailing_options import at_full_speed, in_other_orders, still_planned
from replanner.settings import PlanningSettings

_ROUNDING_HOURS = 1e-3
"""A stored plan has its waits rounded."""


def is_frozen(starts: float, planning: PlanningSettings) -> bool:
    """`starts` is the trip's `planned_start`."""
    return planning.freeze_hours > 0 and starts <= planning.freeze_hours


def planned_start(window: Trip, published: Assignment | None) -> float:
    """The hour by which a trip freezes, given its window as scheduled.

    Only a frozen trip waits longer than its window may, and it must stay frozen: so its opening counts.
    """
    wait_hours = published.itinerary.wait_hours if published and published.itinerary else 0.0
    return window.opens + (wait_hours if wait_hours <= window.may_wait_hours + _ROUNDING_HOURS else 0.0)


def published_stops(problem: Problem, trip: Trip, published: Assignment) -> tuple[str, ...]:
    """A trip that was published with no itinerary was to make all its stops."""
    return published.itinerary.stops if published.itinerary else problem.stops_of(trip)


def with_windows_shortened(problem: Problem, frozen: Allocation, vessel_of: Mapping[str, str]) -> Problem:
    """A frozen trip whose vessel is late, yet can still load its cargo, gets what is left of its window."""
    shortened: dict[str, Trip] = {}
    for name, assigned in frozen.items():
        trip, vessel = problem.trips[name], problem.vessels[vessel_of[name]]
        ready = vessel.in_service_from(max(vessel.eta, trip.first_start))
        if ready <= trip.last_start + TOLERANCE:
            continue
        rest, kept = trip.waiting_until(ready), still_planned(problem, trip, assigned)
        waiting = Assignment(vessel.id, tuple(kept.cargo), assigned.itinerary)
        voyage = at_full_speed(still_planned(problem, rest, waiting))
        is_in_service = not (voyage.overlaps_outage(vessel) or voyage.outlasts_hire(vessel))
        if voyage.cargo and not voyage.overruns_window() and is_in_service:
            shortened[name] = replace(rest, berth_hours=max(0.0, rest.berth_hours))
    return replace(problem, trips={**problem.trips, **shortened}) if shortened else problem


def with_stop_order(problem: Problem, frozen: Allocation, required: Allocation) -> Problem:
    """Each frozen trip keeps its published order of stops, or else the order that `required` gives them."""
    stop_order = {}
    for name, assigned in frozen.items():
        if problem.itineraries_of(trip := problem.trips[name]) != "fixed":
            stops = published_stops(problem, trip, assigned)
            needed = published_stops(problem, trip, required[name]) if name in required else ()
            stop_order[name] = stops if keeps_order(needed, stops) else tuple(s for s in needed if s in stops)
    return replace(problem, stop_order=stop_order) if stop_order else problem


def keep_frozen(problem: Problem, ahead: Allocation, frozen: Allocation, current: Allocation) -> Allocation:
    """`ahead`, which outranks the freeze, with as much of `frozen` as can still be kept.

    A frozen trip that has lost its vessel takes one that no other trip needs, if that holds as much.
    Its stops change their order only if `ahead` needs that, or if cargo would otherwise come off.
    """
    in_order = with_stop_order(problem, frozen, {})
    in_order = replace(in_order, required=_in_stop_order(in_order, ahead))
    held = repair(in_order, frozen)
    if any(held[trip].vessel != frozen[trip].vessel for trip in frozen.keys() & held.keys()):
        least_changed = repair(in_order, {**current, **frozen})
        if all(
            trip in least_changed and set(least_changed[trip].orders) >= set(held[trip].orders)
            for trip in held
        ):
            held = {trip: least_changed[trip]._replace(orders=own.orders) for trip, own in held.items()}
    return _reordered_to_keep_cargo(problem, held, frozen) if in_order.stop_order else held


def _in_stop_order(problem: Problem, allocation: Allocation) -> Allocation:
    """Each trip that can be sailed in its `stop_order` is."""
    if not problem.stop_order:
        return allocation
    draft = Draft(problem, allocation)
    for name in filter(problem.stop_order.__contains__, allocation):
        voyage = draft.voyages[name]
        in_order = voyage.sailed_as(adapted(problem, voyage.trip, voyage.vessel, voyage.itinerary))
        draft.replace(draft.fitted(in_order) or [])
    return draft.assignments()


def _reordered_to_keep_cargo(problem: Problem, held: Allocation, frozen: Allocation) -> Allocation:
    """`held`, with the cargo that it has lost wherever another order of stops keeps all of a trip's."""
    draft = Draft(problem, held)
    for name, assigned in frozen.items():
        trip, own = problem.trips[name], held.get(name, Assignment(assigned.vessel))
        orders = (*own.orders, *(order for order in assigned.orders if order not in draft.trip_of))
        whole = still_planned(problem, trip, Assignment(own.vessel, orders, assigned.itinerary))
        if len(whole.cargo) == len(own.orders) or whole.overruns_window():
            continue
        if any(
            units > whole.vessel.capacity.get(product, 0.0) + TOLERANCE
            for product, units in whole.outbound.items()
        ):
            continue
        if name in held or draft.can_assign(trip, whole.vessel):
            draft.replace(next(filter(None, map(draft.fitted, in_other_orders(whole))), []))
    return draft.assignments()
