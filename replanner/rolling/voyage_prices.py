"""The surcharges of a problem that plans voyages, where they are weighed against fuel and hire.

Any trip may be able to carry any order, so a later trip is priced by ramps and not trip by trip.
"""

import heapq
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import accumulate

from replanner.model import TOLERANCE, Allocation, Problem, Ramp, Surcharge, Trip
from replanner.model.itineraries import detours
from replanner.rolling import prices
from replanner.rolling.freeze import published_stops
from replanner.rolling.reach import Reach
from replanner.rolling.scales import Scales
from replanner.settings import PlanningSettings


def service(problem: Problem, scales: Scales) -> Surcharge:
    """Raises default costs until no order is left out or made late to save money."""
    factor = scales.service_factor
    orders = [order for name, order in problem.orders.items() if factor and name in scales.service_first]
    return Surcharge(
        unplanned={order.id: factor * order.refuse_cost for order in orders},
        late={order.id: factor * order.delay_cost for order in orders},
    )


def waiting(
    problem: Problem,
    days_waited: Mapping[str, float],
    planning: PlanningSettings,
    scales: Scales,
    reach: Reach,
) -> Surcharge:
    """Each hour that an order waits beyond its first trip costs a little: more once it is old or late.

    An order on no trip pays what it would on the last, and for its age. Any more would distort the choice
    between its refusal cost and a detour.
    """
    spans, in_time, overdue, aged = {}, {}, {}, {}
    for name, order in problem.orders.items():
        if (span := reach.openings(order)) is None:
            continue
        first, last = spans[name] = span
        ageing = planning.ageing_per_day * days_waited[name]
        per_hour = planning.waiting_per_hour + ageing / planning.horizon_hours
        worth, per_late_hour = order.refuse_cost + order.delay_cost, planning.lateness_per_hour
        if name in scales.service_first:
            worth, per_late_hour = worth * scales.weight(order), per_late_hour + per_hour
        else:
            worth = min(worth, scales.change_unit)
        in_time[name], aged[name] = worth * per_hour * (last - first), worth * ageing
        late_from = max(first, reach.last_opening_in_time(order))
        if (amount := worth * per_late_hour * (last - late_from)) > 0:
            overdue[name] = Ramp(late_from, last, amount)
    put_off, unplanned = {}, {}
    for name, amount in scales.with_tie_breaks(in_time).items():
        ramps: tuple[Ramp, ...] = (Ramp(*spans[name], amount),) if amount else ()
        if name in overdue:
            ramps, amount = (*ramps, overdue[name]), amount + overdue[name].amount
        if ramps:
            put_off[name] = ramps
        if amount + aged[name]:
            unplanned[name] = amount + aged[name]
    return Surcharge(unplanned=unplanned, put_off=put_off)


def priority(
    problem: Problem, levels: Mapping[str, int], planning: PlanningSettings, scales: Scales, reach: Reach
) -> Surcharge:
    """An order with priority outweighs twice the dearest shipload of lesser orders, and any voyage.

    One that cannot be in time pays part of that for a later trip: for each hour, more than a voyage costs.
    """
    hours = problem.schedule[-1].opens - problem.schedule[0].opens if problem.trips else 0.0
    least = prices.dearest_change(planning, scales.change_unit) + 2 * scales.dearest_voyage * (1 + hours)
    most = max(prices.MOST_PRIORITY_WEIGHT * max(scales.worth, scales.dearest_voyage), least)
    by_level = defaultdict(list)
    for name, order in problem.orders.items():
        by_level[levels.get(name, 0)].append(order)
    weights, put_off, shipload, room = {}, {}, list[float](), _most_orders_aboard(problem)
    for rank, level in enumerate(sorted(by_level)):
        weight = min(2 * sum(shipload) + least, most * (rank + 1)) if level else 0.0
        stakes = (problem.unplanned_penalty(order) + 2 * weight for order in by_level[level])
        shipload = heapq.nlargest(room, [*shipload, *stakes])
        for order in by_level[level] if level else ():
            weights[order.id] = weight
            first, last = reach.openings(order) or (0.0, 0.0)
            if first < last and (late_from := max(first, reach.last_opening_in_time(order))) < last:
                put_off[order.id] = (Ramp(late_from, last, weight / 2),)
    return Surcharge(unplanned=weights, late=weights, put_off=put_off)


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
