"""Finds the changes in a candidate that may not be worth their risk, and keeps all of them that is."""

from collections.abc import Collection, Iterator

from digital_twin.simulation.random_draws import Floats
from digital_twin.validation.changes import Interference, changed_trips, with_trips_of
from digital_twin.validation.outcome import surely_exceeds
from digital_twin.validation.single_moves import Moved, with_single_moves
from digital_twin.validation.slower_legs import with_slower_legs
from digital_twin.validation.trials import Trial, Trials, part_of
from digital_twin.validation.voyage_moves import MOST_ORDERS_MOVED, better_in_candidate, with_voyage_moves
from replanner.model import (
    TOLERANCE,
    Allocation,
    Assignment,
    Draft,
    Plan,
    Problem,
    TooRisky,
    evaluate,
    trips_by_order,
)

TRIPS_FOR_SINGLE_MOVES = 150
"""The most trips that are replayed to move single orders, from each of two starts."""
TRIPS_FOR_GROUPS, PLANS_FOR_GROUPS = 100, 3
"""The most that is replayed to choose among groups of changes: so many trips, and so many whole plans."""


def doubtful_trips(problem: Problem, whole: Trial, interference: Interference) -> list[str]:
    """The trips of each group of changes that may hold a loss. It needs no further replay.

    A group is in doubt if it loses more than it gains, or if it costs the cargo that was already planned more
    than one of its orders gains: other gains must not carry a risky order in with them.
    """
    newly_planned, is_refused = set(whole.before.plan.unplanned), not whole.passes

    def exceeds(losses: Floats, gain: float) -> bool:
        # Losses that are each within the noise may be what has added up to the refusal.
        return losses.mean() > gain + TOLERANCE if is_refused else surely_exceeds(losses, gain)

    doubtful = []
    for group, trial, order_gains in _group_trials(problem, whole, interference):
        least_gain = min(order_gains.values(), default=trial.gain)
        if exceeds(trial.losses(), trial.gain) or exceeds(trial.losses(ignoring=newly_planned), least_gain):
            doubtful += group
    if is_refused and not doubtful:
        return changed_trips(whole.before.plan.allocation, whole.after.plan.allocation)
    return doubtful


def safe_parts(
    problem: Problem, current: Allocation, candidate: Allocation, doubtful: Collection[str], trials: Trials
) -> Moved:
    """The candidate, with only those of its changes to the `doubtful` trips that pay in their trials."""
    # 1. Start from those trips as they are now, and also with the candidate's vessels and the room it makes.
    starts = [with_trips_of(current, doubtful, candidate)]
    stripped = _without_additions(problem, current, candidate, doubtful)
    if stripped is not None and changed_trips(starts[0], stripped):
        starts.append(stripped)
    # 2. Add orders to each, one at a time.
    move = with_voyage_moves if problem.plans_voyages else with_single_moves
    movable = better_in_candidate if problem.plans_voyages else _movable
    first, *others = (
        move(problem, start, movable(problem, start, candidate, doubtful), trials, TRIPS_FOR_SINGLE_MOVES)
        for start in starts
    )
    # 3. Take from the second, and from the candidate itself, each group of changes that still pays.
    best, too_risky = first
    whole_plan = max(len(problem.trips), trials.work(candidate))
    limit = trials.trips_replayed + TRIPS_FOR_GROUPS + PLANS_FOR_GROUPS * whole_plan
    for rival in (*others, Moved(candidate, {})):
        too_risky = rival.too_risky | too_risky
        for group in trials.interference.independent_changes(best, rival.allocation):
            changed = with_trips_of(rival.allocation, group, best)
            if (trial := trials.run(best, changed, limit)) and trial.pays:
                best = changed
    # 4. Where a whole voyage was too risky at the candidate's speeds, its last legs may not be.
    if problem.plans_voyages:
        best = with_slower_legs(problem, best, candidate, trials)
    return Moved(best, too_risky)


