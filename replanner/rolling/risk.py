"""The surcharge for leaving an order to a later trip, at a base where orders keep coming."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from statistics import fmean

from replanner.model import Order, Problem, Surcharge, Trip, Voyage
from replanner.settings import PlanningSettings

_PLANNED_SHARE = 0.4
"""The share of the term that is paid if the planned delivery is late, so that the search avoids delays."""


def risk(problem: Problem, windows: Mapping[str, Trip], planning: PlanningSettings) -> Surcharge:
    """Leaving an order for a later trip costs the chance of lateness that this adds, and the room it takes.

    `windows` go on beyond the horizon, where an unplanned order is taken to sail. The term fades with
    the hours until the order's first trip: a later window may yet find a vessel, and the next one cannot.
    """
    whole = replace(problem, trips={**windows, **problem.trips})
    sizes, carried, unplanned, late = _relative_sizes(problem), {}, {}, {}
    for first, orders in _by_first_trip(whole, problem.trips).items():
        reach_hours = _reach_hours(problem, first, orders)
        weight = planning.risk_price * math.exp(-first.opens / planning.risk_fading_hours)
        for order in orders:
            stake, reach = weight * order.delay_cost, reach_hours[order.installation]
            spread_hours = planning.arrival_spread * reach
            at_best = _late_chance(first.opens + reach - order.due, spread_hours)
            crowding = planning.crowding_share * sizes[order.id]
            chance = 1.0
            for trip in whole.trips_for(order)[1:]:
                later_chance = _late_chance(trip.opens + reach - order.due, spread_hours)
                if trip.id not in problem.trips:
                    chance = later_chance
                    break
                added_chance = later_chance - at_best
                carried[order.id, trip.id] = stake * ((1 - _PLANNED_SHARE) * added_chance + crowding)
            unplanned[order.id] = stake * ((1 - _PLANNED_SHARE) * (chance - at_best) + crowding)
            late[order.id] = stake * _PLANNED_SHARE * chance
    return Surcharge(unplanned=unplanned, late=late, carried=carried)


def _by_first_trip(whole: Problem, in_horizon: Mapping[str, Trip]) -> dict[Trip, list[Order]]:
    orders = defaultdict(list)
    for order in whole.orders.values():
        if (trips := whole.trips_for(order)) and trips[0].id in in_horizon:
            orders[trips[0]].append(order)
    return orders


def _reach_hours(problem: Problem, trip: Trip, orders: Iterable[Order]) -> dict[str, float]:
    """From a window's opening to each stop's delivery, with as much of `orders` as the window allows."""
    voyage = Voyage(problem, trip)
    for order in sorted(orders, key=lambda order: order.due):
        voyage.add(order)
        if voyage.overruns_window():
            voyage.remove(order)
    return {stop: hour - trip.opens for stop, hour in voyage.deliveries().items()}


def _relative_sizes(problem: Problem) -> dict[str, float]:
    """Each order's quantity over the mean for its product."""
    quantities = defaultdict(list)
    for order in problem.orders.values():
        quantities[order.product].append(order.quantity)
    means = {product: fmean(each) or 1.0 for product, each in quantities.items()}
    return {name: order.quantity / means[order.product] for name, order in problem.orders.items()}


def _late_chance(hours_late: float, spread_hours: float) -> float:
    if spread_hours <= 0:
        return float(hours_late > 0)
    return math.erfc(-hours_late / (spread_hours * math.sqrt(2))) / 2
