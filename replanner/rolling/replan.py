"""One round of replanning, as a pure pair of functions on either side of a solve.

    prepared = prepare_round(state, settings, published, now)
    finished = finish_round(solver(prepared.solver_input), prepared, prepared, prompted=True)

The daemon, the twin, `replay` and what-if all call this pair. Neither changes its arguments: the caller
records `prepared.own_events`, publishes `finished.plan`, and forgets history if `finished.forgets`.
"""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from replanner.model import Assignment, Plan, evaluate
from replanner.model.repair import repair
from replanner.rolling.new_orders import insert_new_orders
from replanner.rolling.planner_events import raise_own_events
from replanner.rolling.published import ProblemNames, Published
from replanner.rolling.replan_input import ReplanInput, build_replan_input
from replanner.settings import Settings
from replanner.state import State


class FinishedRound(NamedTuple):
    prepared: ReplanInput
    """The input that `plan` is feasible for."""
    plan: Plan
    published: Published
    """What the next round follows, if this plan goes out."""

    @property
    def forgets(self) -> bool:
        """Whether the caller should now call `forget_history`."""
        return self.prepared.forgetting_is_due


def prepare_round(state: State, settings: Settings, published: Published, now: datetime) -> ReplanInput:
    """The problem to solve at `now`, with any of the planner's own events that `state` still lacks."""
    events, state, situation = raise_own_events(state, settings, published, now)
    prepared = build_replan_input(state, settings, published, now, situation)
    return replace(prepared, own_events=events)


def finish_round(
    candidate: Plan, solved: ReplanInput, latest: ReplanInput, *, prompted: bool
) -> FinishedRound:
    """The plan to publish, given a `candidate` for `solved`.

    `latest` is `solved` itself unless events came, or a window opened, during the solve. A round that no
    event `prompted` keeps the current plan, unless the candidate gains enough.
    """
    if not (prompted or solved.gains_enough(candidate)):
        candidate = replace(solved.fallback, too_risky=candidate.too_risky)
    plan = recheck_plan(candidate, solved, latest)
    published = Published(
        version=latest.previous.version + 1,
        allocation=latest.as_published(plan),
        under_way={s.window.id: Assignment(s.vessel, s.orders) for s in latest.situation.under_way},
        known=ProblemNames.of(solved.problem),
        mass_import=solved.change_policy.mass_import,
        as_of=latest.now,
    )
    return FinishedRound(latest, plan, published)


def recheck_plan(plan: Plan, solved: ReplanInput, latest: ReplanInput) -> Plan:
    """A plan for `solved` as one for `latest`: repaired, and with the orders that have come since."""
    if latest is solved:
        return plan
    problem = latest.problem
    new_orders = (order for name, order in problem.orders.items() if name not in solved.problem.orders)
    checked = evaluate(problem, insert_new_orders(problem, repair(problem, plan.allocation), new_orders))
    is_same = latest.revision == solved.revision and problem.trips.keys() == solved.problem.trips.keys()
    return replace(checked, too_risky=plan.too_risky).with_bound(plan.bound if is_same else None)
