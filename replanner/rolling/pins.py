"""Honours the dispatcher's pins, older ones first, and says why any cannot hold."""

from collections import Counter
from collections.abc import Sequence

from replanner.events import Pin
from replanner.model import Allocation, Draft, Order, Problem, Trip, Vessel, Voyage
from replanner.state import Situation, State
from replanner.text.numbers import duration

PinFaults = dict[Pin, str | None]
"""For each pin, why it cannot hold; None if it does."""


def live_pins(state: State, situation: Situation) -> PinFaults:
    """The pins not yet carried out, each with any fact that rules it out."""
    faults = {}
    for pin in state.pins():
        if pin.trip not in state.scheduled:
            continue
        if pin.order in situation.backlog:
            faults[pin] = ruled_out(pin, state, situation)
        elif pin.vessel in situation.vessels:
            window = situation.network.window(state.scheduled[pin.trip].data)
            if window.opens + window.berth_hours >= 0 and pin.trip not in situation.sailings:
                faults[pin] = ruled_out(pin, state, situation)
    return faults


def ruled_out(pin: Pin, state: State, situation: Situation) -> str | None:
    """What has happened that puts a pin out of the question, if anything has."""
    sailing = situation.sailings.get(pin.trip)
    if sailing and (pin.vessel == sailing.vessel or pin.order in sailing.orders):
        return None
    if pin.order and pin.order not in situation.backlog:
        ending = state.ending(pin.order)
        outcome = ending.type.removeprefix("order.") if ending else "loaded"
        return f"order {pin.order} has already been {outcome}"
    if sailing:
        return f"trip {pin.trip} has already begun, with vessel {sailing.vessel}"
    if state.is_trip_cancelled(pin.trip):
        return f"trip {pin.trip} is cancelled"
    return None if pin.trip in situation.windows else f"the window of trip {pin.trip} has already opened"


def pinned_allocation(
    problem: Problem, pins: Sequence[Pin], current: Allocation
) -> tuple[Allocation, PinFaults]:
    """The smallest allocation that honours all the pins that can hold, and why the others cannot."""
    draft = Draft(problem)
    faults: PinFaults = {}
    by_trip: dict[str, list[Pin]] = {}
    for pin in pins:
        if pin.vessel:
            faults[pin] = _pin_vessel(draft, problem.trips[pin.trip], problem.vessels[pin.vessel])
        else:
            by_trip.setdefault(pin.trip, []).append(pin)
    for name, own in by_trip.items():
        trip, orders = problem.trips[name], [problem.orders[str(pin.order)] for pin in own]
        if name not in draft.voyages:
            _find_vessel(draft, trip, orders, current)
        faults.update((pin, _pin_order(draft, trip, order)) for pin, order in zip(own, orders, strict=True))
    return draft.assignments(), faults


def free_vessels_by_preference(draft: Draft, trip: Trip, current: Allocation) -> list[Vessel]:
    """The vessels free for a trip: its own first, then those that the current plan needs least."""
    own = current[trip.id].vessel if trip.id in current else None
    trip_counts = Counter(assignment.vessel for assignment in current.values())
    return sorted(draft.free_vessels(trip), key=lambda vessel: (vessel.id != own, trip_counts[vessel.id]))


def _pin_vessel(draft: Draft, trip: Trip, vessel: Vessel) -> str | None:
    if draft.can_assign(trip, vessel):
        draft.assign(trip, vessel)
        return None
    if not vessel.is_in_for(trip):
        return f"vessel {vessel.id} is not available when trip {trip.id} opens, in {duration(trip.opens)}"
    others = ", ".join(name for name, own in draft.vessel_of.items() if own is vessel)
    return f"vessel {vessel.id} cannot sail trip {trip.id} as well as {others}, to which it is pinned"


def _find_vessel(draft: Draft, trip: Trip, orders: list[Order], current: Allocation) -> None:
    """Assigns the vessel that can take the oldest of the pinned orders, if any can take one."""
    eligible = [order for order in orders if trip in draft.problem.trips_for(order)]

    def taken_by(vessel: Vessel) -> list[bool]:
        draft.assign(trip, vessel)
        taken = [draft.try_load(order, trip.id) for order in eligible]
        draft.withdraw(trip)
        return taken

    best = max(free_vessels_by_preference(draft, trip, current), key=taken_by, default=None)
    if best is not None and any(taken_by(best)):
        draft.assign(trip, best)


def _pin_order(draft: Draft, trip: Trip, order: Order) -> str | None:
    problem = draft.problem
    if trip not in problem.trips_calling_at(order.installation):
        return f"trip {trip.id} does not call at installation {order.installation}"
    if not order.is_ready_for(trip):
        wait = duration(order.ready - trip.opens)
        return f"order {order.id} is not ready until {wait} after trip {trip.id} opens"
    if trip.id in draft.voyages:
        if draft.try_load(order, trip.id):
            return None
        vessel, cargo = draft.vessel_of[trip.id], list(draft.voyages[trip.id].cargo.values())
    elif free := draft.free_vessels(trip):
        vessel, cargo = max(free, key=lambda vessel: vessel.capacity.get(order.product, 0.0)), []
    else:
        return f"no vessel is free for trip {trip.id}"
    rule = Voyage(problem, trip, [*cargo, order]).broken_rule(vessel, draft.neighbours(trip, vessel)[1])
    return f"with only pinned orders on trip {trip.id}, {rule}"
