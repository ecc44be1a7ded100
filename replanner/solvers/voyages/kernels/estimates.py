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
    """Add the order's promising positions on a trip that has room to `chain.options`, by a rough lower bound."""
    problem, status, calls = chain.problem, chain.status[0], chain.current.calls
    row, trip, window = problem.orders[order], chain.current.trips[index], problem.trips[index]
    vessel, site = problem.vessels[trip.vessel], problem.places[row.place]
    own = position_of(chain, index, row.place)
    is_new = own == NONE
    first, last = _positions(chain, order, index, own)
    delay = trip.starts + loading_hours(chain, index, order) - trip.departs
    placing, hours = placing_penalty(problem, order, index), row.work_hours
    fixed_cost = placing + delay * vessel.hire_cost + hours * (vessel.working_cost + vessel.hire_cost)
    if hours > TOLERANCE and (is_new or calls[index, own].work_hours <= TOLERANCE):
        hours, fixed_cost = (
            hours + site.call_hours,
            fixed_cost + site.call_hours * (vessel.waiting_cost + vessel.hire_cost),
        )
    per_leg_hour = leg_cost(vessel, vessel.best_stretch, vessel.best_stretch)
    status.steps += 0.01 * (last - first + 4)
    for position in range(first, last + 1):
        call = calls[index, position]
        key, shift, arrives, penalty = fixed_cost, delay + hours, call.arrives + delay, placing
        if is_new:
            start = place_before(chain, index, position)
            out = leg_hours(problem, window, vessel, start, row.place)
            detour = out + leg_hours(problem, window, vessel, row.place, call.place) - call.leg_hours
            arrives = (
                (calls[index, position - 1].leaves if position else trip.departs)
                + delay
                + out * vessel.least_stretch
            )
            changed = leg_penalty(problem, window, start, row.place) + leg_penalty(
                problem, window, row.place, call.place
            )
            changed -= leg_penalty(problem, window, start, call.place)
            key, shift, penalty = (
                key + detour * per_leg_hour + changed,
                shift + detour * vessel.least_stretch,
                placing + changed,
            )
        if shift > call.spare + TOLERANCE:
            continue
        key -= min(shift, trip.idle_hours) * (vessel.waiting_cost + vessel.hire_cost)
        key += row.late_penalty * (arrives - call.recoverable > row.due + TOLERANCE)
        after = call if is_new or problem.base[0].delivers_on_leaving else calls[index, position + 1]
        key += after.at_stake * (shift > after.slack + call.recoverable + TOLERANCE and not trip.idle_hours)
        is_kept = status.options < len(chain.options) or key < chain.options[status.options - 1].key
        if key < most and is_kept and uniform(chain.rng) >= status.blink:
            option = chain.options[keep_least(chain.options, 0, status.options, len(chain.options), key)]
            option.index, option.position, option.penalty = index, position, penalty
            status.options = min(status.options + 1, len(chain.options))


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
    problem, trip, calls, row = (
        chain.problem,
        chain.current.trips[index],
        chain.current.calls,
        chain.problem.orders[order],
    )
    window, vessel = problem.trips[index], problem.vessels[trip.vessel]
    at, running, late, is_aboard = 0, 0.0, 0.0, False
    if position and hour == trip.departs and not stretch:
        at, hour = position, calls[index, position - 1].leaves
        running, late = calls[index, at].running_before, calls[index, at].late_before
    chain.status[0].steps += 0.02 * (trip.calls - at + 3)
    while at <= trip.calls:
        call = calls[index, at]
        place, hours, work_hours, is_its_own = (
            call.place,
            call.leg_hours,
            call.work_hours,
            at == position and not is_aboard,
        )
        is_new = is_its_own and place != row.place
        if is_new:
            place, work_hours = row.place, 0.0
            hours = leg_hours(problem, window, vessel, place_before(chain, index, at), place)
        elif at == position and is_aboard:
            hours = leg_hours(problem, window, vessel, row.place, place)
        work_hours += row.work_hours * is_its_own
        arrives, _, hour, _, cost = visit(
            chain, trip, place, hours, stretch or call.stretch, work_hours, hour
        )
        delivered, running, is_aboard = (
            delivery(chain, arrives, hour),
            running + cost,
            is_aboard or is_its_own,
        )
        late += row.late_penalty * (is_its_own and delivered > row.due + TOLERANCE)
        if not is_new:
            late, at = late + lateness(chain, call, delivered), at + 1
    return running, late, hour
