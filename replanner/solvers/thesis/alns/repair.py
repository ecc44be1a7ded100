"""What adds to a draft: the two ways to start a plan, and the eight repair operators (section 5.3.2)."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import takewhile
from random import Random

from replanner.model import Draft, Order, Trip, Vessel, is_late
from replanner.solvers import honoured
from replanner.solvers.budget import Budget
from replanner.solvers.fifo import orders_by_trip
from replanner.solvers.milp.routes import polish_routes
from replanner.solvers.thesis.alns.destroy import quantity_per_cost, refusal_penalty


def greedy_start(draft: Draft, rng: Random, budget: Budget) -> None:
    """Algorithm 4: smallest orders first."""
    _construct(draft, sorted(_unplanned(draft), key=lambda order: order.quantity), rng, budget)


def random_start(draft: Draft, rng: Random, budget: Budget) -> None:
    """Algorithm 5: orders at random."""
    _construct(draft, _shuffled(_unplanned(draft), rng), rng, budget)


def random_vessels(draft: Draft, rng: Random, budget: Budget) -> None:
    _give_vessels(draft, rng, rng.choice)


def largest_vessels(draft: Draft, rng: Random, budget: Budget) -> None:
    """Assign the largest vessels. A hold counts as a share of the fleet's largest, since units differ."""
    largest = draft.problem.largest_holds

    def size(vessel: Vessel) -> float:
        return sum(vessel.capacity.get(name, 0) / most for name, most in largest.items() if most)

    _give_vessels(draft, rng, partial(max, key=size))


def latest_vessels(draft: Draft, rng: Random, budget: Budget) -> None:
    """Assign the vessels with the latest ETA, which leaves the early ones for trips that need them."""
    _give_vessels(draft, rng, lambda free: max(free, key=lambda vessel: vessel.eta))


def random_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    _load_each(draft, _shuffled(_unplanned(draft), rng), rng)


def smallest_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    _load_each(draft, sorted(_unplanned(draft), key=lambda order: order.quantity), rng)


def costliest_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    orders = sorted(_unplanned(draft), key=partial(refusal_penalty, draft.problem), reverse=True)
    _load_each(draft, orders, rng)


def densest_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    """Load first the orders with the most refusal cost for their quantity."""
    _load_each(draft, sorted(_unplanned(draft), key=partial(quantity_per_cost, draft.problem)), rng)


def exact_orders(draft: Draft, rng: Random, budget: Budget) -> None:
    """HiGHS places the unplanned orders, with every other decision fixed. It stops at its first node.

    Under a rule that no linear model honours, such as weather, the densest orders go first instead.
    """
    if not draft.problem.rules <= honoured.BY_MILP:
        densest_orders(draft, rng, budget)
        return
    kept = draft.assignments()
    first_node = replace(budget, iterations=1, seed=rng.getrandbits(30))
    for trip, (_, orders, _) in polish_routes(
        replace(draft.problem, required=kept), kept, first_node
    ).items():
        for order in orders:
            if order not in draft.trip_of:
                draft.load(draft.problem.orders[order], trip)


ON_VESSELS = (random_vessels, largest_vessels, latest_vessels)
ON_ORDERS = (random_orders, smallest_orders, costliest_orders, densest_orders, exact_orders)


def _construct(draft: Draft, orders: list[Order], rng: Random, budget: Budget) -> None:
    """Give each trip in turn a random free vessel."""
    _dispatch(draft, takewhile(lambda _trip: not budget.spent, draft.problem.schedule), orders, rng.choice)


def _give_vessels(draft: Draft, rng: Random, choose: Callable[[list[Vessel]], Vessel]) -> None:
    """Give the trips vessels in random order, and fill each with the densest orders first."""
    trips = rng.sample(draft.problem.schedule, len(draft.problem.schedule))
    _dispatch(draft, trips, sorted(_unplanned(draft), key=partial(quantity_per_cost, draft.problem)), choose)


def _unplanned(draft: Draft) -> list[Order]:
    return [order for order in draft.problem.orders.values() if order.id not in draft.trip_of]


def _shuffled(orders: list[Order], rng: Random) -> list[Order]:
    return rng.sample(orders, len(orders))


def _load_each(draft: Draft, orders: Iterable[Order], rng: Random) -> None:
    """Put each order on a random trip that it fits, trying first those that are now in time."""
    deliveries = {trip: voyage.deliveries() for trip, voyage in draft.voyages.items()}
    for order in orders:
        trips = [trip.id for trip in draft.problem.trips_for(order) if trip.id in deliveries]
        trips.sort(key=lambda trip: is_late(order, deliveries[trip][order.installation]) + rng.random())
        for trip in trips:
            if draft.try_load(order, trip):
                break


def _dispatch(
    draft: Draft, trips: Iterable[Trip], orders: Iterable[Order], choose: Callable[[list[Vessel]], Vessel]
) -> None:
    """Give each trip that lacks one a free vessel, and fill it with what fits of `orders`, in that order."""
    waiting = orders_by_trip(draft.problem, orders)
    for trip in trips:
        if trip.id not in draft.voyages and waiting[trip.id] and (free := draft.free_vessels(trip)):
            draft.assign(trip, choose(free))
            for order in waiting[trip.id]:
                if order.id not in draft.trip_of:
                    draft.try_load(order, trip.id)
            if not draft.voyages[trip.id].cargo:
                draft.withdraw(trip)
