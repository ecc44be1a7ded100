"""The policies that plan ahead. Both run on the daemon's own state and horizon."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from digital_twin.briefing import Briefing
from digital_twin.fleet import Fleet
from digital_twin.reports import Report, as_event
from digital_twin.scenario import Scenario
from digital_twin.validation import safer_of
from replanner.allocation import Allocation
from replanner.pace import STEADY
from replanner.plan import Plan, evaluate
from replanner.problem import Problem
from replanner.repair import repair
from replanner.rolling.decoding import parse
from replanner.rolling.policy import RollingPolicy
from replanner.rolling.settings import Settings
from replanner.solving import solve

Solver = Callable[[Problem, Plan], Plan]


class Planner:
    orders_liquids = True

    def __init__(self, start: datetime, settings: Settings, solver: Solver) -> None:
        self._start, self._settings, self._solver = start, settings, solver
        self._policy = RollingPolicy(settings)

    def hear(self, report: Report) -> None:
        self._policy.hear(parse(as_event(report, self._start), self._settings, None))

    def plan(self, now: float) -> Allocation:
        return self._policy.replan(self._start + timedelta(hours=now), self._solver).allocation


def rolling(scenario: Scenario, fleet: Fleet) -> Planner:
    """The daemon's replan, with a number of search steps in place of its time limit."""

    def solver(problem: Problem, fallback: Plan) -> Plan:
        steps = scenario.policies.rolling_iterations
        candidate = solve(problem, scenario.planning.method, iterations=steps, start=fallback, threads=1)
        return safer_of(candidate, fallback, problem, scenario.twin).plan

    return Planner(scenario.start, _settings(scenario, fleet), solver)


def single_trip(scenario: Scenario, fleet: Fleet) -> Planner:
    """The thesis's model, solved afresh at each call. It knows neither the last plan nor weather and night."""

    def solver(problem: Problem, _fallback: Plan) -> Plan:
        steady = {name: replace(own, handling_pace=STEADY) for name, own in problem.installations.items()}
        plain = replace(problem, surcharges={}, sailing_pace=STEADY, installations=steady)
        found = solve(plain, "single-trip", iterations=scenario.policies.single_trip_nodes, threads=1)
        return evaluate(problem, repair(problem, found.allocation))

    planning = {"horizon_hours": scenario.policies.single_trip_horizon_hours, "freeze_hours": 0}
    return Planner(scenario.start, _settings(scenario, fleet, **planning), solver)


def _settings(scenario: Scenario, fleet: Fleet, **planning: Any) -> Settings:
    sections = Briefing(scenario, fleet).settings()
    del sections["twin"]
    return Settings.model_validate(sections | {"planning": sections["planning"] | planning})
