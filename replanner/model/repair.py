"""Makes an outdated allocation feasible again, changing as little as it can."""

from collections.abc import Collection

from replanner.model.allocation import Allocation, Assignment, Itinerary
from replanner.model.draft import Draft
from replanner.model.entities import Order, Trip, Vessel
from replanner.model.itineraries import adapted, with_only
from replanner.model.problem import Problem
from replanner.model.voyage import Voyage


def repair(problem: Problem, allocation: Allocation) -> dict[str, Assignment]:
    """Keep what still fits. A feasible allocation comes back as it was, less its empty trips.

    A trip that lost its vessel takes the free one that holds most of its cargo. Where cargo must come
    off, the orders worth least for their size go first. No order is added, except those required.
    A voyage starts later or sails at full speed before it leaves cargo behind.
    """
    draft = Draft(problem)
    planned = [trip for trip in problem.schedule if trip.id in allocation and allocation[trip.id].orders]
    # Vessels come before cargo: a whole trip is worth more than the last orders of the one before it.
    for trip in planned:
        vessel = problem.vessels.get(allocation[trip.id].vessel)
        if trip.id not in draft.voyages and vessel is not None and draft.can_assign(trip, vessel):
            draft.assign(trip, vessel, _itinerary(problem, trip, vessel, allocation[trip.id], ()))
    to_come = {trip.id for trip in planned}
    for trip in planned:
        to_come.remove(trip.id)
        if trip.id in draft.voyages:
            _reload(draft, trip, _cargo_left(draft, trip, allocation), allocation[trip.id], to_come)
    for trip in planned:
        if trip.id not in draft.voyages and (free := draft.free_vessels(trip)):
            cargo = _cargo_left(draft, trip, allocation)
            loaded = Voyage(problem, trip, cargo)
            in_service = [vessel for vessel in free if not loaded.overlaps_outage(vessel)]
            draft.assign(trip, _best_fitting(in_service or free, cargo))
            _reload(draft, trip, cargo, allocation[trip.id], ())
    return draft.allocation()


def _cargo_left(draft: Draft, trip: Trip, allocation: Allocation) -> list[Order]:
    """The trip's former orders that are still open, unplaced and able to go with it."""
    problem = draft.problem
    names = dict.fromkeys(allocation[trip.id].orders)
    orders = (problem.orders[name] for name in names if name in problem.orders and name not in draft.trip_of)
    return [order for order in orders if problem.may_carry(trip, order)]


def _itinerary(
    problem: Problem, trip: Trip, vessel: Vessel, former: Assignment, cargo: Collection[Order]
) -> Itinerary | None:
    """The former itinerary as far as it is still allowed, and passing by stops that have no cargo."""
    if not problem.plans_voyages:
        return None
    itinerary = adapted(problem, trip, vessel, former.itinerary or Itinerary(()))
    if problem.itineraries_of(trip) == "fixed":
        return itinerary
    return with_only(itinerary, {order.installation for order in cargo})


def _reload(
    draft: Draft, trip: Trip, cargo: list[Order], former: Assignment, to_come: Collection[str]
) -> None:
    """The trips `to_come` do not have their itineraries yet, so this one does not queue behind them."""
    problem, vessel = draft.problem, draft.vessel_of[trip.id]
    aboard = [*draft.voyages[trip.id].cargo.values(), *cargo]
    whole = Voyage(problem, trip, aboard, vessel, _itinerary(problem, trip, vessel, former, aboard))
    if voyages := draft.fitted(whole, to_come):
        draft.replace(voyages)
        return
    for order in sorted(cargo, key=problem.hours_per_worth):
        draft.try_load(order, trip.id)


def _best_fitting(vessels: list[Vessel], cargo: list[Order]) -> Vessel:
    wanted: dict[str, float] = {}
    for order in cargo:
        wanted[order.product] = wanted.get(order.product, 0.0) + order.quantity

    def share_held(vessel: Vessel) -> float:
        holds = vessel.capacity
        return sum(min(1.0, holds.get(name, 0.0) / units) for name, units in wanted.items() if units)

    return max(vessels, key=share_held)
