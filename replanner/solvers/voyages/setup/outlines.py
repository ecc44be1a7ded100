"""A plan in the kernels' numbers: from an allocation, into a chain, and back out."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from replanner.model import TOLERANCE, Allocation, Assignment, Itinerary, Voyage
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.state import Chain, Solution
from replanner.solvers.voyages.setup.numbering import Numbering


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


def outlines_of(numbering: Numbering, allocation: Allocation) -> dict[int, Outline]:
    outlines = {}
    for name, assigned in allocation.items():
        number, voyage = numbering.trip[name], Voyage.of(numbering.problem, name, assigned)
        times, wanted = voyage.times(), {order.installation for order in voyage.cargo.values()}
        periods = {
            numbering.place[stop]: (turn, leaves)
            for stop, turn, leaves in zip(voyage.route.stops, times.turns, times.leaves, strict=True)
            if stop in wanted or numbering.itineraries[number] == "fixed"
        }
        vessel, orders = numbering.vessel[assigned.vessel], [numbering.order[own] for own in assigned.orders]
        outlines[number] = Outline(vessel, orders, list(periods), voyage.starts, list(periods.values()))
    return outlines


def lay_out(chain: Chain, numbering: Numbering, outlines: Outlines, others: Outlines) -> None:
    """Empty the chain, and write a plan where `advance` will adopt it. It queues behind the `others`."""
    rows, (trips, calls, outbound, placings) = np.asarray(chain.problem.trips), map(np.asarray, chain.current)
    trips[:], outbound[:], chain.vessel_of[:] = 0, 0, NONE
    trips["vessel"] = trips["previous"] = trips["following"] = NONE
    placings["trip"], placings["penalty"] = NONE, np.asarray(chain.problem.orders)["unplanned_penalty"]
    calls["first_order"], calls["work_hours"], calls["turn"], calls["leaves"] = NONE, 0, math.inf, math.inf
    places, counts, periods = calls["place"], trips["calls"], calls[["turn", "leaves"]]
    for number, (is_fixed, end_port) in enumerate(rows[["fixed", "end_port"]].tolist()):
        stops = numbering.stops[number] if is_fixed else outlines[number].stops if number in outlines else []
        counts[number], places[number, : len(stops) + 1] = len(stops), [*stops, end_port]
    for target, source in zip(chain.best, chain.current, strict=True):
        np.copyto(np.asarray(target), np.asarray(source))
    vessels, placed = np.asarray(chain.best.trips)["vessel"], np.asarray(chain.best.placings)["trip"]
    for number, own in outlines.items():
        vessels[number], trips["starts"][number], placed[list(own.orders)] = own.vessel, own.starts, number
        periods[number, : len(own.work_periods)] = list(own.work_periods)
    _book(chain, numbering, others)


def _book(chain: Chain, numbering: Numbering, others: Outlines) -> None:
    occupied = [list(numbering.problem.installation(name or "").occupied) for name in numbering.place]
    for other in others.values():
        for place, (begins, ends) in zip(other.stops, other.work_periods, strict=True):
            occupied[place] += [(begins, ends)] * (begins < ends)
    chain.booking_counts[:] = list(map(len, occupied))
    slots = np.arange(np.asarray(chain.bookings).shape[1]) < chain.booking_counts[:, np.newaxis]
    chain.bookings[slots] = [(NONE, NONE, *period) for own in occupied for period in own]


def outlines_in(solution: Solution) -> dict[int, Outline]:
    trips, calls = np.asarray(solution.trips), np.asarray(solution.calls)
    places, periods = calls["place"], calls[["turn", "leaves"]]
    cargo: list[list[int]] = [[] for _ in range(len(trips) + 1)]  # The last is for NONE.
    for order, trip in enumerate(np.asarray(solution.placings)["trip"].tolist()):
        cargo[trip].append(order)
    return {
        trip: Outline(
            vessel, cargo[trip], places[trip, :count].tolist(), starts, periods[trip, :count].tolist()
        )
        for trip, (vessel, count, starts) in enumerate(trips[["vessel", "calls", "starts"]].tolist())
        if vessel != NONE
    }


def allocation_in(solution: Solution, numbering: Numbering) -> dict[str, Assignment]:
    problem, allocation = numbering.problem, {}
    for number, outline in outlines_in(solution).items():
        trip, vessel = numbering.trips[number], numbering.vessels[outline.vessel]
        calls, speeds = np.asarray(solution.calls)[number, : len(outline.stops) + 1], problem.speeds(vessel)
        stops = tuple(numbering.installations[place - 1] for place in outline.stops)
        waits = (calls["turn"] - calls["arrives"])[:-1] - [
            problem.installation(stop).call_hours for stop in stops
        ]
        queue_hours = tuple(hours if hours > TOLERANCE else 0.0 for hours in waits.tolist())
        knots = tuple(speeds.allowed(speeds.usual / stretch) for stretch in calls["stretch"].tolist())
        itinerary = Itinerary(
            stops, knots, queue_hours if any(queue_hours) else (), outline.starts - trip.opens
        )
        orders = tuple(numbering.orders[order].id for order in outline.orders)
        allocation[trip.id] = Assignment(vessel.id, orders, itinerary)
    return allocation
