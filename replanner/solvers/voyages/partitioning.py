"""Has HiGHS choose among the voyages that a search has found: set partitioning, whole or day by day.

A column is one voyage, with its trip, vessel and orders. No order or trip is taken twice, and no vessel is in
two places. Queues at installations are left out, so the search times the result again and has the last word.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from replanner.model import TOLERANCE
from replanner.solvers.budget import Budget
from replanner.solvers.compiling.records import NONE
from replanner.solvers.milp.highs import Floats, Program
from replanner.solvers.milp.running import solve_program
from replanner.solvers.voyages.driver import Search
from replanner.solvers.voyages.setup.outlines import Outline, outlines_in

KEPT_VOYAGES = 8192
"""By each chain."""
NONZEROS_PER_SECOND = 30_000
"""How large a program HiGHS is given, for each second that it has."""
MOST_NONZEROS = 300_000
NODES_WITHOUT_DEADLINE = 200


class Column(NamedTuple):
    trip: int
    outline: Outline
    returns: float
    cost: float
    """Over leaving its orders unplanned."""


def partition(search: Search, budget: Budget, *, by_day: bool) -> None:
    """Give the search any better plan. `by_day` fixes each day in turn, with the later ones relaxed."""
    if search.objective == np.inf or budget.spent:
        return
    planned = list(_planned_columns(search))
    columns = planned + list(
        _found_columns(search, min(MOST_NONZEROS, NONZEROS_PER_SECOND * budget.seconds_left))
    )
    if len(columns) == len(planned):
        return
    if budget.iterations is not None:
        budget = Budget(budget.deadline, NODES_WITHOUT_DEADLINE, budget.seed, stop=budget.stop)
    program, start = _program(search, columns), (np.arange(len(columns)) < len(planned)).astype(float)
    days = np.array([search.numbering.trips[column.trip].first_start // 24 * by_day for column in columns])
    if (values := _relax_and_fix(program, days, start, budget)) is not None:
        search.try_outlines(
            {columns[number].trip: columns[number].outline for number in np.flatnonzero(values > 0.5)}
        )


def _relax_and_fix(program: Program, days: Floats, start: Floats, budget: Budget) -> Floats | None:
    """None if a day has no solution in time. HiGHS gets the start while that agrees with what is fixed."""
    values, known = None, start
    for left, day in zip(range(len(set(days)), 0, -1), sorted(set(days)), strict=True):
        today = np.flatnonzero(days == day)
        is_feasible = bool(((program.lower <= known) & (known <= program.upper)).all())
        share = budget.share(min(1.0, 2 / left) if left > 2 else 1 / left)
        values = solve_program(program.integer_only(today), known if is_feasible else None, share).values
        if values is None:
            return None
        program = program.fixing(today, values)
    return values


def _planned_columns(search: Search) -> Iterator[Column]:
    best = search.try_outlines(search.outlines).best
    trips, placings = np.asarray(best.trips), np.asarray(best.placings)
    gains = placings["penalty"] - np.asarray(search.tables.orders)["unplanned_penalty"]
    outlines = outlines_in(best)
    for trip, outline in outlines.items():
        cost = trips["cost"][trip] + gains[placings["trip"] == trip].sum()
        yield Column(trip, outline._replace(work_periods=()), trips["returns"][trip], cost)


def _found_columns(search: Search, most_nonzeros: float) -> Iterator[Column]:
    """Those that were part of the best plans first."""
    found = np.concatenate([np.asarray(chain.found) for chain in search.chains])
    cargo = np.concatenate([chain.found_orders for chain in search.chains])
    places, seen = np.asarray(search.tables.orders)["place"], set()
    for slot in np.argsort(found["plan_objective"], kind="stable"):
        key, trip, vessel, count, starts, returns, cost, _ = found[slot].item()
        if not count or most_nonzeros < 0:
            return
        if key not in seen:
            seen.add(key)
            orders, most_nonzeros = cargo[slot, :count], most_nonzeros - count - 3
            stops = list(dict.fromkeys(places[orders].tolist()))
            yield Column(trip, Outline(vessel, orders.tolist(), stops, starts), returns, cost)


def _program(search: Search, columns: list[Column]) -> Program:
    """The rows are the orders, the trips, the vessels' numbers of trips, and each vessel at each start."""
    tables, turnaround = search.tables, search.numbering.problem.turnaround_hours
    orders, trips, vessels = (np.asarray(rows) for rows in (tables.orders, tables.trips, tables.vessels))
    starts: dict[int, set[float]] = defaultdict(set)
    for column in columns:
        starts[column.outline.vessel].add(column.outline.starts)
    hours = {vessel: np.array(sorted(own)) for vessel, own in starts.items()}
    first_vessel_row = len(orders) + len(trips)
    first_rows = np.cumsum(
        [first_vessel_row + len(vessels), *(len(hours.get(v, ())) for v in range(len(vessels)))]
    )
    rows = []
    for trip, (vessel, cargo, _, begins, _), returns, _ in columns:
        first, end = (
            np.searchsorted(hours[vessel], [begins, returns + turnaround - TOLERANCE]) + first_rows[vessel]
        )
        rows.append([*sorted(cargo), len(orders) + trip, first_vessel_row + vessel, *range(first, end)])
    row_lower, row_upper = np.zeros(first_rows[-1]), np.ones(first_rows[-1])
    row_lower[:first_vessel_row] = np.concatenate([orders["required_trip"], trips["required_vessel"]]) != NONE
    row_upper[first_vessel_row : first_rows[0]] = vessels["max_trips"]
    column_starts = np.cumsum([0, *map(len, rows)], dtype=np.int32)
    return Program(
        offset=0.0,
        cost=np.array([column.cost for column in columns]),
        lower=np.zeros(len(columns)),
        upper=np.ones(len(columns)),
        row_lower=row_lower,
        row_upper=row_upper,
        column_starts=column_starts,
        rows=np.concatenate(rows).astype(np.int32),
        coefficients=np.ones(column_starts[-1]),
        integer=np.ones(len(columns), dtype=bool),
    )
