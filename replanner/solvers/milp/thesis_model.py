"""The big-M model as published (Seimetz Chagas 2022, equations 4.1 to 4.19): the baseline.

Each vessel has two *copies*: the original, for its first trip, and a clone for the second. Where a vessel may
sail more than two, its clone takes all the later ones.
"""

import cvxpy as cp
import numpy as np

from replanner.model import TOLERANCE, Allocation, Assignment
from replanner.solvers.milp.highs import Floats
from replanner.solvers.milp.incidence import differences, picks, totals
from replanner.solvers.milp.placings import Placings
from replanner.solvers.milp.program import CompiledModel, Expression


class ThesisModel:
    """An exact model of the problem. There must be at least one placing."""

    def __init__(self, placings: Placings) -> None:
        self.placings = placings
        problem, trips = placings.problem, len(placings.trips)
        self._vessels = list(problem.vessels.values())
        self._copies = self._vessels * 2
        # The model has no negative times, and M must span all that it has.
        self._origin = min(0.0, placings.earliest.min(), placings.trips[0].opens)
        latest = (placings.earliest + placings.longest_delays()).max() + problem.turnaround_hours
        self._big_m = latest - self._origin + 2
        self._opens = np.array([trip.opens for trip in placings.trips]) - self._origin
        dues = np.array([order.due for order in problem.orders.values()])
        self._due = (dues - self._origin).clip(-1, self._big_m - 1)

        self._carried = cp.Variable(len(placings.pairs), boolean=True)  # z
        self._sails = cp.Variable((trips, len(self._copies)), boolean=True)  # y
        self._on_time = cp.Variable(len(dues), boolean=True)  # l
        self._refused = cp.Variable(len(dues), boolean=True)  # h
        self._load = cp.Variable((len(placings.trip_of_hold), len(self._copies)), nonneg=True)  # x
        self._arrives = cp.Variable(len(placings.earliest), nonneg=True)  # tl
        self._delivered = cp.Variable(len(dues), nonneg=True)  # t
        self._handling_hours = cp.Variable(len(placings.earliest), nonneg=True)  # w
        self._loading_hours = cp.Variable(trips, nonneg=True)  # wp
        constraints = [*self._loads(), *self._fleet(), *self._service(), *self._times(), self._reuse()]
        self._compiled = CompiledModel(self._objective(), constraints)
        self.program = self._compiled.program

    def values(self, allocation: Allocation) -> Floats:
        """A feasible allocation as a solution of the program."""
        placings, orders = self.placings, len(self._due)
        carried, sails = placings.carried_in(allocation), self._copies_in(allocation)
        loading_hours = placings.loading_hours(carried)
        delays = loading_hours[placings.trip_of_call] + placings.handling_before() @ carried
        arrives = placings.earliest - self._origin + delays
        refused = np.bincount(placings.order, carried, orders) == 0
        arrival = np.bincount(placings.order, carried * arrives[placings.call], orders)
        outbound = np.bincount(placings.hold, carried * placings.outbound, len(placings.trip_of_hold))
        handling_hours = np.bincount(placings.call, carried * placings.offshore_hours, len(delays))
        return self._compiled.values(
            [
                (self._carried, carried),
                (self._sails, sails),
                (self._on_time, ~refused & (arrival <= self._due + TOLERANCE)),
                (self._refused, refused),
                (self._load, outbound[:, None] * sails[placings.trip_of_hold]),
                (self._arrives, arrives),
                (self._delivered, np.where(refused, self._big_m - 1, arrival)),
                (self._handling_hours, handling_hours),
                (self._loading_hours, loading_hours),
            ]
        )

    def allocation(self, values: Floats) -> dict[str, Assignment]:
        sails = values[self._compiled.columns(self._sails)].reshape(self._sails.shape, order="F")
        vessels = {self.placings.trips[t].id: self._copies[copy].id for t, copy in np.argwhere(sails > 0.5)}
        return self.placings.allocation(vessels, values[self._compiled.columns(self._carried)])

    def _objective(self) -> Expression:
        """(4.1), and the surcharges."""
        placings, problem = self.placings, self.placings.problem
        refusal = np.array([problem.placing_penalty(order, None) for order in problem.orders.values()], float)
        delay = np.array([problem.late_penalty(order) for order in problem.orders.values()], float)
        sailing = [[problem.sailing_penalty(t.id, copy.id) for copy in self._copies] for t in placings.trips]
        return (
            refusal @ self._refused
            + delay @ (1 - self._on_time)
            + (refusal[placings.order] - placings.placing_gains()) @ self._carried
            + cp.sum(cp.multiply(np.array(sailing, float), self._sails))
        )

    def _loads(self) -> list[Expression]:
        placings, products, holds = self.placings, self.placings.problem.products, self._load.shape[0]
        by_product = [[copy.capacity.get(name, 0.0) for copy in self._copies] for name in products]
        port_rates = [[product.port_hours_per_unit] * len(self._copies) for product in products.values()]
        capacity, port_rate = (np.tile(rows, (len(placings.trips), 1)) for rows in (by_product, port_rates))
        trip_of_hold = picks(placings.trip_of_hold, len(placings.trips))
        room = cp.multiply(capacity, trip_of_hold @ self._sails)
        peaks, hold_of_peak = placings.loads()
        with_backload = peaks @ self._carried <= picks(hold_of_peak, holds) @ cp.sum(room, axis=1)
        required = placings.carried_in(placings.problem.required)
        return [
            cp.sum(self._load, axis=1)
            >= totals(placings.hold, holds, placings.outbound) @ self._carried,  # 4.2
            self._load <= room,  # 4.3
            self._loading_hours <= placings.berth_hours,  # 4.18
            cp.multiply(port_rate, self._load) <= (trip_of_hold @ self._loading_hours)[:, None],  # 4.19
            *([with_backload] if placings.backload.any() else []),
            required @ self._carried >= required.sum(),
            # By (4.2) alone, an order of no size could go with no vessel.
            (totals(placings.trip, len(placings.trips), placings.quantity <= TOLERANCE) @ self._carried)
            <= len(placings.pairs) * cp.sum(self._sails, axis=1),
        ]

    def _fleet(self) -> list[Expression]:
        placings = self.placings
        trips = len(placings.trips)
        limits = np.array([trips if v.max_trips is None else v.max_trips for v in self._vessels])
        possible = [{vessel.id for vessel in placings.vessels_by_trip[trip.id]} for trip in placings.trips]
        required = np.array([trip.id in placings.problem.required for trip in placings.trips], float)
        return [
            cp.sum(self._sails, axis=1) <= 1,  # 4.5
            cp.sum(self._sails, axis=0) <= np.concatenate([limits.clip(0, 1), (limits - 1).clip(0)]),  # 4.6
            self._sails
            <= np.array([[copy.id in own for copy in self._copies] for own in possible], float),  # 4.7
            cp.sum(self._sails, axis=1) >= required,
        ]

    def _service(self) -> list[Expression]:
        placings, due, big_m = self.placings, self._due, self._big_m
        delivered = picks(placings.order, len(due)) @ self._delivered
        arrives = picks(placings.call, self._arrives.size) @ self._arrives
        return [
            self._refused + totals(placings.order, len(due)) @ self._carried == 1,  # 4.8, and so 4.4
            self._refused + self._on_time <= 1,  # 4.9
            cp.multiply(due, self._on_time) + self._delivered >= due,  # 4.10
            big_m * (self._on_time - 1) + self._delivered <= due,  # 4.11
            delivered >= arrives - big_m * (1 - self._carried),  # 4.12
            delivered <= arrives + big_m * (1 - self._carried),  # 4.13
        ]

    def _times(self) -> list[Expression]:
        placings, calls = self.placings, self._arrives.size
        is_first = np.arange(calls) % placings.calls_per_trip == 0
        first, later = np.flatnonzero(is_first), np.flatnonzero(~is_first)
        step, earliest = differences(placings.trip_of_call), placings.earliest - self._origin
        return [
            step[later] @ (self._arrives - earliest)
            >= picks(later - 1, calls) @ self._handling_hours,  # 4.14
            picks(first, calls) @ self._arrives >= earliest[first] + self._loading_hours,  # 4.15
            self._handling_hours
            >= totals(placings.call, calls, placings.offshore_hours) @ self._carried,  # 4.17
        ]

    def _reuse(self) -> Expression:
        """(4.16): one copy of a vessel is back from its trip before the next copy loads for another."""
        trips, fleet = len(self._opens), len(self._vessels)
        vessel, first, second = np.indices((fleet, trips, trips)).reshape(3, -1)
        sails_on = np.array([vessel.max_trips is None or vessel.max_trips > 2 for vessel in self._vessels])
        again = sails_on[vessel] & (first < second)
        first_copy = np.concatenate([vessel, vessel[again] + fleet])
        vessel, first, second = (np.concatenate([part, part[again]]) for part in (vessel, first, second))
        sails = cp.vec(self._sails, order="F")
        sails_first = picks(first_copy * trips + first, sails.size)
        both = sails_first + picks((vessel + fleet) * trips + second, sails.size)
        returns = picks(self.placings.returns[first], self._arrives.size) @ self._arrives
        latest = self._opens[second] - self.placings.problem.turnaround_hours
        return returns <= latest + self._big_m * (2 - both @ sails)

    def _copies_in(self, allocation: Allocation) -> Floats:
        copy_of = {vessel.id: number for number, vessel in enumerate(self._vessels)}
        sails = np.zeros(self._sails.shape)
        for position, trip in enumerate(self.placings.trips):
            if trip.id in allocation:
                copy = copy_of[allocation[trip.id].vessel]
                sails[position, copy + len(self._vessels) * int(sails[:, copy].any())] = 1
        return sails