def refused_together(problem: Problem, rest: Trial, interference: Interference) -> dict[str, TooRisky]:
    """The orders that would gain by the changes that were not kept, each with the figures of its group."""
    placed, late = trips_by_order(rest.after.plan.allocation), set(rest.after.plan.late)
    refused = {}
    for _, trial, order_gains in _group_trials(problem, rest, interference):
        if trial.gain > TOLERANCE and (name := next(iter(order_gains), None)) is not None:
            figures = (rest if trial.pays else trial).too_risky(name, placed[name])
            for name in order_gains:
                refused[name] = figures._replace(trip=placed[name], on_time=name not in late)
    return refused


def _group_trials(
    problem: Problem, whole: Trial, interference: Interference
) -> Iterator[tuple[list[str], Trial, dict[str, float]]]:
    """Each group of changes, with the whole plans' losses on the trips near it, and its orders' gains."""
    allocations = whole.before.plan.allocation, whole.after.plan.allocation
    for group in interference.independent_changes(*allocations):
        parts = [with_trips_of(allocation, group, {}) for allocation in allocations]
        own_problem = part_of(problem, *parts)
        before, after = (evaluate(own_problem, part) for part in parts)
        nearby = interference.trips_affected(group, *allocations)
        trial = whole._replace(gain=before.objective - after.objective, trips=nearby)
        yield group, trial, dict(_gains_of_moved_orders(own_problem, before, after))


def _gains_of_moved_orders(problem: Problem, before: Plan, after: Plan) -> Iterator[tuple[str, float]]:
    """What each order that gains by changing its trip saves in penalties of its own.

    Where voyages are planned, an order that was on time moves to save money, and its own gain says nothing.
    """
    was_on, is_on = trips_by_order(before.allocation), trips_by_order(after.allocation)
    was_missed, is_missed = ({*plan.late, *plan.unplanned} for plan in (before, after))
    for name, trip in is_on.items():
        if was_on.get(name) != trip and (name in was_missed or not problem.plans_voyages):
            order = problem.orders[name]
            gain = problem.placing_penalty(order, was_on.get(name)) - problem.placing_penalty(order, trip)
            gain += problem.late_penalty(order) * ((name in was_missed) - (name in is_missed))
            if gain > TOLERANCE:
                yield name, gain


def _without_additions(
    problem: Problem, current: Allocation, candidate: Allocation, trips: Collection[str]
) -> dict[str, Assignment] | None:
    """The candidate, with each order that it adds to these trips back where it was, or else on none.

    None if voyages are planned, and there are no such orders or too many to move again one by one.
    """
    was_on, is_on = trips_by_order(current), trips_by_order(candidate)
    added = [name for name, trip in is_on.items() if trip in trips and was_on.get(name) != trip]
    if problem.plans_voyages and not 0 < len(added) <= MOST_ORDERS_MOVED:
        return None
    draft = Draft(problem, candidate)
    for name in added:
        draft.unload(problem.orders[name])
    for name in added:
        if was_on.get(name) in draft.voyages:
            draft.try_load(problem.orders[name], was_on[name])
    # With less cargo a vessel is early, and may have to queue where it did not.
    for trip in list(draft.voyages) if problem.has_queues else ():
        draft.replace(draft.fitted(draft.voyages[trip]) or [])
    return draft.allocation()


def _movable(problem: Problem, start: Allocation, candidate: Allocation, trips: Collection[str]) -> list[str]:
    """The orders for these trips' stops that are unplanned, late, or not where the candidate has them."""
    stops = {stop for trip in trips for stop in problem.stops_of(problem.trips[trip])}
    was_on, is_on, late = trips_by_order(start), trips_by_order(candidate), set(evaluate(problem, start).late)
    return [
        name
        for name, order in problem.orders.items()
        if order.installation in stops
        and name not in problem.required_trips
        and (name in late or name not in was_on or was_on[name] != is_on.get(name))
    ]
