"""The tight model with each trip's vessel given, and with it a capacity and a latest return."""

import numpy as np

from replanner.allocation import Allocation, Assignment
from replanner.models.cargo import Cargo
from replanner.models.highs import Floats
from replanner.models.placings import Placings
from replanner.models.program import Compiled


class OrdersModel:
    """There must be at least one placing, and one vessel for each trip."""

    def __init__(self, placings: Placings) -> None:
        self.placings = placings
        self._cargo = cargo = Cargo(placings, _longest_return_delays(placings))
        self._sails = np.ones(len(placings.trips), dtype=bool)
        return_delay = cargo.longest_delay[placings.returns]
        self._compiled = Compiled(
            cargo.objective(), cargo.constraints(self._sails * 1.0, placings.largest_capacity, return_delay)
        )
        self.program = self._compiled.program

    def values(self, allocation: Allocation) -> Floats:
        return self._compiled.values(self._cargo.values(self.placings.carried_in(allocation), self._sails))

    def allocation(self, values: Floats) -> dict[str, Assignment]:
        vessels = {trip: vessel.id for trip, (vessel,) in self.placings.vessels_by_trip.items()}
        return self.placings.allocation(vessels, values[self._compiled.columns(self._cargo.carried)])


def _longest_return_delays(placings: Placings) -> Floats:
    """By trip: the hours of loading and handling after which its vessel is still back for its next."""
    next_window: dict[str, float] = {}
    latest = np.empty(len(placings.trips))
    for position, trip in reversed(list(enumerate(placings.trips))):
        (vessel,) = placings.vessels_by_trip[trip.id]
        latest[position] = next_window.get(vessel.id, np.inf) - placings.problem.turnaround_hours
        next_window[vessel.id] = trip.opens
    delays: Floats = (latest - placings.earliest[placings.returns]).clip(0)
    return delays
