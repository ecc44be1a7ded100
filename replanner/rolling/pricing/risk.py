"""The surcharge for leaving an order to a later trip, at a base where orders keep coming."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from statistics import fmean

from replanner.model import Order, Problem, Ramp, Surcharge, Trip, Voyage
from replanner.rolling.pricing.reach import Reach
from replanner.rolling.pricing.scales import Scales
from replanner.settings import PlanningSettings

_PLANNED_SHARE = 0.4
"""The share of the term that is paid if the planned delivery is late, so that the search avoids delays."""
_RAMP_SPREADS = 1.5
"""A straight line from this many deviations early to as many late is within 0.07 of the normal chance."""
_STEP_HOURS = 0.01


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


def voyage_risk(
    problem: Problem,
    windows: Mapping[str, Trip],
    planning: PlanningSettings,
    scales: Scales,
    reach: Reach,
    not_due: Collection[str],
) -> Surcharge:
    """`risk` where voyages are planned: the chance rises in a straight line, and the stake has `service`."""
    beyond = Reach(
        replace(problem, trips={name: windows[name] for name in windows if name not in problem.trips})
    )
    by_first_trip, sizes = defaultdict(list), _relative_sizes(problem)
    for order in problem.orders.values():
        trips, index = reach.first_trip(order)
        if index < len(trips) and order.id not in not_due:
            by_first_trip[trips[index].id].append(order)
    put_off: dict[str, tuple[Ramp, ...]] = {}
    unplanned, late, crowding, first_opens = {}, {}, {}, {}
    for name, orders in by_first_trip.items():
        first = problem.trips[name]
        # Where stops may come in any order, an urgent order can have the first.
        in_turn = _reach_hours(problem, first, orders) if problem.itineraries_of(first) == "fixed" else {}
        weight = planning.risk_price * math.exp(-first.first_start / planning.risk_fading_hours)
        for order in orders:
            stake = weight * order.delay_cost * scales.weight(order)
            hours = in_turn[order.installation] if in_turn else reach.usual_hours(order)
            margin = max(_STEP_HOURS, _RAMP_SPREADS * planning.arrival_spread * hours)
            chance = Ramp(order.due - hours - margin, order.due - hours + margin, 1.0)
            at_best, later = chance.at(first.opens), beyond.openings(order)
            if_left = max(at_best, chance.at(later[0])) if later else 1.0
            added = stake * (1 - _PLANNED_SHARE) * (1 - at_best)
            put_off[order.id] = (Ramp(max(chance.begins, first.opens), chance.ends, added),) if added else ()
            unplanned[order.id] = stake * (1 - _PLANNED_SHARE) * (if_left - at_best)
            late[order.id] = stake * _PLANNED_SHARE * if_left
            crowding[order.id] = stake * planning.crowding_share * sizes[order.id]
            first_opens[order.id] = first.opens
    for name, amount in scales.with_tie_breaks(crowding).items():
        if amount:
            put_off[name] += (Ramp(first_opens[name], first_opens[name] + _STEP_HOURS, amount),)
            unplanned[name] += amount
    return Surcharge(unplanned=unplanned, late=late, put_off=put_off)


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
