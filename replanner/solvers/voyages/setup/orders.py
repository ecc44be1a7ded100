"""The orders' rows, with all that their surcharges come to."""

from itertools import chain
from typing import NamedTuple

import numpy as np

from replanner.model import Ramp
from replanner.solvers.compiling.records import NONE, Floats, Records, blank_records, make_records
from replanner.solvers.voyages.kernels.problem import Extra, OrderRow, RampRow
from replanner.solvers.voyages.setup.numbering import Numbering, ranges

_EVERY_PORT = -1
_HOLD_HOURS = 0.01
"""What a full hold adds to an order's size, so that orders that take no handling can still be ranked."""


class OrderTables(NamedTuple):
    orders: Records[OrderRow]
    loads: Floats
    ramps: Records[RampRow]
    extras: Records[Extra]


def order_tables(numbering: Numbering) -> OrderTables:
    problem, orders = numbering.problem, numbering.orders
    holds = np.array([numbering.holds.index(order.product) for order in orders])
    quantities = np.array([order.quantity for order in orders])
    loads = np.zeros((len(orders), len(numbering.holds)))
    loads[np.arange(len(orders)), holds] = quantities
    largest = np.array([problem.largest_holds[hold] or 1.0 for hold in numbering.holds])
    work_hours = np.array([problem.offshore_hours(order) for order in orders])
    placing, ramps, extras = _placing_terms(numbering)
    required = problem.required_trips
    (first_ramp, end_ramp), (first_extra, end_extra) = ranges(map(len, ramps)), ranges(map(len, extras))
    rows = blank_records(
        OrderRow,
        len(orders),
        place=[numbering.place[order.installation] for order in orders],
        hold=holds,
        backload=[order.backload for order in orders],
        ports=_EVERY_PORT,
        required_trip=[numbering.trip[required[o.id]] if o.id in required else NONE for o in orders],
        first_ramp=first_ramp,
        end_ramp=end_ramp,
        first_extra=first_extra,
        end_extra=end_extra,
        quantity=quantities,
        ready=[order.ready for order in orders],
        due=[order.due for order in orders],
        work_hours=work_hours,
        size=work_hours + _HOLD_HOURS * (quantities / largest[holds] + 1e-6),
        late_penalty=[problem.late_penalty(order) for order in orders],
        overdue_penalty=[problem.overdue_penalty(order) for order in orders],
        unplanned_penalty=[problem.unplanned_penalty(order) for order in orders],
        placing_penalty=placing,
    )
    ramp_rows = ((ramp.begins, ramp.ends - ramp.begins, ramp.amount) for ramp in chain(*ramps))
    return OrderTables(rows, loads, make_records(RampRow, ramp_rows), make_records(Extra, chain(*extras)))


def _placing_terms(
    numbering: Numbering,
) -> tuple[list[float], list[list[Ramp]], list[list[tuple[int, float]]]]:
    """By order: what it pays on any trip, by the trip's hour, and on single trips."""
    order, trip = numbering.order, numbering.trip
    placing = [0.0] * len(order)
    ramps: list[list[Ramp]] = [[] for _ in order]
    extras: list[list[tuple[int, float]]] = [[] for _ in order]
    for term in numbering.problem.surcharges.values():
        for name, own in term.put_off.items():
            if name in order:
                ramps[order[name]] += own
        for (name, carrier), amount in term.carried.items():
            if name in order and carrier in trip:
                extras[order[name]].append((trip[carrier], amount))
        for name, (home, price) in term.order_moved.items():
            if name in order:
                placing[order[name]] += price
                extras[order[name]] += [(trip[home], -price)] if home in trip else []
    return placing, ramps, extras
