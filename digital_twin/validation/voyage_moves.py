"""`single_moves` where voyages are planned: a move changes stops and speeds, so it is tried on a copy."""

from collections.abc import Collection, Iterator, Sequence

from digital_twin.validation.single_moves import Moved, note_trial
from digital_twin.validation.trials import Trials
from replanner.model import (
    TOLERANCE,
    Allocation,
    Draft,
    Loading,
    Order,
    Problem,
    TooRisky,
    Trip,
    Voyage,
    evaluate,
    trips_by_order,
)
from replanner.rolling import likeliest_trips

MOST_ORDERS_MOVED = 8
"""Finding an order's places takes milliseconds, even when none of them is worth a replay."""
_MOST_IDLE_TRIPS, _MOST_VESSELS = 2, 3


def with_voyage_moves(
    problem: Problem, start: Allocation, wanted: Sequence[str], trials: Trials, most_replayed: int
) -> Moved:
    """Move the first few `wanted` orders, each to the best place that pays, within so many replays."""
    allocation, draft, too_risky = start, Draft(problem, start), dict[str, TooRisky]()
    limit = trials.trips_replayed + most_replayed
    for order in map(problem.orders.__getitem__, wanted[:MOST_ORDERS_MOVED]):
        for trip, moved in _better_drafts(draft, order):
            if (trial := trials.run(allocation, after := moved.allocation(), limit)) is None:
                return Moved(allocation, too_risky)
            note_trial(too_risky, trial, order.id, trip)
            if trial.pays:
                allocation, draft = after, Draft(problem, after)
                break
    return Moved(allocation, too_risky)


def better_in_candidate(
    problem: Problem, start: Allocation, candidate: Allocation, trips: Collection[str]
) -> list[str]:
    """The orders that `start` has late or on no trip, and the candidate on another of these trips.

    Those worth most for their hours are first. A move that only saves money is left to its group.
    """
    plan, was_on = evaluate(problem, start), trips_by_order(start)
    is_on = trips_by_order({trip: candidate[trip] for trip in trips if trip in candidate})
    names = [
        name for name in (*plan.unplanned, *plan.late) if name in is_on and is_on[name] != was_on.get(name)
    ]
    return sorted(names, key=lambda name: problem.hours_per_worth(problem.orders[name]))


def _better_drafts(draft: Draft, order: Order) -> Iterator[tuple[str, Draft]]:
    """Each way to carry the order that is better as planned than its present one, best first."""
    problem, own = draft.problem, draft.trip_of.get(order.id)
    present = problem.unplanned_penalty(order)
    if own is not None:
        with_it, draft = draft.voyages[own].objective(), draft.copy()
        draft.unload(order)
        if not (draft.voyages[own].cargo or own in problem.required):
            draft.withdraw(problem.trips[own])
        without_it = draft.voyages[own].objective() if own in draft.voyages else 0.0
        present = problem.placing_penalty(order, own) + with_it - without_it
    priced = [
        (problem.placing_penalty(order, loading.voyages[0].trip.id) + loading.cost, loading)
        for loading in _loadings(draft, order)
    ]
    for cost, loading in sorted(priced, key=lambda each: each[0]):
        if cost < present - TOLERANCE:
            moved = draft.copy()
            moved.replace(loading.voyages)
            yield loading.voyages[0].trip.id, moved


def _loadings(draft: Draft, order: Order) -> Iterator[Loading]:
    """On each likely trip the cheapest way, and the one that makes its calls soonest."""
    trips = draft.problem.trips_for(order)
    sailing = likeliest_trips(draft, order, [trip.id for trip in trips if trip.id in draft.voyages])
    idle = [trip for trip in trips if trip.id not in draft.voyages][:_MOST_IDLE_TRIPS]
    options = [list(draft.loadings(order, draft.voyages[trip])) for trip in sailing]
    for loadings in filter(None, [*options, *(_on_idle_trip(draft, order, trip) for trip in idle)]):
        cheapest = min(loadings, key=lambda loading: loading.cost)
        soonest = min(loadings, key=lambda loading: sum(loading.voyages[0].times().arrivals))
        yield from [cheapest] if soonest is cheapest else [cheapest, soonest]


def _on_idle_trip(draft: Draft, order: Order, trip: Trip) -> list[Loading]:
    problem = draft.problem
    vessels = [
        own for own in draft.free_vessels(trip) if own.capacity.get(order.product, 0.0) >= order.quantity
    ]
    vessels.sort(key=lambda own: (problem.sailing_penalty(trip.id, own.id), sum(problem.hourly_costs(own))))
    voyages = (Voyage(problem, trip, vessel=vessel) for vessel in vessels[:_MOST_VESSELS])
    return [loading for voyage in voyages for loading in draft.loadings(order, voyage)]
