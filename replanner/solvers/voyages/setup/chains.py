"""Builds one thread's arrays, lays a plan out in them, and reads one back."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from replanner.model import TOLERANCE, Allocation, Assignment, Itinerary, Voyage
from replanner.solvers.compiling.records import NONE, Indexes, blank_records
from replanner.solvers.voyages.kernels import state
from replanner.solvers.voyages.kernels.problem import ProblemTables
from replanner.solvers.voyages.kernels.speeds import MOST_TARGETS
from replanner.solvers.voyages.kernels.state import Chain, Changes, Solution
from replanner.solvers.voyages.setup.numbering import Numbering

MOST_STOPS = 64
"""On a voyage that may call anywhere, unless a route or the starting plan has more."""
_OPTIONS_TRIED = 6
_MOST_ORDERS_FOUND = 250
"""A voyage with more is not kept for partitioning."""


class Outline(NamedTuple):
    """A trip that sails, in the kernels' numbers. The kernels work out the rest."""

    vessel: int
    orders: Sequence[int]
    stops: Sequence[int]
    """Those with cargo, or all where they are fixed."""
    starts: float
    work_periods: Sequence[tuple[float, float]] = ()
    """At each stop, if they are known."""


Outlines = Mapping[int, Outline]
"""By trip."""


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
        aboard=np.zeros(positions),
        soonest=np.zeros(positions),
        stretches=np.zeros(positions),
    )


def lay_out(chain: Chain, numbering: Numbering, outlines: Outlines) -> None:
    """Empty the chain, and write a plan where `advance` will adopt it."""
    rows, (trips, calls, outbound, placings) = np.asarray(chain.problem.trips), map(np.asarray, chain.current)
    trips[:], outbound[:], chain.vessel_of[:] = 0, 0, NONE
    trips["vessel"] = trips["previous"] = trips["following"] = placings["trip"] = calls["first_order"] = NONE
    placings["penalty"], calls["work_hours"] = np.asarray(chain.problem.orders)["unplanned_penalty"], 0
    calls["turn"] = calls["leaves"] = math.inf
    for number, stops in enumerate(numbering.stops):
        stops = stops if rows["fixed"][number] else list(outlines[number].stops) if number in outlines else []
        trips["calls"][number] = len(stops)
        calls["place"][number, : len(stops) + 1] = [*stops, rows["end_port"][number]]
    for target, source in zip(chain.best, chain.current, strict=True):
        np.copyto(np.asarray(target), np.asarray(source))
    for number, own in outlines.items():
        np.asarray(chain.best.trips)["vessel"][number], trips["starts"][number] = own.vessel, own.starts
        np.asarray(chain.best.placings)["trip"][list(own.orders)] = number
        calls[["turn", "leaves"]][number, : len(own.work_periods)] = list(own.work_periods)
    for place, name in enumerate(numbering.place):
        occupied = numbering.problem.installation(name or "").occupied
        chain.booking_counts[place] = len(occupied)
        for slot, period in enumerate(occupied):
            chain.bookings[place, slot] = NONE, NONE, *period


def outlines_of(numbering: Numbering, allocation: Allocation) -> dict[int, Outline]:
    outlines = {}
    for name, assigned in allocation.items():
        number, voyage = numbering.trip[name], Voyage.of(numbering.problem, name, assigned)
        times, wanted = voyage.times(), {order.installation for order in voyage.cargo.values()}
        calls = zip(voyage.route.stops, zip(times.turns, times.leaves, strict=True), strict=True)
        made = {
            stop: period
            for stop, period in calls
            if stop in wanted or numbering.itineraries[number] == "fixed"
        }
        orders, stops = (
            [numbering.order[order] for order in assigned.orders],
            [numbering.place[s] for s in made],
        )
        outlines[number] = Outline(
            numbering.vessel[assigned.vessel], orders, stops, voyage.starts, [*made.values()]
        )
    return outlines


def best_outlines(chain: Chain) -> dict[int, Outline]:
    trips, calls = np.asarray(chain.best.trips), np.asarray(chain.best.calls)
    cargo: dict[int, list[int]] = {int(number): [] for number in np.flatnonzero(trips["vessel"] != NONE)}
    for order, trip in enumerate(np.asarray(chain.best.placings)["trip"].tolist()):
        if trip != NONE:
            cargo[trip].append(order)
    outlines = {}
    for number, orders in cargo.items():
        vessel, count, starts = trips[["vessel", "calls", "starts"]][number].item()
        own = calls[number, :count]
        outlines[number] = Outline(
            vessel, orders, own["place"].tolist(), starts, own[["turn", "leaves"]].tolist()
        )
    return outlines


def best_allocation(chain: Chain, numbering: Numbering) -> dict[str, Assignment]:
    allocation, call_hours = {}, np.asarray(chain.problem.places)["call_hours"]
    for number, outline in best_outlines(chain).items():
        trip, vessel = numbering.trips[number], numbering.vessels[outline.vessel]
        calls, speeds = (
            np.asarray(chain.best.calls)[number, : len(outline.stops) + 1],
            numbering.problem.speeds(vessel),
        )
        waits = (calls["turn"] - calls["arrives"] - call_hours[calls["place"]])[:-1]
        itinerary = Itinerary(
            tuple(numbering.installations[stop - 1] for stop in outline.stops),
            tuple(speeds.allowed(speeds.usual / stretch) for stretch in calls["stretch"].tolist()),
            tuple(np.where(waits > TOLERANCE, waits, 0.0).tolist()) if (waits > TOLERANCE).any() else (),
            outline.starts - trip.opens,
        )
        allocation[trip.id] = Assignment(
            vessel.id, tuple(numbering.orders[o].id for o in outline.orders), itinerary
        )
    return allocation


def _zeros(length: int) -> Indexes:
    return np.zeros(length, dtype=np.int32)


def _changes(length: int) -> Changes:
    return Changes(_zeros(length + 1), _zeros(length))
