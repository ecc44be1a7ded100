"""The tight multi-trip model: the orders' half and the vessels' half, joined, or the orders' half alone."""

from collections.abc import Callable

import numpy as np

from replanner.model import Allocation, Assignment
from replanner.solvers.milp.cargo_submodel import CargoSubmodel
from replanner.solvers.milp.highs import Flags, Floats, Indices, Program
from replanner.solvers.milp.placings import Placings
from replanner.solvers.milp.program import CompiledModel, Expression
from replanner.solvers.milp.vessel_submodel import VesselSubmodel

TieBreak = Callable[[CargoSubmodel, VesselSubmodel], Expression]


class TightModel:
    """An exact model of the problem. There must be at least one placing."""

    def __init__(self, placings: Placings, tie_break: TieBreak | None = None) -> None:
        self.placings = placings
        self._cargo = cargo = CargoSubmodel(placings)
        self._fleet = fleet = VesselSubmodel(placings, cargo.longest_delay[placings.returns])
        self._compiled = CompiledModel(
            cargo.objective() + fleet.objective() + (tie_break(cargo, fleet) if tie_break else 0),
            cargo.constraints(fleet.sails, fleet.capacity(), fleet.return_delay()) + fleet.constraints(),
        )
        self.program = self._compiled.program

    def values(self, allocation: Allocation) -> Floats:
        """A feasible allocation as a solution of the program."""
        placings = self.placings
        carried = placings.carried_in(allocation)
        sails = np.array([trip.id in allocation for trip in placings.trips])
        return self._compiled.values(self._cargo.values(carried, sails) + self._fleet.values(allocation))

    def allocation(self, values: Floats) -> dict[str, Assignment]:
        """The decisions in a solution; of a relaxed one, those that are whole."""
        fleet, columns = self._fleet, self._compiled.columns
        vessels = fleet.network.vessels(values[columns(fleet.departure)], values[columns(fleet.back)])
        return self.placings.allocation(vessels, values[columns(self._cargo.carried)])

    def vessel_columns(self, trips: Flags) -> Indices:
        """The binaries that give the flagged trips their vessels and their latest returns."""
        fleet, columns = self._fleet, self._compiled.columns
        departures = columns(fleet.departure)[trips[fleet.network.trip_of_departure]]
        returns = columns(fleet.back)[trips[fleet.network.trip_of_return]]
        return np.concatenate([columns(fleet.sails)[trips], departures, returns])

    def order_columns(self, trips: Flags) -> Indices:
        """The binaries that give the flagged trips their cargo, and say what is on time."""
        cargo, columns = self._cargo, self._compiled.columns
        carried = columns(cargo.carried)[trips[self.placings.trip]]
        deadlines = columns(cargo.deadline_met)[trips[self.placings.trip_of_call[cargo.call_of_deadline]]]
        return np.concatenate([carried, deadlines])

    def keeping(self, allocation: Allocation, trips: Flags) -> Program:
        """The program in which the flagged trips keep the vessels and cargo of a feasible allocation.

        Which of its vessel's trips each one is stays open, so that a vessel can still gain an earlier trip.
        """
        fleet, columns = self._fleet, self._compiled.columns
        barred = trips[fleet.network.trip_of_departure] & fleet.network.of_other_pools(allocation)
        fixed = [self.order_columns(trips), columns(fleet.sails)[trips], columns(fleet.departure)[barred]]
        return self.program.fixing(np.concatenate(fixed), self.values(allocation))


class OrdersModel:
    """Chooses the orders only. There must be at least one placing, and one vessel for each trip."""

    def __init__(self, placings: Placings) -> None:
        self.placings = placings
        self._cargo = cargo = CargoSubmodel(placings, _longest_return_delays(placings))
        self._sails = np.ones(len(placings.trips), dtype=bool)
        return_delay = cargo.longest_delay[placings.returns]
        constraints = cargo.constraints(self._sails * 1.0, placings.largest_capacity, return_delay)
        self._compiled = CompiledModel(cargo.objective(), constraints)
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
