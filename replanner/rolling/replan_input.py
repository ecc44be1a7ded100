"""Turns the state into a problem: facts first, then pins, priority, the freeze, and last cost and change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from replanner.events import Event
from replanner.model import Allocation, Plan, Problem, evaluate
from replanner.model.repair import repair
from replanner.rolling import prices
from replanner.rolling.freeze import is_frozen, with_windows_shortened
from replanner.rolling.horizon import problem_in_horizon, with_turnaround_at_sea, with_vessels_gone
from replanner.rolling.mass_import import ChangePolicy, change_policy
from replanner.rolling.pinned_allocation import pinned_allocation
from replanner.rolling.pins import PinFaults, live_pins
from replanner.rolling.planner_events import with_trips_taken_back
from replanner.rolling.priority import Commitments, commitments
from replanner.rolling.published import ProblemNames, Published
from replanner.rolling.risk import risk
from replanner.rolling.solver_input import SolverInput
from replanner.settings import PlanningSettings, Settings
from replanner.state import Names, Situation, State, forgetting_is_due


@dataclass(frozen=True)
class ReplanInput:
    """All that one round needs to know. Later events do not alter it."""

    problem: Problem
    """Its hour 0 is `now`."""
    fallback: Plan
    """The published plan, repaired."""
    previous: Published
    situation: Situation
    pins: PinFaults
    change_policy: ChangePolicy
    revision: int
    """The state's revision."""
    waiting_events: int
    forgetting_is_due: bool
    own_events: Sequence[Event] = ()
    """The planner's own events that it takes into account, and that the caller has yet to record."""

    @property
    def now(self) -> datetime:
        return self.situation.network.axis.origin

    @property
    def planning(self) -> PlanningSettings:
        return self.situation.network.settings.planning

    @property
    def is_mass_import(self) -> bool:
        return not self.change_policy.change_has_price

    @property
    def solver_input(self) -> SolverInput:
        return SolverInput(self.problem, self.fallback, self.planning.method)

    @property
    def next_window(self) -> datetime | None:
        """When the first window of the problem opens. After that it is out of date, even with no event."""
        hours = [self.situation.windows[trip].opens for trip in self.problem.trips]
        return self.situation.network.axis.time(min(hours)) if hours else None

    def gains_enough(self, plan: Plan) -> bool:
        """Whether `plan` beats the current one by `least_gain`, once its changes are paid for."""
        least = self.planning.least_gain * prices.typical_worth(self.problem)
        return self.fallback.objective - plan.objective > least


def build_replan_input(
    state: State,
    settings: Settings,
    published: Published,
    now: datetime,
    situation: Situation | None = None,
) -> ReplanInput:
    """`state` must have the planner's own events for `now`. Give its `situation` if that is at hand."""
    situation, followed = (
        situation or Situation(state, settings, now),
        with_trips_taken_back(published, state),
    )
    current = followed.allocation
    faults = live_pins(state, situation)
    pins = [pin for pin, fault in faults.items() if fault is None]
    problem = problem_in_horizon(situation, {pin.trip for pin in pins})
    policy = change_policy(followed, ProblemNames.of(problem), now)
    problem = with_vessels_gone(problem, [*current.values(), *policy.to_freeze.values()])
    frozen = {
        name: policy.to_freeze[name]
        for name, trip in problem.trips.items()
        if name in policy.to_freeze and is_frozen(trip.opens, settings.planning)
    }
    promised = {trip: own.vessel for trip, own in frozen.items()}
    promised |= {pin.trip: pin.vessel for pin in pins if pin.vessel}
    problem = with_turnaround_at_sea(with_windows_shortened(problem, frozen, promised), situation, promised)
    levels = {name: placed.priority for name, placed in situation.backlog.items() if placed.priority}
    problem = _with_surcharges(problem, state, situation, current if policy.change_has_price else {}, levels)
    pinned, further_faults = pinned_allocation(problem, pins, current)
    committed = commitments(problem, pinned, frozen, current, levels)
    problem = prices.without_forced_changes(replace(problem, required=committed.required))
    return ReplanInput(
        problem=problem,
        fallback=_fallback(problem, current, committed),
        previous=published,
        situation=situation,
        pins=faults | further_faults,
        change_policy=policy,
        revision=state.revision,
        waiting_events=Names(state, settings).waiting_count(),
        forgetting_is_due=forgetting_is_due(state, settings, now),
    )


def _with_surcharges(
    problem: Problem, state: State, situation: Situation, current: Allocation, levels: Mapping[str, int]
) -> Problem:
    planning, axis = situation.network.settings.planning, situation.network.axis
    worth = prices.typical_worth(problem)
    days_waited = {
        name: max(0.0, -max(axis.hour(state.first_placed[name].time), order.ready) / 24)
        for name, order in problem.orders.items()
    }
    problem = prices.with_term(problem, "waiting", prices.waiting(problem, days_waited, planning, worth))
    problem = prices.with_term(problem, "change", prices.change(problem, current, planning, worth))
    # Where the timetable ends within the horizon, an unplanned order really is refused, and `cost` says all.
    if planning.risk_price and situation.windows.keys() - problem.trips.keys():
        problem = prices.with_term(problem, "risk", risk(problem, situation.windows, planning))
    if levels:
        problem = prices.with_term(problem, "priority", prices.priority(problem, levels, planning, worth))
    return problem


def _fallback(problem: Problem, current: Allocation, committed: Commitments) -> Plan:
    """The current plan, repaired. It makes room for priority, so that an emergency needs no search."""
    plans = [evaluate(problem, repair(problem, current))]
    if committed.suggested != committed.required:
        plans.append(evaluate(problem, repair(replace(problem, required=committed.suggested), current)))
    return min(plans, key=lambda plan: plan.objective)
