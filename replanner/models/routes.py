"""With the vessels chosen, routes are independent: this solves each one's orders exactly."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from time import monotonic

import numpy as np

from replanner.allocation import Allocation, Assignment
from replanner.budget import Budget
from replanner.models.cargo import Cargo
from replanner.models.highs import Floats, Indices, Options
from replanner.models.incumbent import Incumbent, share_of
from replanner.models.placings import Placings, is_linear
from replanner.models.program import Compiled, Program
from replanner.problem import Problem

REPORT_EVERY_SECONDS = 1.0
ROUTE_OPTIONS: Options = {"mip_allow_restart": False}


class OrdersModel:
    """The tight model with each trip's vessel given, and with it a capacity and a latest return."""

    def __init__(self, placings: Placings) -> None:
        self.placings = placings
        return_delay = _longest_return_delays(placings)
        self._cargo = cargo = Cargo(placings, return_delay)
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


def polish_routes(problem: Problem, allocation: Allocation, budget: Budget) -> Allocation:
    """Keep the vessels of a feasible allocation and choose the orders anew. The result is never worse.

    Routes that share an order are solved together. Where weather or night slows work, nothing changes.
    """
    if budget.spent or not is_linear(problem):
        return allocation
    best = Incumbent(problem, allocation, budget)
    choose_orders(best, allocation, budget)
    return best.plan.allocation


def choose_orders(best: Incumbent, allocation: Allocation, budget: Budget) -> None:
    """Offer `best` the cargo that suits the vessels in `allocation`, whose own cargo is the warm start."""
    problem = best.problem
    vessels = {trip: [problem.vessels[assignment.vessel]] for trip, assignment in allocation.items()}
    if budget.spent or not (placings := Placings(problem, vessels)).pairs:
        return
    model = OrdersModel(placings)
    values, reported = model.values(allocation), monotonic()
    for _ in _improve_parts(model.program, values, budget):
        if monotonic() > reported + REPORT_EVERY_SECONDS and budget.iterations is None:
            best.offer(model.allocation(values))
            reported = monotonic()
    best.offer(model.allocation(values))


def _improve_parts(program: Program, values: Floats, budget: Budget) -> Iterator[None]:
    """Improve `values` in place, yielding after each part. The time that the easy parts leave goes to the rest."""
    parts = [part for part in program.independent_parts() if part[1].integer.any()]
    parts.sort(key=lambda part: len(part[0]))

    def improve(part: tuple[Indices, Program], parts_left: int) -> bool:
        columns, own = part
        outcome = own.solve(values[columns], share_of(budget, budget.threads / parts_left), ROUTE_OPTIONS)
        if (
            outcome.values is not None
            and own.objective(outcome.values) < own.objective(values[columns]) - 1e-9
        ):
            values[columns] = np.where(own.integer, outcome.values.round(), outcome.values)
        return outcome.optimal

    with ThreadPoolExecutor(budget.threads) as threads:
        while parts and not budget.spent:
            unfinished = []
            for part, optimal in zip(
                parts, threads.map(improve, parts, range(len(parts), 0, -1)), strict=True
            ):
                unfinished += [] if optimal else [part]
                yield
            if len(unfinished) == len(parts) or budget.iterations is not None:
                return
            parts = unfinished


def _longest_return_delays(placings: Placings) -> Floats:
    """By trip: the hours of loading and handling after which its vessel is still back for its next."""
    next_window: dict[str, float] = {}
    latest = np.empty(len(placings.trips))
    for position, trip in reversed(list(enumerate(placings.trips))):
        (vessel,) = placings.vessels_by_trip[trip.id]
        latest[position] = next_window.get(vessel.id, np.inf) - placings.problem.turnaround_hours
        next_window[vessel.id] = trip.opens
    return (latest - placings.earliest[placings.returns]).clip(0)
