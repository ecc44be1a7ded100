"""The compiled copy of `model.voyage`. The tests hold the two to the same times and costs."""

import math

from replanner.model import OVERLAP_HOURS, TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.paces import finish, stopped_hours
from replanner.solvers.compiling.records import NONE
from replanner.solvers.voyages.kernels.problem import OrderRow, ProblemTables, TripRow, VesselRow
from replanner.solvers.voyages.kernels.state import Call, Chain, TripState


@inlined
def leg_hours(problem: ProblemTables, trip: TripRow, vessel: VesselRow, start: int, end: int) -> float:
    if trip.own_legs != NONE:
        own = problem.own_legs[trip.own_legs, start]
        if own.to == end:
            return own.hours + own.miles * vessel.hours_per_mile
    leg = problem.legs[start, end]
    return leg.hours + leg.miles * vessel.hours_per_mile


@inlined
def leg_cost(vessel: VesselRow, hours: float, stretch: float) -> float:
    return hours * (vessel.sailing_cost / (stretch * stretch * stretch) + vessel.hire_cost)


@inlined
def loading_hours(chain: Chain, index: int, extra_order: int) -> float:
    """With one more order, unless that is NONE."""
    problem, hours = chain.problem, 0.0
    adds = extra_order != NONE and not problem.orders[extra_order].backload
    for hold in range(len(problem.port_hours)):
        units = chain.current.outbound[index, hold] + (problem.loads[extra_order, hold] if adds else 0.0)
        hours = max(hours, units * problem.port_hours[hold])
    return hours


@inlined
def visit(
    chain: Chain, trip: TripState, place: int, hours: float, stretch: float, work_hours: float, hour: float
) -> tuple[float, float, float, float, float]:
    """Sail from `hour`, and work. Gives the arrival, the turn, the leaving, the idle hours and the cost."""
    problem, base = chain.problem, chain.problem.base[0]
    vessel, arrives = problem.vessels[trip.vessel], hour + hours * stretch
    if base.first_pace < base.end_pace:
        arrives = finish(problem.paces, base.first_pace, base.end_pace, hour, hours * stretch)
    cost = leg_cost(vessel, arrives - hour, stretch)
    if work_hours <= TOLERANCE:
        return arrives, arrives, arrives, 0.0, cost
    site = problem.places[place]
    turn = ready = arrives + site.call_hours
    is_paced, slot = site.first_pace < site.end_pace, 0
    leaves = (
        finish(problem.paces, site.first_pace, site.end_pace, turn, work_hours)
        if is_paced
        else turn + work_hours
    )
    while base.has_queues and not trip.clashes and slot < chain.booking_counts[place]:
        other = chain.bookings[place, slot]
        slot += 1
        if (
            other.begins + OVERLAP_HOURS < leaves
            and turn + OVERLAP_HOURS < other.ends
            and other.vessel != trip.vessel
        ):
            # The bookings are in no order, so those that were passed must be looked at again.
            turn, slot = other.ends, 0
            leaves = finish(problem.paces, site.first_pace, site.end_pace, turn, work_hours)
    idle = turn - ready
    if is_paced and leaves > turn + work_hours + TOLERANCE:
        idle += stopped_hours(problem.paces, site.first_pace, site.end_pace, turn, leaves)
    cost += (leaves - ready - idle) * vessel.working_cost + (site.call_hours + idle) * vessel.waiting_cost
    return arrives, turn, leaves, idle, cost + (leaves - arrives) * vessel.hire_cost


@inlined
def delivery(chain: Chain, arrives: float, leaves: float) -> float:
    return leaves if chain.problem.base[0].delivers_on_leaving else arrives


@inlined
def order_lateness(row: OrderRow, delivered: float) -> tuple[float, float]:
    """Its penalty for being late, and that for its hours overdue, which counts among the running costs."""
    overdue_hours = max(0.0, delivered - max(row.due, 0.0))
    return row.late_penalty * (delivered > row.due + TOLERANCE), row.overdue_penalty * overdue_hours


