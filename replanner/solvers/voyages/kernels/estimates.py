"""What one more order would add to a trip, without changing the trip."""

import math

from replanner.model import TOLERANCE
from replanner.solvers.compiling.kernels import inlined, kernel
from replanner.solvers.compiling.random_draws import uniform
from replanner.solvers.compiling.records import NONE, Records
from replanner.solvers.voyages.kernels.edits import place_before, position_of
from replanner.solvers.voyages.kernels.sailing import (
    delivery,
    fill_aboard,
    lateness,
    leg_cost,
    leg_hours,
    leg_penalty,
    loading_hours,
    order_lateness,
    placing_penalty,
    visit,
)
from replanner.solvers.voyages.kernels.state import Candidate, Chain

_SHARE_OF_FULL_SPEED = 0.3
"""A guess at what it takes to save an order that is late at the present speeds and not at full speed."""


@inlined
def may_take(chain: Chain, order: int, index: int) -> bool:
    """Whatever its vessel and other cargo."""
    row, trip = chain.problem.orders[order], chain.problem.trips[index]
    is_ready = row.ready <= trip.first_start + TOLERANCE and row.ports >> trip.port & 1
    return bool(is_ready) and chain.problem.may_call[index, row.place] and row.required_trip in (NONE, index)


@inlined
def has_room(chain: Chain, order: int, index: int) -> bool:
    """As the trip leaves port, and in its window. Backload may still leave no room at sea."""
    problem, row, vessel = chain.problem, chain.problem.orders[order], chain.current.trips[index].vessel
    for hold in range(len(problem.port_hours)):
        units = problem.loads[order, hold]
        if not row.backload:
            units += chain.current.outbound[index, hold]
            if units * problem.port_hours[hold] > problem.trips[index].berth_hours + TOLERANCE:
                return False
        if units > problem.capacity[vessel, hold] + TOLERANCE:
            return False
    return not row.needs & ~problem.vessels[vessel].features


@inlined
def keep_least(candidates: Records[Candidate], first: int, end: int, limit: int, key: float) -> int:
    """Make room for `key` among the sorted candidates from `first` to `end`, which may grow up to `limit`.

    Gives its position, or `limit` if it is not among the least.
    """
    slot = end
    while slot > first and candidates[slot - 1].key > key:
        if slot < limit:
            candidates[slot] = candidates[slot - 1]
        slot -= 1
    if slot < limit:
        candidates[slot].key = key
    return slot


@kernel
def list_options(chain: Chain, order: int, index: int, most: float) -> None:
    """Add the order's best positions on a trip that has room to `chain.options`, by a rough lower bound."""
    problem, status, calls = chain.problem, chain.status[0], chain.current.calls
    row, trip, window = problem.orders[order], chain.current.trips[index], problem.trips[index]
    vessel, site = problem.vessels[trip.vessel], problem.places[row.place]
    own, placing = position_of(chain, index, row.place), placing_penalty(problem, order, index)
    delay, hours = trip.starts + loading_hours(chain, index, order) - trip.departs, row.work_hours
    least = placing + delay * vessel.hire_cost + hours * (vessel.working_cost + vessel.hire_cost)
    if hours > TOLERANCE and (own == NONE or calls[index, own].work_hours <= TOLERANCE):
        hours += site.call_hours
        least += site.call_hours * (vessel.waiting_cost + vessel.hire_cost)
    per_idle_hour, per_leg_hour = (
        vessel.waiting_cost + vessel.hire_cost,
        leg_cost(vessel, vessel.best_stretch, vessel.best_stretch),
    )
    if status.options == len(chain.options):
        most = min(most, chain.options[status.options - 1].key)
    room = most - least + trip.idle_hours * per_idle_hour - row.late_penalty * (row.due < trip.earliest)
    status.steps += 0.1
    if room <= 0 or delay + hours > calls[index, 0].spare + TOLERANCE:
        return
    first, last = _positions(chain, order, index, own)
    status.steps += 0.03 * (last - first + 4)
    for position in range(first, last + 1):
        call = calls[index, position]
        detour, arrives, penalty, after = 0.0, call.arrives, placing, call
        if own == NONE:
            start = place_before(chain, index, position)
            out = leg_hours(problem, window, vessel, start, row.place)
            detour = out + leg_hours(problem, window, vessel, row.place, call.place) - call.leg_hours
            if detour * per_leg_hour >= room:
                continue
            arrives = (
                calls[index, position - 1].leaves if position else trip.departs
            ) + out * vessel.least_stretch
            penalty += leg_penalty(problem, window, start, row.place) + leg_penalty(
                problem, window, row.place, call.place
            )
            penalty -= leg_penalty(problem, window, start, call.place)
        elif not problem.base[0].delivers_on_leaving:
            after = calls[index, position + 1]
        shift = delay + hours + detour * vessel.least_stretch
        key = least + penalty - placing + detour * per_leg_hour - min(shift, trip.idle_hours) * per_idle_hour
        key += row.late_penalty * (arrives + delay - call.recoverable > row.due + TOLERANCE)
        key += after.at_stake * (shift > after.slack + after.recoverable + TOLERANCE)
        if key < most and shift <= call.spare + TOLERANCE and uniform(chain.rng) >= status.blink:
            slot = keep_least(chain.options, 0, status.options, len(chain.options), key)
            if slot < len(chain.options):
                option, status.options = chain.options[slot], min(status.options + 1, len(chain.options))
                option.index, option.position, option.penalty = index, position, penalty


