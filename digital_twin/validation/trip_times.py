"""What a replay gives for each trip."""

from typing import NamedTuple

from digital_twin.simulation.random_draws import Floats
from replanner.model import TOLERANCE, Voyage


class TripTimes(NamedTuple):
    """One trip's times, in hours. The first axis of each array is the replication."""

    departs: Floats
    arrivals: Floats
    leaves: Floats
    """The second axis of these two is the stop."""
    returns: Floats
    missed_window: Floats
    """1 where the vessel was at the berth too late for its cargo to load in time. It still sails."""


def missed_window(voyage: Voyage, starts: Floats) -> Floats:
    """A window that may wait still has all its hours from its last start."""
    trip = voyage.trip
    return (starts > trip.last_start + trip.berth_hours - voyage.loading_hours() + TOLERANCE).astype(float)