@inlined
def lateness(chain: Chain, call: Call, delivered: float) -> tuple[float, float]:
    order, late, overdue = call.first_order, 0.0, 0.0
    while order != NONE:
        own = order_lateness(chain.problem.orders[order], delivered)
        late, overdue, order = late + own[0], overdue + own[1], chain.current.placings[order].next_order
    return late, overdue


@kernel
def sail(chain: Chain, index: int, first: int, last: int, hour: float, stretch: float) -> float:
    """Time the calls from `first` to `last`, leaving at `hour`, and return their cost with their lateness.

    They take the given stretch or, if it is 0, keep their own. The trip's sums are of these calls alone.
    """
    trip, running, late, idle_hours = chain.current.trips[index], 0.0, 0.0, 0.0
    for position in range(first, last + 1):
        call = chain.current.calls[index, position]
        if stretch:
            call.stretch = stretch
        call.running_before, call.late_before = running, late
        call.arrives, call.turn, hour, idle, cost = visit(
            chain, trip, call.place, call.leg_hours, call.stretch, call.work_hours, hour
        )
        call.leaves, call.spare = hour, idle
        penalty, overdue = lateness(chain, call, delivery(chain, call.arrives, hour))
        running, late, idle_hours = running + cost + overdue, late + penalty, idle_hours + idle
    trip.running, trip.late, trip.idle_hours, trip.returns = running, late, idle_hours, hour
    chain.status[0].steps += 0.09 * (last - first + 2)
    return running + late


@kernel
def note_margins(chain: Chain, index: int) -> None:
    """Fill in what each call can bear, once the whole trip has been sailed. `spare` has its idle hours."""
    trip, calls = chain.current.trips[index], chain.current.calls
    least_stretch, recoverable = chain.problem.vessels[trip.vessel].least_stretch, trip.starts - trip.earliest
    for position in range(trip.calls + 1):
        call = calls[index, position]
        recoverable += call.leg_hours * (call.stretch - least_stretch)
        call.recoverable = recoverable
    slack, at_stake, spare = math.inf, 0.0, trip.latest_return - trip.returns + recoverable
    for position in range(trip.calls, -1, -1):
        call = calls[index, position]
        slack, spare = slack + call.spare, spare + call.spare
        order, delivered = call.first_order, delivery(chain, call.arrives, call.leaves)
        while order != NONE:
            row = chain.problem.orders[order]
            if -TOLERANCE <= row.due - delivered < slack and row.late_penalty > 0:
                slack, at_stake = row.due - delivered, row.late_penalty
            order = chain.current.placings[order].next_order
        call.slack, call.at_stake, call.spare = slack, at_stake, spare


@kernel
def fill_aboard(chain: Chain, index: int, hold: int) -> float:
    """Put the load of one hold on each leg in `chain.aboard`, and return the greatest."""
    aboard: float = chain.current.outbound[index, hold]
    peak = chain.aboard[0] = aboard
    for position in range(chain.current.trips[index].calls):
        order = chain.current.calls[index, position].first_order
        while order != NONE:
            units = chain.problem.loads[order, hold]
            aboard += units if chain.problem.orders[order].backload else -units
            order = chain.current.placings[order].next_order
        chain.aboard[position + 1], peak = aboard, max(peak, aboard)
    return peak


@inlined
def placing_penalty(problem: ProblemTables, order: int, index: int) -> float:
    row, opens = problem.orders[order], problem.trips[index].opens
    total = row.placing_penalty
    for number in range(row.first_ramp, row.end_ramp):
        ramp = problem.ramps[number]
        total += ramp.amount * min(1.0, max(0.0, (opens - ramp.begins) / ramp.hours))
    for number in range(row.first_extra, row.end_extra):
        if problem.extras[number].trip == index:
            total += problem.extras[number].amount
    return total


@inlined
def leg_penalty(problem: ProblemTables, trip: TripRow, start: int, end: int) -> float:
    is_new = trip.published_stops != NONE and problem.published_stops[trip.published_stops, start] != end
    return trip.leg_price if is_new else 0.0
