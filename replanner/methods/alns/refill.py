"""The eight repair operators (section 5.3.2)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from random import Random

from replanner.budget import Budget
from replanner.draft import Draft
from replanner.methods.alns.loading import bulk, dispatch, load_each, refusal, shuffled, size_of, unplanned
from replanner.models.routes import polish_routes
from replanner.problem import Vessel


def random_vessels(draft: Draft, rng: Random, budget: Budget) -> None:
    _give_vessels(draft, rng, rng.choice)


def largest_vessels(draft: Draft, rng: Random, budget: Budget) -> None:
    _give_vessels(draft, rng, partial(max, key=size_of(draft.problem)))


def latest_vessels(draft: Draft, rng: Random, budget: Budget) -> None:
    """Those with the latest ETA, which leaves the early ones for trips that only they can take."""
    _give_vessels(draft, rng, lambda free: max(free, key=lambda vessel: vessel.eta))


def random_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    load_each(draft, shuffled(unplanned(draft), rng), rng)


def smallest_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    load_each(draft, sorted(unplanned(draft), key=lambda order: order.quantity), rng)


def dearest_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    load_each(draft, sorted(unplanned(draft), key=partial(refusal, draft.problem), reverse=True), rng)


def densest_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    """Those with the most refusal cost for their quantity first."""
    load_each(draft, sorted(unplanned(draft), key=partial(bulk, draft.problem)), rng)


def exact_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    """HiGHS places the unplanned orders, with every other decision fixed. It stops at its first node.

    No linear model holds weather or night, so under those the densest orders go first instead.
    """
    if not draft.problem.steady:
        densest_orders(draft, rng, budget)
        return
    kept = draft.assignments()
    first_node = replace(budget, iterations=1, seed=rng.getrandbits(30))
    for trip, (_, orders) in polish_routes(replace(draft.problem, required=kept), kept, first_node).items():
        for order in orders:
            if order not in draft.trip_of:
                draft.load(draft.problem.orders[order], trip)


def _give_vessels(draft: Draft, rng: Random, choose: Callable[[list[Vessel]], Vessel]) -> None:
    """Trips take their turns at random, and each is filled with the densest orders first."""
    trips = rng.sample(draft.problem.schedule, len(draft.problem.schedule))
    dispatch(draft, trips, sorted(unplanned(draft), key=partial(bulk, draft.problem)), choose)
