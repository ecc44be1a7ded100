"""What the replays of a plan come to: which orders are late in each, and what that costs."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from digital_twin.simulation.intervals import interval
from digital_twin.simulation.random_draws import Floats
from digital_twin.validation.replay import replay
from digital_twin.validation.settings import TwinSettings
from replanner.model import TOLERANCE, Plan, Problem


@dataclass(frozen=True, slots=True)
class Risk:
    expected_service_level: float
    expected_objective: float
    on_time_chance: dict[str, float]
    """For every order; 0 for one that is unplanned."""
    missed_window_chance: dict[str, float]
    """For every trip that sails: that its vessel is at the berth too late to load in time."""


class _CargoOutcome(NamedTuple):
    """One trip's orders. The last axis of each array is the order."""

    late: NDArray[np.bool_]
    """The first axis is the replication."""
    late_as_planned: Floats
    penalties: Floats


class Outcome:
    """A plan, replayed. An order's *loss* is its penalty for lateness in a replay, less that in the plan."""

    def __init__(self, problem: Problem, plan: Plan, settings: TwinSettings, now: float) -> None:
        self.plan = plan
        self._replications = settings.replications
        self._cargo: dict[str, _CargoOutcome] = {}
        on_time_chance, late_as_planned = dict.fromkeys(problem.orders, 0.0), set(plan.late)
        replayed = replay(problem, plan, settings, now)
        for name, trip in plan.trips.items():
            position = {stop: index for index, stop in enumerate(trip.arrivals)}
            cargo = [problem.orders[order] for order in trip.orders]
            deliveries = problem.deliveries(replayed[name].arrivals, replayed[name].leaves)
            delivered = deliveries[:, [position[order.installation] for order in cargo]]
            late = delivered > np.array([order.due for order in cargo]) + TOLERANCE
            self._cargo[name] = _CargoOutcome(
                late,
                np.array([order.id in late_as_planned for order in cargo], dtype=float),
                np.array([problem.late_penalty(order) for order in cargo], dtype=float),
            )
            on_time_chance.update(zip(trip.orders, (~late).mean(axis=0).tolist(), strict=True))
        self.objectives = plan.objective + self.losses(plan.trips)
        """By replication."""
        self.risk = Risk(
            expected_service_level=fmean(on_time_chance.values() or [1.0]),
            expected_objective=float(self.objectives.mean()),
            on_time_chance=on_time_chance,
            missed_window_chance={name: float(trip.missed_window.mean()) for name, trip in replayed.items()},
        )

    def losses(self, trips: Iterable[str], ignoring: Collection[str] = ()) -> Floats:
        """By replication, the total loss of the orders on these trips, but for those ignored."""
        total = np.zeros(self._replications)
        for trip in filter(self._cargo.__contains__, trips):
            late, late_as_planned, penalties = self._cargo[trip]
            counted = penalties * [order not in ignoring for order in self.plan.trips[trip].orders]
            total += ((late - late_as_planned) * counted).sum(axis=1)
        return total

    def mean_losses(self, trips: Iterable[str]) -> dict[str, float]:
        """By order on these trips."""
        means: dict[str, float] = {}
        for trip in filter(self._cargo.__contains__, trips):
            late, late_as_planned, penalties = self._cargo[trip]
            losses = (late.mean(axis=0) - late_as_planned) * penalties
            means.update(zip(self.plan.trips[trip].orders, losses.tolist(), strict=True))
        return means


def surely_exceeds(sample: Floats, amount: float) -> bool:
    """Whether the mean over replications is above `amount`, beyond sampling noise."""
    if sample.mean() <= amount + TOLERANCE:
        return False
    low = interval(sample.tolist()).low
    return low is not None and low > amount + TOLERANCE
