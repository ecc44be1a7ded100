"""What the starts and the operators share: finding cargo and putting it aboard."""

from collections.abc import Callable, Iterable
from random import Random

from replanner.draft import Draft
from replanner.methods.fifo import queues
from replanner.problem import Order, Problem, Trip, Vessel
from replanner.voyage import is_late


def refusal(problem: Problem, order: Order) -> float:
    return problem.placing_penalty(order, None)


def bulk(problem: Problem, order: Order) -> float:
    """Quantity for each unit of refusal cost."""
    cost = refusal(problem, order)
    return order.quantity / cost if cost else float("inf")


def size_of(problem: Problem) -> Callable[[Vessel], float]:
    """A vessel's size: its holds, each as a share of the fleet's largest, since products' units differ."""
    largest = problem.largest_holds
    return lambda vessel: sum(vessel.capacity.get(name, 0) / most for name, most in largest.items() if most)


def unplanned(draft: Draft) -> list[Order]:
    return [order for order in draft.problem.orders.values() if order.id not in draft.trip_of]


def shuffled(orders: list[Order], rng: Random) -> list[Order]:
    return rng.sample(orders, len(orders))


def load_each(draft: Draft, orders: Iterable[Order], rng: Random) -> None:
    """Put each order on a random trip that it fits, trying first those that now arrive in time."""
    arrivals = {trip: voyage.arrivals() for trip, voyage in draft.voyages.items()}
    for order in orders:
        trips = [trip.id for trip in draft.problem.trips_for(order) if trip.id in arrivals]
        trips.sort(key=lambda trip: is_late(order, arrivals[trip][order.installation]) + rng.random())
        for trip in trips:
            if draft.try_load(order, trip):
                break


def dispatch(
    draft: Draft, trips: Iterable[Trip], orders: Iterable[Order], choose: Callable[[list[Vessel]], Vessel]
) -> None:
    """Give each trip that lacks one a free vessel, and fill it with what fits of `orders`, in that order."""
    waiting = queues(draft.problem, orders)
    for trip in trips:
        if trip.id not in draft.voyages and waiting[trip.id] and (free := draft.free_vessels(trip)):
            draft.assign(trip, choose(free))
            for order in waiting[trip.id]:
                if order.id not in draft.trip_of:
                    draft.try_load(order, trip.id)
            if not draft.voyages[trip.id].cargo:
                draft.withdraw(trip)