@inlined
def _positions(chain: Chain, order: int, index: int, own: int) -> tuple[int, int]:
    """The first and the last at which the order has room on every leg, and keeps the order of the stops."""
    problem, trip, row = chain.problem, chain.current.trips[index], chain.problem.orders[order]
    first, last, ranks = own, own, problem.trips[index].stop_ranks
    if own == NONE:
        first, last = 0, trip.calls if trip.calls + 1 < len(chain.current.calls) else -1
        rank = problem.stop_ranks[ranks, row.place] if ranks != NONE else NONE
        for position in range(trip.calls if rank != NONE else 0):
            other = problem.stop_ranks[ranks, chain.current.calls[index, position].place]
            if other > rank:
                last = min(last, position)
            elif other != NONE:
                first = position + 1
    for hold in range(len(problem.port_hours) if row.backload or trip.backloads else 0):
        most = problem.capacity[trip.vessel, hold] + TOLERANCE - problem.loads[order, hold]
        if problem.loads[order, hold] > 0 and fill_aboard(chain, index, hold) > most:
            for leg in range(trip.calls + 1):
                if chain.aboard[leg] > most and row.backload:
                    # A new stop splits its leg, and backload is aboard for the second part.
                    first = max(first, leg + (own == NONE))
                elif chain.aboard[leg] > most:
                    last = min(last, leg - 1)
    return first, last


@kernel
def added_cost(chain: Chain, order: int, index: int, position: int) -> float:
    """In running costs and lateness. It is exact if the speeds can stay, and a guess if they must rise."""
    trip, row = chain.current.trips[index], chain.problem.orders[order]
    vessel, loading = chain.problem.vessels[trip.vessel], loading_hours(chain, index, order)
    running, late, returns = _trial(chain, order, index, position, trip.starts + loading, 0.0)
    unchanged = trip.running + trip.late - (trip.starts + loading - trip.departs) * vessel.hire_cost
    overrun, hopeless = returns - trip.latest_return, row.late_penalty * (row.due < trip.earliest)
    cost = running + late if overrun <= TOLERANCE else math.inf
    can_hurry = (
        chain.current.calls[index, trip.calls].recoverable > 0 or vessel.least_stretch < vessel.most_stretch
    )
    if can_hurry and (overrun > TOLERANCE or late > trip.late + hopeless + TOLERANCE):
        hurried, less_late, sooner = _trial(
            chain, order, index, position, trip.earliest + loading, vessel.least_stretch
        )
        if sooner <= trip.latest_return + TOLERANCE:
            share = min(1.0, overrun / (returns - sooner)) if overrun > TOLERANCE else 0.0
            cost = running + share * (hurried - running) + late
            cost = min(cost, running + max(share, _SHARE_OF_FULL_SPEED) * (hurried - running) + less_late)
    return cost - unchanged


@kernel
def _trial(
    chain: Chain, order: int, index: int, position: int, hour: float, stretch: float
) -> tuple[float, float, float]:
    """The running costs, lateness and return of the trip with the order, from `hour`, as `sail` has them."""
    problem, trip, calls = chain.problem, chain.current.trips[index], chain.current.calls
    row, window, vessel = problem.orders[order], problem.trips[index], problem.vessels[trip.vessel]
    at, running, late, is_aboard = 0, 0.0, 0.0, False
    if position and hour == trip.departs and not stretch:
        at, hour = position, calls[index, position - 1].leaves
        running, late = calls[index, at].running_before, calls[index, at].late_before
    chain.status[0].steps += 0.07 * (trip.calls - at + 3)
    while at <= trip.calls:
        call, is_its_own = calls[index, at], at == position and not is_aboard
        place, hours, work = call.place, call.leg_hours, call.work_hours + row.work_hours * is_its_own
        is_new = is_its_own and place != row.place
        if is_new:
            place, work = row.place, row.work_hours
            hours = leg_hours(problem, window, vessel, place_before(chain, index, at), place)
        elif at == position and is_aboard:
            hours = leg_hours(problem, window, vessel, row.place, place)
        arrives, _, hour, _, cost = visit(chain, trip, place, hours, stretch or call.stretch, work, hour)
        delivered, running = delivery(chain, arrives, hour), running + cost
        if is_its_own:
            penalty, overdue = order_lateness(row, delivered)
            running, late, is_aboard = running + overdue, late + penalty, True
        if not is_new:
            penalty, overdue = lateness(chain, call, delivered)
            running, late, at = running + overdue, late + penalty, at + 1
    return running, late, hour
