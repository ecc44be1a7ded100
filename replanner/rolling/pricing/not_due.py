"""Orders that a window beyond the horizon will bring in time. They may ride along, but add no voyage."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from statistics import median

from replanner.model import TOLERANCE, Order, Problem, Surcharge, Trip, Vessel, Voyage
from replanner.rolling.pricing.scales import Scales

_SPARE_HOURS = 24.0
_SHARE_OF_VOYAGE = 0.5
"""Of the cheapest voyage: all that these orders together may pay beyond the least cost of their own work."""
_MARGIN = 1.25


def later_trips(problem: Problem, windows: Mapping[str, Trip], orders: Iterable[str]) -> dict[str, str]:
    """By order, the first of the `windows` beyond the horizon that would bring it with a day to spare."""
    beyond = replace(problem, trips={name: own for name, own in windows.items() if name not in problem.trips})
    found = {}
    for order in map(problem.orders.__getitem__, orders if beyond.trips else ()):
        for trip in beyond.trips_calling_at(order.installation):
            if trip.opens > order.due - _SPARE_HOURS:
                break
            if order.is_ready_for(trip) and _will_do(Voyage(beyond, trip, [order]), order):
                found[order.id] = trip.id
                break
    return found


def riding_along(problem: Problem, names: Collection[str], scales: Scales) -> Surcharge:
    """Leaving such an order out costs its own work and a share of half a voyage, in place of `service`.

    To be carried late is worse than to wait, so each hour of that weighs what being late does for others.
    """
    orders, allowances = [problem.orders[name] for name in names], {}
    rates = {problem.hourly_costs(vessel) for vessel in problem.vessels.values() if vessel.capacity}
    sharing_call = Counter(order.installation for order in orders)
    least, margins = {}, {}
    for order in orders:
        call = problem.installation(order.installation).call_hours / sharing_call[order.installation]
        loading, work = problem.port_hours(order), problem.offshore_hours(order)
        costs = [
            own.hired * (loading + call + work) + own.waiting * call + own.working * work for own in rates
        ]
        least[order.id], margins[order.id] = min(costs), _MARGIN * median(costs) - min(costs)
    # Margins take at most half of what is shared out, or enough orders would pay for a voyage with them.
    shared, wanted = _SHARE_OF_VOYAGE * scales.cheapest_voyage, sum(margins.values())
    granted = min(wanted, shared / 2)
    for order in orders:
        margin = margins[order.id] * granted / wanted if wanted else 0.0
        allowance = least[order.id] + margin + (shared - granted) / len(orders)
        allowances[order.id] = max(0.0, allowance - order.refuse_cost - order.delay_cost)
    overdue = {
        order.id: scales.service_factor * order.delay_cost
        for order in orders
        if order.id in scales.service_first
    }
    return Surcharge(unplanned=allowances, overdue=overdue)


def _will_do(alone: Voyage, order: Order) -> bool:
    def can_take(vessel: Vessel) -> bool:
        holds_it = vessel.capacity.get(order.product, 0.0) + TOLERANCE >= order.quantity
        is_away = alone.overlaps_outage(vessel) or alone.outlasts_hire(vessel)
        return holds_it and vessel.max_trips != 0 and vessel.is_in_for(alone.trip) and not is_away

    is_in_time = alone.delivery_of(order) + _SPARE_HOURS <= order.due
    return is_in_time and not alone.overruns_window() and any(map(can_take, alone.problem.vessels.values()))
