"""The steps of a replan. The daemon runs them apart, around its worker; the twin runs them in one go."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime

from replanner.allocation import Assignment
from replanner.plan import Plan, evaluate
from replanner.problem import Problem
from replanner.repair import repair
from replanner.rolling.assumptions import assumed_sailings
from replanner.rolling.events import Event
from replanner.rolling.latecomers import topped_up
from replanner.rolling.outlook import Outlook, seen_in
from replanner.rolling.prices import typical_worth
from replanner.rolling.published import Published
from replanner.rolling.settings import Settings
from replanner.rolling.state import State
from replanner.rolling.stock import Tanks

Solver = Callable[[Problem, Plan], Plan]
"""Plans a problem, starting from the repaired current plan."""


def own_events(state: State, settings: Settings, published: Published, now: datetime) -> list[Event]:
    """What the planner must tell itself by `now`. Store and apply them before looking ahead."""
    events = list(assumed_sailings(state, published, now))
    if state.stocks:
        events += Tanks(with_events(state, events) if events else state, settings, now).orders()
    return events


def with_own_events(state: State, settings: Settings, published: Published, now: datetime) -> State:
    """A copy of the state as a replan would find it."""
    return with_events(state, own_events(state, settings, published, now))


def settle(plan: Plan, solved: Outlook, latest: Outlook, published: Published) -> tuple[Plan, Published]:
    """Check a plan for `solved` against `latest`, and repair it if events have overtaken it."""
    problem = latest.problem
    if latest is not solved:
        same = latest.revision == solved.revision and problem.trips.keys() == solved.problem.trips.keys()
        latecomers = (order for name, order in problem.orders.items() if name not in solved.problem.orders)
        checked = evaluate(problem, topped_up(problem, repair(problem, plan.allocation), latecomers))
        plan = replace(checked, bound=plan.bound if same else None)
    under_way = {s.window.id: Assignment(s.vessel, s.orders) for s in latest.situation.under_way}
    seen, load = seen_in(solved.problem), solved.loyalty.load
    return plan, Published(published.version + 1, plan.allocation, under_way, seen, load)


def worth_publishing(outlook: Outlook, plan: Plan) -> bool:
    """Whether a plan found while nothing happened gains enough, once its changes are paid for."""
    least = outlook.planning.least_gain * typical_worth(outlook.problem)
    return outlook.fallback.objective - plan.objective > least


def next_window(outlook: Outlook) -> datetime | None:
    """When the outlook goes stale even if no event arrives: once this has passed, a window has opened."""
    hours = [outlook.situation.windows[trip].opens for trip in outlook.problem.trips]
    return outlook.situation.chart.axis.time(min(hours)) if hours else None


def with_events(state: State, events: list[Event]) -> State:
    state = state.copy()
    for event in events:
        state.apply(event)
    return state
