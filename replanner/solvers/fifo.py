"""The operator's practice (Seimetz Chagas 2022, section 3.2.1)."""

from collections.abc import Iterable

from replanner.model import Allocation, Draft, Order, Problem, Trip
from replanner.solvers.budget import Budget, MethodResult


def fifo(problem: Problem, start: Allocation, budget: Budget) -> MethodResult:
    """The longest-waiting vessel takes the next trip, which is filled by earliest deadline."""
    waiting = orders_by_trip(problem, sorted(problem.orders.values(), key=lambda order: order.due))
    draft = Draft(problem)
    for trip in problem.schedule:
        if budget.spent:
            break
        orders = [order for order in waiting[trip.id] if order.id not in draft.trip_of]
        if trip.id in draft.voyages:
            _fill(draft, trip, orders)
        elif orders:
            _dispatch(draft, trip, orders)
    return MethodResult(draft.allocation())


def orders_by_trip(problem: Problem, orders: Iterable[Order]) -> dict[str, list[Order]]:
    """For each trip, those of `orders` that could go on it, in the same order."""
    waiting: dict[str, list[Order]] = {trip: [] for trip in problem.trips}
    for order in orders:
        for trip in problem.trips_for(order):
            waiting[trip.id].append(order)
    return waiting


def _dispatch(draft: Draft, trip: Trip, orders: list[Order]) -> None:
    """Give the trip the longest-waiting vessel that can take any of the orders, and fill it."""
    for vessel in sorted(draft.free_vessels(trip), key=lambda vessel: draft.free_since(trip, vessel)):
        draft.assign(trip, vessel)
        _fill(draft, trip, orders)
        if draft.voyages[trip.id].cargo:
            return
        draft.withdraw(trip)


def _fill(draft: Draft, trip: Trip, orders: list[Order]) -> None:
    for order in orders:
        draft.try_load(order, trip.id)
