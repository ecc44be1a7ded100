"""Which of the dispatcher's pins are still to be carried out, and what has ruled any out."""

from replanner.events import Pin
from replanner.state import Situation, State

PinFaults = dict[Pin, str | None]
"""For each pin, why it cannot hold; None if it does."""


def live_pins(state: State, situation: Situation) -> PinFaults:
    """The pins not yet carried out, each with any fact that rules it out."""
    faults = {}
    for pin in situation.pins:
        if pin.trip not in situation.timetable:
            continue
        if pin.order in situation.backlog:
            faults[pin] = ruled_out(pin, state, situation)
        elif pin.stops or pin.vessel in situation.vessels:
            window = situation.timetable[pin.trip].as_trip(situation.network.axis)
            if window.last_start + window.berth_hours >= 0 and pin.trip not in situation.sailings:
                faults[pin] = ruled_out(pin, state, situation)
    return faults


def ruled_out(pin: Pin, state: State, situation: Situation) -> str | None:
    """What has happened that puts a pin out of the question, if anything has."""
    sailing = situation.sailings.get(pin.trip)
    if sailing and (
        pin.vessel == sailing.vessel or pin.order in sailing.orders or pin.stops == sailing.route.stops
    ):
        return None
    if pin.order and pin.order not in situation.backlog:
        ending = state.ending(pin.order)
        outcome = ending.type.removeprefix("order.") if ending else "loaded"
        return f"order {pin.order} has already been {outcome}"
    if sailing:
        return f"trip {pin.trip} has already begun, with vessel {sailing.vessel}"
    if pin.vessel and pin.vessel not in situation.vessels:
        return f"vessel {pin.vessel} has been withdrawn"
    if pin.trip in situation.unplannable:
        return f"trip {pin.trip} cannot sail: {situation.unplannable[pin.trip]}"
    if situation.timetable[pin.trip].cancelled:
        return f"trip {pin.trip} is cancelled"
    for stop in (
        stop for stop in pin.stops or () if stop not in situation.network.version.installation_names
    ):
        return f"installation {stop} is not in the network"
    return None if pin.trip in situation.windows else f"the window of trip {pin.trip} has already opened"
