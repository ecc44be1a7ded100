"""The tight multi-trip model: the orders' half and the vessels' half, joined."""

from collections.abc import Callable

import numpy as np

from replanner.allocation import Allocation, Assignment
from replanner.models.cargo import Cargo
from replanner.models.fleet import Fleet
from replanner.models.highs import Flags, Floats, Indices
from replanner.models.placings import Placings
from replanner.models.program import Compiled, Expression, Program


class TightModel:
    """Its optimum is the problem's. There must be at least one placing."""

    def __init__(
        self, placings: Placings, tie_break: Callable[[Cargo, Fleet], Expression] | None = None
    ) -> None:
        self.placings = placings
        self._cargo = cargo = Cargo(placings)
        self._fleet = fleet = Fleet(placings, cargo.longest_delay[placings.returns])
        self._compiled = Compiled(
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
        columns = self._compiled.columns
        vessels = self._fleet.network.vessels(
            values[columns(self._fleet.sailing)], values[columns(self._fleet.home)]
        )
        return self.placings.allocation(vessels, values[columns(self._cargo.carried)])

    def vessel_columns(self, trips: Flags) -> Indices:
        """The binaries that give the flagged trips their vessels and their latest returns."""
        fleet, columns = self._fleet, self._compiled.columns
        return np.concatenate(
            [
                columns(fleet.sails)[trips],
                columns(fleet.sailing)[trips[fleet.network.trip_of_sailing]],
                columns(fleet.home)[trips[fleet.network.trip_of_homecoming]],
            ]
        )

    def order_columns(self, trips: Flags) -> Indices:
        """The binaries that give the flagged trips their cargo, and say what is on time."""
        cargo, columns = self._cargo, self._compiled.columns
        trip_of_deadline = self.placings.trip_of_call[cargo.call_of_deadline]
        return np.concatenate(
            [
                columns(cargo.carried)[trips[self.placings.trip]],
                columns(cargo.deadline_met)[trips[trip_of_deadline]],
            ]
        )

    def keeping(self, allocation: Allocation, trips: Flags) -> Program:
        """The program in which the flagged trips keep the vessels and cargo of a feasible allocation.

        Which of its vessel's trips each one is stays open, so that a vessel can still gain an earlier trip.
        """
        fleet, columns = self._fleet, self._compiled.columns
        fixed = [
            self.order_columns(trips),
            columns(fleet.sails)[trips],
            columns(fleet.sailing)[
                trips[fleet.network.trip_of_sailing] & fleet.network.of_other_pools(allocation)
            ],
        ]
        return self.program.fixing(np.concatenate(fixed), self.values(allocation))
