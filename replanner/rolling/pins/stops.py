"""Applies the dispatcher's pins of itineraries, which come before those of vessels and orders."""

from collections.abc import Iterable
from dataclasses import replace

from replanner.errors import InputError
from replanner.events import Pin
from replanner.model import Problem, Trip, Vessel, Voyage
from replanner.rolling.pins.live import PinFaults
from replanner.rolling.sailing_options import at_full_speed


def with_pinned_stops(problem: Problem, pins: Iterable[Pin]) -> tuple[Problem, PinFaults]:
    """The problem with those of the pins of stops that can hold, and why the others cannot."""
    trips, faults = {}, PinFaults()
    for pin in (pin for pin in pins if pin.stops):
        pinned = replace(problem.trips[pin.trip], stops=pin.stops, stops_pinned=True)
        faults[pin] = _fault(problem, pinned)
        if not faults[pin]:
            trips[pin.trip] = pinned
    return replace(problem, trips={**problem.trips, **trips}) if trips else problem, faults


def _fault(problem: Problem, pinned: Trip) -> str | None:
    """A trip that has no vessel for other reasons keeps its pin, for the vessel that may yet come."""

    def broken_rule(trip: Trip, vessel: Vessel) -> str | None:
        return at_full_speed(Voyage(problem, trip, vessel=vessel)).broken_rule(vessel)

    try:
        Voyage(problem, pinned)
    except InputError as error:
        return str(error)
    vessels, unpinned = problem.vessels.values(), problem.trips[pinned.id]
    if not all(broken_rule(pinned, vessel) for vessel in vessels):
        return None
    able = next((vessel for vessel in vessels if not broken_rule(unpinned, vessel)), None)
    if able is None:
        return None
    return f"no vessel has time for these stops: even at full speed, {broken_rule(pinned, able)}"
