"""Builds one thread's arrays."""

import math

import numpy as np

from replanner.solvers.compiling.records import Indexes, blank_records
from replanner.solvers.voyages.kernels import state
from replanner.solvers.voyages.kernels.problem import ProblemTables
from replanner.solvers.voyages.kernels.speeds import MOST_TARGETS
from replanner.solvers.voyages.kernels.state import Chain, Changes, Solution
from replanner.solvers.voyages.setup.numbering import Numbering
from replanner.solvers.voyages.setup.outlines import Outlines

MOST_STOPS = 64
"""On a voyage that may call anywhere, unless a route or the starting plan has more."""
_OPTIONS_TRIED = 6
_MOST_ORDERS_FOUND = 250
"""A voyage with more is not kept for partitioning."""


def new_chain(tables: ProblemTables, numbering: Numbering, start: Outlines, seed: int, kept: int) -> Chain:
    """It can keep `kept` of the voyages that it finds. `lay_out` must follow."""
    orders, trips, places = len(tables.orders), len(tables.trips), len(tables.places)
    stops = [min(places, MOST_STOPS) * bool(len(tables.free_trips)), *map(len, numbering.stops)]
    positions = 1 + max(*stops, *(len(own.stops) for own in start.values()))
    occupied = max(len(numbering.problem.installation(name).occupied) for name in numbering.installations)

    def solution() -> Solution:
        return Solution(
            blank_records(state.TripState, trips),
            blank_records(state.Call, (trips, positions)),
            np.zeros((trips, len(tables.port_hours))),
            blank_records(state.Placing, orders),
        )

    return Chain(
        problem=tables,
        current=solution(),
        saved=solution(),
        best=solution(),
        touched_trips=_changes(trips),
        touched_orders=_changes(orders),
        newer_trips=_changes(trips),
        newer_orders=_changes(orders),
        vessel_of=_zeros(trips),
        bookings=blank_records(
            state.Booking, (places, int(tables.may_call.sum(axis=0).max()) + occupied + 1)
        ),
        booking_counts=_zeros(places),
        found=blank_records(state.FoundVoyage, max(1, kept), plan_objective=math.inf),
        found_orders=np.zeros((max(1, kept), min(orders, _MOST_ORDERS_FOUND)), dtype=np.int32),
        status=blank_records(state.Status, 1, opening_share=1.0),
        rng=np.array([seed], dtype=np.uint64),
        # One order may come off twice in a move, and as many unplanned ones are listed beside them.
        waiting=blank_records(state.Candidate, 2 * orders + 64),
        options=blank_records(state.Candidate, _OPTIONS_TRIED),
        targets=blank_records(state.Target, MOST_TARGETS),
        gaps=blank_records(state.Gap, len(tables.vessels)),
        moving=_zeros(2 * trips + 4),
        seen_trips=_changes(trips),
        seen_places=_changes(places),
        room=np.zeros(len(tables.port_hours)),
        aboard=np.zeros(positions),
        soonest=np.zeros(positions),
        stretches=np.zeros(positions),
    )


def _zeros(length: int) -> Indexes:
    return np.zeros(length, dtype=np.int32)


def _changes(length: int) -> Changes:
    return Changes(_zeros(length + 1), _zeros(length))
