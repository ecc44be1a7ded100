"""The policies that plan ahead. Both run on the daemon's own state and horizon."""

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Any

from digital_twin.scenario import Scenario
from digital_twin.scenario.fleet import Fleet
from digital_twin.scenario.planner_view import PlannerView
from digital_twin.validation.comparison import repeatable_solver
from digital_twin.validation.settings import TwinSettings
from digital_twin.world.dispatcher import WorldReport, as_event
from replanner.events import parse
from replanner.model import STEADY, TOLERANCE, Allocation, Plan, Problem, evaluate
from replanner.model.repair import repair
from replanner.rolling import RollingPolicy, Solver, SolverInput
from replanner.settings import Settings
from replanner.solvers.solve import solve

_STUDY_PLANNING = {"horizon_hours": 24, "freeze_hours": 0, "history_days": 1}
"""Defaults for keys that the scenario leaves out. A study replans only as windows are called, so a freeze
would keep a stale plan; its few search steps do more on a day than on a week; and no event comes late."""


class RollingDispatcher:
    """A dispatcher that runs one round of the rolling policy each time that it is asked for a plan."""

    orders_liquids = True

    def __init__(self, start: datetime, settings: Settings, solver: Solver) -> None:
        self._start, self._settings, self._solver = start, settings, solver
        self.policy = RollingPolicy(settings)

    def receive(self, report: WorldReport) -> None:
        self.policy.apply(parse(as_event(report, self._start), self._settings, None))

    def plan(self, now: float) -> Allocation:
        return self.policy.replan(self._start + timedelta(hours=now), self._solver).allocation


def rolling(scenario: Scenario, fleet: Fleet) -> RollingDispatcher:
    """The daemon's replan, with a number of search steps in place of its time limit."""
    twin = TwinSettings.model_validate({"replications": 0} | scenario.twin.model_dump(exclude_unset=True))
    solver = repeatable_solver(scenario.policies.rolling_iterations, twin)
    return RollingDispatcher(scenario.start, _settings(scenario, fleet), solver)


def single_trip(scenario: Scenario, fleet: Fleet) -> RollingDispatcher:
    """The thesis's model, solved afresh at each call. It knows no earlier plan, weather or night."""

    def solver(given: SolverInput) -> Plan:
        problem, nodes = given.problem, scenario.policies.single_trip_nodes
        found = solve(_thesis_problem(problem), "single-trip", iterations=nodes, threads=1)
        return evaluate(problem, repair(problem, found.allocation))

    horizon_hours = scenario.policies.single_trip_horizon_hours
    settings = _settings(scenario, fleet, horizon_hours=horizon_hours, freeze_hours=0, risk_price=0)
    return RollingDispatcher(scenario.start, settings, solver)


def _thesis_problem(problem: Problem) -> Problem:
    """Orders and vessels that no trip in the horizon can use would only make the model slower."""
    last_window = max((trip.opens for trip in problem.schedule), default=0.0)
    orders = {name: order for name, order in problem.orders.items() if problem.trips_for(order)}
    in_time = (own for own in problem.vessels.values() if own.eta <= last_window + TOLERANCE)
    vessels = {own.id: replace(own, outages=()) for own in in_time}
    calm = {name: replace(own, handling_pace=STEADY) for name, own in problem.installations.items()}
    plain = replace(problem, installations=calm, sailing_pace=STEADY, surcharges={}, on_time="arrival")
    return replace(plain, orders=orders, vessels=vessels)


def _settings(scenario: Scenario, fleet: Fleet, **planning: Any) -> Settings:
    sections = PlannerView(scenario, fleet).settings()
    del sections["twin"]
    return Settings.model_validate(sections | {"planning": _STUDY_PLANNING | sections["planning"] | planning})
