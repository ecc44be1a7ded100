"""The orders' half of the tight model: what each trip carries, and what arrives on time.

It needs no big-M. A call has one binary for each distinct deadline between its earliest and its latest
arrival. They are ordered, as a deadline met implies every later one, and together they bound the arrival.
"""

import cvxpy as cp
import numpy as np

from replanner.model import TOLERANCE
from replanner.solvers.milp.highs import Flags, Floats
from replanner.solvers.milp.incidence import picks, totals
from replanner.solvers.milp.placings import Placings
from replanner.solvers.milp.program import Expression


class CargoSubmodel:
    """The cargo's variables and constraints. A call's *delay* is the loading and handling before it."""

    def __init__(self, placings: Placings, longest_return_delay: Floats | None = None) -> None:
        self.placings = placings
        self._handling = placings.handling_before()
        self.longest_delay = placings.longest_delays()
        """By call."""
        if longest_return_delay is not None:
            self.longest_delay = np.minimum(self.longest_delay, longest_return_delay[placings.trip_of_call])

        spare_hours = placings.due - placings.earliest[placings.call]
        self._late_penalties = placings.late_penalties()
        self._surely_on_time = spare_hours + TOLERANCE >= self.longest_delay[placings.call]
        self._at_risk = np.flatnonzero(
            ~self._surely_on_time & (spare_hours >= -TOLERANCE) & (self._late_penalties > 0)
        )
        deadlines, self._deadline = np.unique(
            np.column_stack([placings.call, spare_hours.clip(0)])[self._at_risk], axis=0, return_inverse=True
        )
        self.call_of_deadline, self._spare_hours = deadlines[:, 0].astype(np.intp), deadlines[:, 1]

        self.carried = cp.Variable(len(placings.pairs), boolean=True)
        self.deadline_met = cp.Variable(len(deadlines), boolean=True)
        self.on_time = cp.Variable(len(self._at_risk), nonneg=True)
        self.loading_hours = cp.Variable(len(placings.trips), nonneg=True)

    def objective(self) -> Expression:
        placings, penalties = self.placings, self._late_penalties
        gains = placings.placing_gains() + penalties * self._surely_on_time
        objective = placings.problem.idle_objective() - gains @ self.carried
        return objective - penalties[self._at_risk] @ self.on_time if self.on_time.size else objective

    def constraints(
        self, sails: Expression, capacity: Expression, return_delay: Expression
    ) -> list[Expression]:
        """The constraints, given `sails` and the longest `return_delay` by trip, and `capacity` by hold.

        Each of those may be variables or constants.
        """
        placings, carried, trips = self.placings, self.carried, len(self.placings.trips)
        loads, holds = placings.loads()
        required = placings.carried_in(placings.problem.required)
        return [
            totals(placings.order, len(placings.problem.orders)) @ carried <= 1,
            required @ carried >= required.sum(),
            carried <= picks(placings.trip, trips) @ sails,
            loads @ carried <= picks(holds, len(placings.trip_of_hold)) @ capacity,
            placings.port_hours @ carried <= picks(placings.trip_of_hold, trips) @ self.loading_hours,
            self.loading_hours <= totals(np.arange(trips), trips, placings.berth_hours) @ sails,
            self.loading_hours + self._handling[placings.returns] @ carried <= return_delay,
            *(self._deadline_constraints(sails) if self.on_time.size else []),
        ]

    def delays(self, carried: Floats) -> Floats:
        loading_hours = self.placings.loading_hours(carried)
        delays: Floats = loading_hours[self.placings.trip_of_call] + self._handling @ carried
        return delays

    def values(self, carried: Floats, sails: Flags) -> list[tuple[Expression, Floats | Flags]]:
        """The value of every variable, given the placings made."""
        calls = self.call_of_deadline
        met = self.delays(carried)[calls] <= self._spare_hours + TOLERANCE
        met &= sails[self.placings.trip_of_call[calls]]
        return [
            (self.carried, carried),
            (self.deadline_met, met),
            (self.on_time, carried[self._at_risk] * met[self._deadline]),
            (self.loading_hours, self.placings.loading_hours(carried)),
        ]

    def _deadline_constraints(self, sails: Expression) -> list[Expression]:
        placings, met, count = self.placings, self.deadline_met, self.deadline_met.size
        calls, row = np.unique(self.call_of_deadline, return_inverse=True)
        is_last = np.append(row[1:] != row[:-1], True)
        following = np.roll(np.arange(count), -1)
        next_spare = np.where(is_last, self.longest_delay[calls][row], self._spare_hours[following])
        trip_of_call = picks(placings.trip_of_call[calls], len(placings.trips))
        delay = trip_of_call @ self.loading_hours + self._handling[calls] @ self.carried
        longest = trip_of_call.multiply(self.longest_delay[calls, None]) @ sails
        # The last deadline of a call is followed by the trip's sailing at all.
        next_met = picks(following, count).multiply(~is_last[:, None]) @ met
        next_met += (picks(row, len(calls)) @ trip_of_call).multiply(is_last[:, None]) @ sails
        return [
            met <= next_met,
            delay <= longest - totals(row, len(calls), next_spare - self._spare_hours) @ met,
            self.on_time <= picks(self._at_risk, self.carried.size) @ self.carried,
            self.on_time <= picks(self._deadline, count) @ met,
        ]
