"""The surcharges of a problem that plans voyages, where they are weighed against fuel and hire.

Any trip may be able to carry any order, so a later trip is priced by ramps and not trip by trip.
"""

import heapq
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from itertools import accumulate

from replanner.model import TOLERANCE, Allocation, Problem, Ramp, Surcharge, Trip
from replanner.model.itineraries import detours
from replanner.rolling.freeze import published_stops
from replanner.rolling.pricing import prices
from replanner.rolling.pricing.reach import Reach
from replanner.rolling.pricing.scales import Scales
from replanner.settings import PlanningSettings


def service(problem: Problem, scales: Scales, names: Iterable[str]) -> Surcharge:
    """Raises default costs until none of these orders, which state no refusal cost, is left out for money.

    Nor is one made late for money, unless it states a delay cost.
    """
    unplanned, late = {}, {}
    for order in map(problem.orders.__getitem__, names):
        if order.id in scales.service_first:
            unplanned[order.id] = scales.service_factor * order.refuse_cost
            late[order.id] = scales.service_factor * order.delay_cost
        else:
            unplanned[order.id] = scales.least_refusal - order.refuse_cost
    return Surcharge(unplanned=_above_zero(unplanned), late=_above_zero(late))


def waiting(
    problem: Problem,
    days_waited: Mapping[str, float],
    planning: PlanningSettings,
    scales: Scales,
    reach: Reach,
    not_due: Collection[str],
) -> Surcharge:
    """Each hour that an order waits beyond its first trip costs a little, and so does each that it is late.

    An order on no trip pays what it would on the last, and for its age. Any more would distort the choice
    between its refusal cost and a detour. One that is `not_due` neither ages nor is late by waiting.
    """
    spans, in_time, overdue, unplanned = {}, {}, {}, {}
    end = _last_delivery(problem, planning, reach)
    for name, order in problem.orders.items():
        if (span := reach.openings(order)) is None:
            continue
        first, last = spans[name] = span
        ageing = planning.ageing_per_day * days_waited[name] * (name not in not_due)
        per_hour = planning.waiting_per_hour + ageing / planning.horizon_hours
        worth = order.refuse_cost + order.delay_cost
        if name in scales.service_first:
            worth *= scales.weight(order)
            overdue[name] = worth * (planning.lateness_per_hour + per_hour)
            if_left = overdue[name] * order.hours_overdue(end) * (name not in not_due)
        else:
            worth = min(worth, scales.change_unit)
            overdue[name] = worth * planning.lateness_per_hour if order.delay_cost else 0.0
            if_left = max(0.0, overdue[name] * order.hours_overdue(end) - order.refuse_cost)
        in_time[name], unplanned[name] = worth * per_hour * (last - first), worth * ageing + if_left
    put_off = {}
    for name, amount in _above_zero(scales.with_tie_breaks(in_time)).items():
        put_off[name] = (Ramp(*spans[name], amount),)
        unplanned[name] += amount
    return Surcharge(unplanned=_above_zero(unplanned), put_off=put_off, overdue=_above_zero(overdue))


def priority(
    problem: Problem, levels: Mapping[str, int], planning: PlanningSettings, scales: Scales, reach: Reach
) -> Surcharge:
    """An order with priority outweighs twice the dearest shipload of lesser orders, and any voyage.

    One that is late pays up to half of that again: for each hour, more than a voyage costs.
    """
    hours = _last_delivery(problem, planning, reach)
    least = prices.dearest_change(planning, scales.change_unit) + 2 * scales.dearest_voyage * (1 + hours)
    most = max(prices.MOST_PRIORITY_WEIGHT * max(scales.worth, scales.dearest_voyage), least)
    by_level = defaultdict(list)
    for name, order in problem.orders.items():
        by_level[levels.get(name, 0)].append(order)
    weights, shipload, room = dict[str, float](), list[float](), _most_orders_aboard(problem)
    for rank, level in enumerate(sorted(by_level)):
        weight = min(2 * sum(shipload) + least, most * (rank + 1)) if level else 0.0
        stakes = (problem.unplanned_penalty(order) + 2 * weight for order in by_level[level])
        shipload = heapq.nlargest(room, [*shipload, *stakes])
        weights |= {order.id: weight for order in by_level[level] if level}
    overdue = {name: weight / 2 / hours for name, weight in weights.items()}
    return Surcharge(unplanned=weights, late=weights, overdue=overdue)


def with_price_on_legs(
    problem: Problem, current: Allocation, planning: PlanningSettings, unit: float
) -> Problem:
    """Adds to `change` the price of each leg that a published trip did not have. Set `required` first."""
    legs_changed = {}
    for name, assigned in current.items() if planning.itinerary_change_price else ():
        if (trip := problem.trips.get(name)) and problem.itineraries_of(trip) != "fixed":
            wanted = {
                order.installation
                for order in map(problem.orders.get, assigned.orders)
                if order
                and problem.may_carry(trip, order)
                and problem.required_trips.get(order.id, name) == name
            }
            stops = _with_forced_changes(problem, trip, published_stops(problem, trip, assigned), wanted)
            price = unit * planning.itinerary_change_price * prices.nearness_factor(trip, planning)
            legs_changed[name] = (stops, price)
    term = replace(problem.surcharges.get("change", Surcharge()), legs_changed=legs_changed)
    return prices.with_term(problem, "change", term)


def _last_delivery(problem: Problem, planning: PlanningSettings, reach: Reach) -> float:
    """An hour by which any voyage in the horizon has delivered, with ample time for its calls and weather."""
    departs = max((trip.last_start + trip.berth_hours for trip in problem.schedule), default=0.0)
    return max(0.0, departs) + max(planning.horizon_hours, 2 * reach.round_hours[-1])


def _above_zero(amounts: Mapping[str, float]) -> dict[str, float]:
    return {name: amount for name, amount in amounts.items() if amount > 0}


def _with_forced_changes(
    problem: Problem, trip: Trip, published: tuple[str, ...], wanted: set[str]
) -> tuple[str, ...]:
    """The published stops, less those that have lost their cargo, and with those that are now required."""
    required = problem.required[trip.id].orders if trip.id in problem.required else ()
    needed = dict.fromkeys(problem.orders[order].installation for order in required)
    stops = [stop for stop in problem.stop_order.get(trip.id, published) if stop in wanted or stop in needed]
    for stop in needed:
        if stop not in stops:
            stops.insert(min(detours(problem, trip, stops, stop))[1], stop)
    return tuple(stops)


def _most_orders_aboard(problem: Problem) -> int:
    """No voyage carries more orders than the smallest that would fill the largest holds, out and home."""
    quantities = defaultdict(list)
    for order in problem.orders.values():
        quantities[order.product, order.backload].append(order.quantity)
    return sum(
        bisect_right(list(accumulate(sorted(own))), problem.largest_holds[product] + TOLERANCE)
        for (product, _), own in quantities.items()
    )
