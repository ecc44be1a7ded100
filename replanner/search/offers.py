"""Prices and ranks the ways to place each order."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from replanner.problem import Order, Problem, Trip
from replanner.search.tables import Priced

TINY = 1e-9


class Terms(NamedTuple):
    """What holds for an order on any trip."""

    order: Order
    number: int
    required: bool
    work_hours: float
    port_hours: float
    late_penalty: float
    unplanned_penalty: float


def terms_of(problem: Problem, order: Order, number: int) -> Terms:
    hours = problem.offshore_hours(order), problem.port_hours(order)
    penalties = problem.late_penalty(order), problem.unplanned_penalty(order)
    return Terms(order, number, order.id in problem.required_trips, *hours, *penalties)


def likely_arrivals(
    problem: Problem, trip: Trip, offered: Sequence[Terms], most: dict[str, float]
) -> list[float]:
    """When a well filled trip would reach each stop, given the `most` that it could load of each product.

    This only ranks the offers, so it need not be right.
    """
    route = problem.routes[trip.route]
    units = dict.fromkeys(problem.products, 0.0)
    for terms in offered:
        units[terms.order.product] += terms.order.quantity
    share = {name: min(1.0, most[name] / total) if total else 0.0 for name, total in units.items()}
    work = dict.fromkeys(route.stops, 0.0)
    for terms in offered:
        work[terms.order.installation] += terms.work_hours * share[terms.order.product]
    products = problem.products.items()
    loading = max(
        (units[name] * share[name] * rates.port_hours_per_unit for name, rates in products), default=0
    )
    legs = (sail + worked for sail, worked in zip(route.sail_hours, [loading, *work.values()], strict=True))
    return [trip.opens + hours for hours in accumulate(legs)]


def ranked_offers(
    problem: Problem,
    trip: Trip,
    offered: Sequence[Terms],
    arrivals: Sequence[float],
    *,
    trip_number: int,
    shelf_number: int,
    first_call: int,
) -> list[Priced]:
    """One shelf's offers: those required, and then the others by their likely gain for their size."""
    stops = {stop: position for position, stop in enumerate(problem.routes[trip.route].stops)}
    ranked = []
    for order, number, required, work_hours, port_hours, late_penalty, unplanned_penalty in offered:
        stop = stops[order.installation]
        gain = unplanned_penalty - (problem.placing_penalty(order, trip.id) if problem.surcharges else 0.0)
        likely_gain = gain - late_penalty * (arrivals[stop] > order.due)
        outbound, backload = (0.0, order.quantity) if order.backload else (order.quantity, 0.0)
        offer = Priced(
            *(number, trip_number, shelf_number, first_call + stop, outbound, backload, work_hours),
            *(gain, late_penalty, order.due, likely_gain / (work_hours + port_hours / 2 + TINY)),
        )
        ranked.append((not required, -likely_gain / (order.quantity + TINY), offer))
    return [offer for _, _, offer in sorted(ranked)]
