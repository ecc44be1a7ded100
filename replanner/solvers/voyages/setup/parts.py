"""Divides a large plan among the threads, so that each improves a part of it and their gains add up."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from replanner.solvers.compiling.records import Floats
from replanner.solvers.voyages.kernels.problem import ProblemTables
from replanner.solvers.voyages.setup.numbering import Numbering, indexes
from replanner.solvers.voyages.setup.outlines import Outlines


class Part(NamedTuple):
    tables: ProblemTables
    """Those of the whole problem, with the other parts' orders, trips and vessels made unusable."""
    outlines: Outlines
    others: Outlines


def divide(
    tables: ProblemTables, numbering: Numbering, outlines: Outlines, count: int, rng: Generator
) -> list[Part]:
    """Into strips of sea that lie across a random direction. A vessel goes with all its trips."""
    along = _along_a_direction(numbering, rng)
    trip_at = np.array([along[stops].mean() if stops else rng.choice(along) for stops in numbering.stops])
    sailed_at: dict[int, list[float]] = {}
    for trip, outline in outlines.items():
        sailed_at.setdefault(outline.vessel, []).append(
            along[list(outline.stops)].mean() if outline.stops else trip_at[trip]
        )
    vessel_at = rng.choice(along, len(numbering.vessels))
    vessel_at[list(sailed_at)] = [np.mean(own) for own in sailed_at.values()]
    edges = np.quantile(vessel_at[[own.vessel for own in outlines.values()]], np.arange(1, count) / count)
    vessels, trips, places = (np.searchsorted(edges, at) for at in (vessel_at, trip_at, along))
    orders = places[np.asarray(tables.orders)["place"]]
    for trip, outline in outlines.items():
        trips[trip] = orders[list(outline.orders)] = vessels[outline.vessel]
    return [
        Part(
            _only(tables, orders == part, trips == part, vessels == part),
            {trip: own for trip, own in outlines.items() if trips[trip] == part},
            {trip: own for trip, own in outlines.items() if trips[trip] != part},
        )
        for part in range(count)
    ]


def _along_a_direction(numbering: Numbering, rng: Generator) -> Floats:
    """By place. With no positions, each route's stops are put together somewhere."""
    problem, angle = numbering.problem, rng.uniform(0, np.pi)
    known = [problem.positions.get(name or "", (np.nan, np.nan)) for name in numbering.place]
    north, east = np.array(known, dtype=float).T
    along: Floats = np.cos(angle) * north + np.sin(angle) * east * np.cos(np.radians(north))
    if np.isnan(along[1:]).any():
        along = rng.random(len(along))
        for stops in numbering.stops:
            along[stops] = rng.random()
    return np.nan_to_num(along, nan=along[-1])


def _only(
    tables: ProblemTables,
    has_order: NDArray[np.bool_],
    has_trip: NDArray[np.bool_],
    has_vessel: NDArray[np.bool_],
) -> ProblemTables:
    orders, vessels = np.asarray(tables.orders).copy(), np.asarray(tables.vessels).copy()
    orders["ready"][~has_order] = orders["quantity"][~has_order] = np.inf
    vessels["max_trips"][~has_vessel], vessels["eta"][~has_vessel] = 0, np.inf
    return tables._replace(
        orders=orders,
        open_orders=indexes(np.flatnonzero(has_order)) if has_order.any() else tables.open_orders,
        vessels=vessels,
        may_call=tables.may_call & has_trip[:, np.newaxis],
        free_trips=tables.free_trips[has_trip[tables.free_trips]],
    )
