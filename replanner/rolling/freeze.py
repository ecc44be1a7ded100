"""Inside the freeze window a trip keeps its vessel and its orders, as far as it can."""

from collections.abc import Mapping
from dataclasses import replace

from replanner.model import TOLERANCE, Allocation, Problem, Trip, Voyage
from replanner.model.repair import repair
from replanner.settings import PlanningSettings


def is_frozen(opens: float, planning: PlanningSettings) -> bool:
    return planning.freeze_hours > 0 and opens <= planning.freeze_hours


def with_windows_shortened(problem: Problem, frozen: Allocation, vessel_of: Mapping[str, str]) -> Problem:
    """A frozen trip whose vessel is late, yet can still load its cargo, gets what is left of its window."""
    shortened: dict[str, Trip] = {}
    for name, (_, orders, _) in frozen.items():
        trip, vessel = problem.trips[name], problem.vessels[vessel_of[name]]
        ready = vessel.in_service_from(max(vessel.eta, trip.opens))
        if ready <= trip.opens + TOLERANCE:
            continue
        rest = trip.waiting_until(ready)
        still_open = (problem.orders[order] for order in orders if order in problem.orders)
        cargo = [order for order in still_open if trip in problem.trips_for(order)]
        voyage = Voyage(problem, rest, cargo)
        if cargo and not voyage.overruns_window() and not voyage.overlaps_outage(vessel):
            shortened[name] = replace(rest, berth_hours=max(0.0, rest.berth_hours))
    return replace(problem, trips={**problem.trips, **shortened}) if shortened else problem


def keep_frozen(problem: Problem, ahead: Allocation, frozen: Allocation, current: Allocation) -> Allocation:
    """`ahead`, which outranks the freeze, with as much of `frozen` as can still be kept.

    A frozen trip that has lost its vessel takes one that no other trip needs, if that holds as much.
    """
    problem = replace(problem, required=ahead)
    held = repair(problem, frozen)
    if all(held[trip].vessel == frozen[trip].vessel for trip in frozen.keys() & held.keys()):
        return held
    least_changed = repair(problem, {**current, **frozen})
    if all(
        trip in least_changed and set(least_changed[trip].orders) >= set(held[trip].orders) for trip in held
    ):
        return {trip: own._replace(vessel=least_changed[trip].vessel) for trip, own in held.items()}
    return held
