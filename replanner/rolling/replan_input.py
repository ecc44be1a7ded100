"""Turns the state into a problem: facts first, then pins, priority, the freeze, and last cost and change."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from replanner.events import Event
from replanner.model import Allocation, Plan, Problem, Trip, evaluate
from replanner.model.repair import repair
from replanner.rolling.freeze import is_frozen, planned_start, with_stop_order, with_windows_shortened
from replanner.rolling.horizon import problem_in_horizon, with_turnaround_at_sea, with_vessels_gone
from replanner.rolling.mass_import import ChangePolicy, change_policy
from replanner.rolling.pins.allocation import pinned_allocation
from replanner.rolling.pins.live import PinFaults, live_pins
from replanner.rolling.pins.stops import with_pinned_stops
from replanner.rolling.planner_events import with_trips_taken_back
from replanner.rolling.pricing import prices, voyage_prices
from replanner.rolling.pricing.surcharges import with_surcharges
from replanner.rolling.priority import Commitments, commitments
from replanner.rolling.published import ProblemNames, Published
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
    change_unit: float
    """What the prices of change and `least_gain` are shares of."""
    later_trips: Mapping[str, str]
    """By order that is not yet due, the trip beyond the horizon that it can wait for."""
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
        """When the first trip begins or can no longer. After that it is out of date, even with no event."""
        return self.first_start(self.previous.allocation)

    def first_start(self, published: Allocation) -> datetime | None:
        """`next_window`, were this the published plan."""

        def hour(window: Trip) -> float:
            if (own := published.get(window.id)) is None:
                return window.last_start
            starts = window.opens + (own.itinerary.wait_hours if own.itinerary else 0.0)
            return min(max(starts, window.first_start), window.last_start)

        hours = [hour(self.situation.windows[trip]) for trip in self.problem.trips]
        return self.situation.network.axis.time(min(hours)) if hours else None

    def as_published(self, plan: Plan) -> Allocation:
        """Its waits are from each window's opening as scheduled, though the problem has only the rest."""
        allocation = plan.allocation
        for name, own in allocation.items():
            if own.itinerary and (
                lost := self.problem.trips[name].opens - self.situation.windows[name].opens
            ):
                itinerary = own.itinerary._replace(wait_hours=own.itinerary.wait_hours + lost)
                allocation[name] = own._replace(itinerary=itinerary)
        return allocation

    def gains_enough(self, plan: Plan) -> bool:
        """Whether `plan` beats the current one by `least_gain`, once its changes are paid for."""
        return self.fallback.objective - plan.objective > self.planning.least_gain * self.change_unit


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
    problem, stops_faults = with_pinned_stops(problem, pins)
    policy = change_policy(followed, ProblemNames.of(problem), now)
    problem = with_vessels_gone(problem, [*current.values(), *policy.to_freeze.values()])
    frozen = {
        name: policy.to_freeze[name]
        for name, trip in problem.trips.items()
        if name in policy.to_freeze
        and is_frozen(planned_start(trip, policy.to_freeze[name]), settings.planning)
    }
    promised = {trip: own.vessel for trip, own in frozen.items()}
    promised |= {pin.trip: pin.vessel for pin in pins if pin.vessel}
    problem = with_turnaround_at_sea(with_windows_shortened(problem, frozen, promised), situation, promised)
    levels = {name: placed.priority for name, placed in situation.backlog.items() if placed.priority}
    priced = current if policy.change_has_price else {}
    problem, scales, later_trips = with_surcharges(problem, state, situation, priced, levels)
    pinned, further_faults = pinned_allocation(problem, [pin for pin in pins if not pin.stops], current)
    committed = commitments(problem, pinned, frozen, current, levels)
    problem = prices.without_forced_changes(replace(problem, required=committed.required))
    if problem.plans_voyages:
        problem = with_stop_order(problem, frozen, committed.suggested)
        problem = voyage_prices.with_price_on_legs(problem, priced, settings.planning, scales.change_unit)
    return ReplanInput(
        problem=problem,
        fallback=_fallback(problem, current, committed),
        previous=published,
        situation=situation,
        pins=faults | stops_faults | further_faults,
        change_policy=policy,
        change_unit=scales.change_unit,
        later_trips=later_trips,
        revision=state.revision,
        waiting_events=Names(state, settings).waiting_count(),
        forgetting_is_due=forgetting_is_due(state, settings, now),
    )


def _fallback(problem: Problem, current: Allocation, committed: Commitments) -> Plan:
    """The current plan, repaired. It makes room for priority, so that an emergency needs no search."""
    plans = [evaluate(problem, repair(problem, current))]
    with_priority = replace(problem, required=committed.suggested)
    if committed.suggested != committed.required:
        plans.append(evaluate(problem, repair(with_priority, current)))
    for keeps_cargo in (True, False) if problem.plans_voyages else ():
        if late := committed.on_time.intersection(plans[-1].late):
            hurried = committed.hurrying(late, current, keeps_cargo=keeps_cargo)
            plans.append(evaluate(problem, repair(with_priority, hurried)))
    return min(plans, key=lambda plan: plan.objective)
