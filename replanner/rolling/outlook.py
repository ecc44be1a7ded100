"""State to problem: facts first, then pins, then priority, then the freeze, then cost and change."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime

from replanner.allocation import Allocation
from replanner.plan import Plan, evaluate
from replanner.problem import Problem
from replanner.repair import repair
from replanner.rolling import prices
from replanner.rolling.bulk import Loyalty, loyalty
from replanner.rolling.freeze import waiting_for_late_vessels
from replanner.rolling.horizon import plain_problem, with_slack_at_sea
from replanner.rolling.pins import Verdicts, honour, live_pins
from replanner.rolling.priority import Commitments, commitments
from replanner.rolling.published import Published, Seen
from replanner.rolling.risk import risk
from replanner.rolling.settings import PlanningSettings, Settings
from replanner.rolling.situation import Situation
from replanner.rolling.state import State


@dataclass(frozen=True)
class Outlook:
    """All that one replan needs to know. Later events do not alter it."""

    problem: Problem
    """Its hour 0 is `now`."""
    fallback: Plan
    """The published plan, repaired."""
    situation: Situation
    pins: Verdicts
    loyalty: Loyalty
    revision: int
    waiting_events: int

    @property
    def now(self) -> datetime:
        return self.situation.chart.axis.origin

    @property
    def planning(self) -> PlanningSettings:
        return self.situation.chart.settings.planning

    @property
    def bulk_load(self) -> bool:
        """Whether the plan is being made afresh, with no price on change."""
        return not self.loyalty.change_has_price


def look_ahead(state: State, settings: Settings, published: Published, now: datetime) -> Outlook:
    """The planner's `own_events` for `now` must have been applied."""
    situation, current = Situation(state, settings, now), published.allocation
    verdicts = live_pins(state, situation)
    pins = [pin for pin, fault in verdicts.items() if fault is None]
    problem = plain_problem(situation, {pin.trip for pin in pins})
    loyal = loyalty(published, seen_in(problem), now)
    frozen = {
        name: loyal.to_freeze[name]
        for name, trip in problem.trips.items()
        if name in loyal.to_freeze and is_frozen(trip.opens, settings.planning)
    }
    promised = {trip: own.vessel for trip, own in frozen.items()}
    promised |= {pin.trip: pin.vessel for pin in pins if pin.vessel}
    problem = with_slack_at_sea(waiting_for_late_vessels(problem, frozen, promised), situation, promised)
    levels = {name: placed.priority for name, placed in situation.backlog.items() if placed.priority}
    problem = _priced(problem, state, situation, current if loyal.change_has_price else {}, levels)
    pinned, judged = honour(problem, pins, current)
    committed = commitments(problem, pinned, frozen, current, levels)
    problem = prices.without_forced_changes(replace(problem, required=committed.required))
    fallback = _fallback(problem, current, committed)
    return Outlook(
        problem, fallback, situation, verdicts | judged, loyal, state.revision, state.waiting_count()
    )


def is_frozen(opens: float, planning: PlanningSettings) -> bool:
    return planning.freeze_hours > 0 and opens <= planning.freeze_hours


def seen_in(problem: Problem) -> Seen:
    return Seen(frozenset(problem.orders), frozenset(problem.vessels), frozenset(problem.trips))


def _priced(
    problem: Problem, state: State, situation: Situation, current: Allocation, levels: Mapping[str, int]
) -> Problem:
    planning, axis = situation.chart.settings.planning, situation.chart.axis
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
    """It makes room for priority too, so that an emergency does not depend on the search."""
    plans = [evaluate(problem, repair(problem, current))]
    if committed.suggested != committed.required:
        plans.append(evaluate(problem, repair(replace(problem, required=committed.suggested), current)))
    return min(plans, key=lambda plan: plan.objective)
