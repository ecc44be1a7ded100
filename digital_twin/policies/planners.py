"""The policies that plan ahead. Both run on the daemon's own state and horizon."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from digital_twin.briefing import Briefing
from digital_twin.dispatcher import Report, as_event
from digital_twin.fleet import Fleet
from digital_twin.scenario import Scenario
from digital_twin.settings import TwinSettings
from digital_twin.validation import safer_of
from replanner.allocation import Allocation
from replanner.pace import STEADY
from replanner.plan import Plan, evaluate
from replanner.problem import TOLERANCE, Problem
from replanner.repair import repair
from replanner.rolling.decoding import parse
from replanner.rolling.policy import RollingPolicy
from replanner.rolling.settings import Settings
from replanner.rolling.steps import Solver
from replanner.solving import solve

_STUDY_PLANNING = {"horizon_hours": 24, "freeze_hours": 0, "history_days": 1}
"""Where the scenario is silent. A study replans only as windows are called, so a freeze would keep a stale
plan; its few search steps do more on a day than on a week; and no event comes late enough to need history."""


class Planner:
    orders_liquids = True

    def __init__(self, start: datetime, settings: Settings, solver: Solver) -> None:
        self._start, self._settings, self._solver = start, settings, solver
        self.policy = RollingPolicy(settings)

    def hear(self, report: Report) -> None:
        self.policy.hear(parse(as_event(report, self._start), self._settings, None))

    def plan(self, now: float) -> Allocation:
        return self.policy.replan(self._start + timedelta(hours=now), self._solver).allocation


def rolling(scenario: Scenario, fleet: Fleet) -> Planner:
    """The daemon's replan, with a number of search steps in place of its time limit."""

    twin = TwinSettings.model_validate({"replications": 0} | scenario.twin.model_dump(exclude_unset=True))

    def solver(problem: Problem, fallback: Plan) -> Plan:
        steps = scenario.policies.rolling_iterations
        candidate = solve(problem, scenario.planning.method, iterations=steps, start=fallback, threads=1)
        return safer_of(candidate, fallback, problem, twin).plan

    return Planner(scenario.start, _settings(scenario, fleet), solver)


def single_trip(scenario: Scenario, fleet: Fleet) -> Planner:
    """The thesis's model, solved afresh at each call. It knows no earlier plan, weather or night."""

    def solver(problem: Problem, _fallback: Plan) -> Plan:
        found = solve(
            _as_the_thesis_sees(problem),
            "single-trip",
            iterations=scenario.policies.single_trip_nodes,
            threads=1,
        )
        return evaluate(problem, repair(problem, found.allocation))

    planning = {
        "horizon_hours": scenario.policies.single_trip_horizon_hours,
        "freeze_hours": 0,
        "risk_price": 0,
    }
    return Planner(scenario.start, _settings(scenario, fleet, **planning), solver)


def _as_the_thesis_sees(problem: Problem) -> Problem:
    """Orders and vessels that no trip in the horizon can use would only make the model slower."""
    last_window = max((trip.opens for trip in problem.schedule), default=0.0)
    return replace(
        problem,
        orders={name: order for name, order in problem.orders.items() if problem.trips_for(order)},
        vessels={
            name: vessel for name, vessel in problem.vessels.items() if vessel.eta <= last_window + TOLERANCE
        },
        installations={
            name: replace(own, handling_pace=STEADY) for name, own in problem.installations.items()
        },
        sailing_pace=STEADY,
        surcharges={},
    )


def _settings(scenario: Scenario, fleet: Fleet, **planning: Any) -> Settings:
    sections = Briefing(scenario, fleet).settings()
    del sections["twin"]
    return Settings.model_validate(sections | {"planning": _STUDY_PLANNING | sections["planning"] | planning})
