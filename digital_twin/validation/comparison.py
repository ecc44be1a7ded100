"""Chooses between two plans by replaying both under random delays, and gives the risk of the one chosen."""

from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

import numpy as np

from digital_twin.simulation.intervals import interval
from digital_twin.simulation.random_draws import Floats
from digital_twin.validation.replay import replay
from digital_twin.validation.settings import TwinSettings
from replanner.model import TOLERANCE, Plan, Problem, rounded_objective
from replanner.rolling import SolveLimit, Solver, SolverInput


@dataclass(frozen=True, slots=True)
class Risk:
    expected_service_level: float
    expected_objective: float
    on_time_chance: dict[str, float]
    """For every order; 0 for one that is unplanned."""
    missed_window_chance: dict[str, float]
    """For every trip that sails: that its vessel is at the berth too late to load in time."""


class ValidatedPlan(NamedTuple):
    plan: Plan
    """The very candidate or fallback that was given."""
    risk: Risk | None
    """None when validation is turned off."""


def safer_of(
    candidate: Plan, fallback: Plan, problem: Problem, settings: TwinSettings, now: float = 0.0
) -> ValidatedPlan:
    """The plan that is cheaper as planned, unless the replays show the other cheaper beyond sampling noise.

    Both plans must be feasible for `problem`, so a repair is never held back. `now` is on its axis.
    """
    cheaper, rival = sorted((fallback, candidate), key=rounded_objective)
    if not settings.replications:
        return ValidatedPlan(cheaper, None)
    risk, objectives = _replayed_risk(cheaper, problem, settings, now)
    if settings.replications > 1 and rival.allocation != cheaper.allocation:
        rival_risk, rival_objectives = _replayed_risk(rival, problem, settings, now)
        saving = interval((objectives - rival_objectives).tolist())
        if saving.low is not None and saving.low > TOLERANCE:
            return ValidatedPlan(rival, rival_risk)
    return ValidatedPlan(cheaper, risk)


def repeatable_solver(steps: int, settings: TwinSettings, seed: int = 0) -> Solver:
    """Solves and validates as the daemon does, with a number of steps in place of its time limit."""

    def solver(given: SolverInput) -> Plan:
        candidate = given._replace(seed=seed).solve(SolveLimit.repeatable(steps))
        return safer_of(candidate, given.fallback, given.problem, settings).plan

    return solver


def _replayed_risk(plan: Plan, problem: Problem, settings: TwinSettings, now: float) -> tuple[Risk, Floats]:
    """The plan's risk, and its objective in each replication."""
    replayed = replay(problem, plan, settings, now)
    planned_lateness = sum(problem.late_penalty(problem.orders[name]) for name in plan.late)
    objectives = np.full(settings.replications, plan.objective - planned_lateness, dtype=float)
    on_time_chance = dict.fromkeys(problem.orders, 0.0)
    for name, trip in plan.trips.items():
        position = {stop: index for index, stop in enumerate(trip.arrivals)}
        cargo = [problem.orders[order] for order in trip.orders]
        arrivals = replayed[name].arrivals[:, [position[order.installation] for order in cargo]]
        on_time = arrivals <= np.array([order.due for order in cargo]) + TOLERANCE
        objectives += (~on_time * [problem.late_penalty(order) for order in cargo]).sum(axis=1)
        on_time_chance.update(zip(trip.orders, on_time.mean(axis=0).tolist(), strict=True))
    risk = Risk(
        expected_service_level=fmean(on_time_chance.values() or [1.0]),
        expected_objective=float(objectives.mean()),
        on_time_chance=on_time_chance,
        missed_window_chance={name: float(trip.missed_window.mean()) for name, trip in replayed.items()},
    )
    return risk, objectives
