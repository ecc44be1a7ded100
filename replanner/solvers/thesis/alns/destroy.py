"""The eight destroy operators (section 5.3.2). None touches what the problem requires."""

import math
from collections.abc import Callable
from functools import partial
from random import Random

from replanner.model import Draft, Order, Problem, Trip


def random_vessels(draft: Draft, share: float, rng: Random) -> None:
    _withdraw_least(draft, share, lambda _trip: rng.random())


def emptiest_vessels(draft: Draft, share: float, rng: Random) -> None:
    def fullness(trip: Trip) -> float:
        voyage, capacity = draft.voyages[trip.id], draft.vessel_of[trip.id].capacity
        shares = [voyage.peak_load(name) / capacity[name] for name in voyage.outbound if capacity.get(name)]
        return sum(shares) / len(shares) if shares else 0.0

    _withdraw_least(draft, share, fullness)


def related_vessels(draft: Draft, share: float, rng: Random) -> None:
    """Shaw removal: withdraw the vessels nearest to a random one in ETA and capacities."""
    if not (trips := _movable_trips(draft)):
        return
    first = draft.vessel_of[rng.choice(trips).id]

    def distance(trip: Trip) -> float:
        vessel, products = draft.vessel_of[trip.id], draft.problem.products
        holds = sum(abs(vessel.capacity.get(name, 0) - first.capacity.get(name, 0)) for name in products)
        return abs(vessel.eta - first.eta) + holds

    _withdraw_least(draft, share, distance)


def random_orders(draft: Draft, share: float, rng: Random) -> None:
    _unload_least(draft, share, lambda _order: rng.random())


def largest_orders(draft: Draft, share: float, rng: Random) -> None:
    _unload_least(draft, share, lambda order: -order.quantity)


def cheapest_orders(draft: Draft, share: float, rng: Random) -> None:
    _unload_least(draft, share, partial(refusal_penalty, draft.problem))


def least_dense_orders(draft: Draft, share: float, rng: Random) -> None:
    """Unload the orders with the most quantity for their refusal cost."""
    _unload_least(draft, share, lambda order: -quantity_per_cost(draft.problem, order))


def related_orders(draft: Draft, share: float, rng: Random) -> None:
    """Shaw removal: unload the orders nearest to a random one in product, then deadline and quantity."""
    if not (orders := _movable_orders(draft)):
        return
    first = rng.choice(orders)

    def distance(order: Order) -> tuple[bool, float]:
        apart = abs(order.due - first.due) + abs(order.quantity - first.quantity)
        return order.product != first.product, apart

    _unload_least(draft, share, distance)


ON_VESSELS = (random_vessels, emptiest_vessels, related_vessels)
ON_ORDERS = (random_orders, largest_orders, cheapest_orders, least_dense_orders, related_orders)


def refusal_penalty(problem: Problem, order: Order) -> float:
    return problem.placing_penalty(order, None)


def quantity_per_cost(problem: Problem, order: Order) -> float:
    """Quantity for each unit of refusal cost."""
    cost = refusal_penalty(problem, order)
    return order.quantity / cost if cost else float("inf")


def _movable_trips(draft: Draft) -> list[Trip]:
    return [voyage.trip for trip, voyage in draft.voyages.items() if trip not in draft.problem.required]


def _movable_orders(draft: Draft) -> list[Order]:
    required = draft.problem.required_trips
    return [draft.problem.orders[order] for order in draft.trip_of if order not in required]


def _withdraw_least(draft: Draft, share: float, key: Callable[[Trip], float]) -> None:
    trips = sorted(_movable_trips(draft), key=key)
    for trip in trips[: math.ceil(share * len(trips))]:
        draft.withdraw(trip)


def _unload_least(draft: Draft, share: float, key: Callable[[Order], float | tuple[bool, float]]) -> None:
    orders = sorted(_movable_orders(draft), key=key)
    for order in orders[: math.ceil(share * len(orders))]:
        draft.unload(order)
