"""The steps of a replan. The daemon runs them apart, around its worker; the twin runs them in one go."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from replanner.allocation import Assignment
from replanner.plan import Plan, evaluate
from replanner.problem import Problem
from replanner.repair import repair
from replanner.rolling.assumptions import assumed_sailings
from replanner.rolling.events import Event
from replanner.rolling.history import forget_history
from replanner.rolling.latecomers import topped_up
from replanner.rolling.outlook import Outlook, look_ahead, seen_in
from replanner.rolling.pins import overtaken
from replanner.rolling.prices import typical_worth
from replanner.rolling.published import NOTHING_PUBLISHED, Published
from replanner.rolling.settings import Settings
from replanner.rolling.state import State
from replanner.rolling.stock import Tanks
from replanner.rolling.times import LONG_AGO

__all__ = [
    "RollingPolicy",
    "Solver",
    "forget_history",
    "look_ahead",
    "next_window",
    "own_events",
    "pin_refusal",
    "settle",
    "with_own_events",
    "worth_publishing",
]

Solver = Callable[[Problem, Plan], Plan]
"""Plans a problem, starting from the repaired current plan."""


def own_events(state: State, settings: Settings, published: Published, now: datetime) -> list[Event]:
    """What the planner must tell itself by `now`. Store and apply them before looking ahead."""
    events = list(assumed_sailings(state, published, now))
    if state.stocks:
        events += Tanks(_with(state, events) if events else state, settings, now).orders()
    return events


def with_own_events(state: State, settings: Settings, published: Published, now: datetime) -> State:
    """A copy of the state as a replan would find it."""
    return _with(state, own_events(state, settings, published, now))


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


def pin_refusal(
    event: Event, state: State, settings: Settings, published: Published, now: datetime
) -> str | None:
    """Why a new pin is impossible, or would break an older one. A pin that must wait is not refused."""
    if event.type != "plan.pinned" or state.waits(event):
        return None
    state = with_own_events(state, settings, published, now)
    after = look_ahead(_with(state, [event]), settings, published, now)
    if fault := overtaken(event.data, state, after.situation) or after.pins.get(event.data):
        return f"data.{'order' if event.order else 'vessel'}: cannot be pinned: {fault}"
    if broken := {pin: fault for pin, fault in after.pins.items() if fault}:
        before = look_ahead(state, settings, published, now).pins
        for pin in filter(lambda pin: not before.get(pin), broken):
            pinned = f"order {pin.order}" if pin.order else f"vessel {pin.vessel}"
            return f"data.trip: it would break the pin of {pinned} to trip {pin.trip}: {broken[pin]}"
    return None


def _with(state: State, events: list[Event]) -> State:
    state = state.copy()
    for event in events:
        state.apply(event)
    return state


class RollingPolicy:
    """The whole loop, for a caller to whom no event can come while it plans."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.state = State()
        self.published = NOTHING_PUBLISHED
        self.raised: list[Event] = []
        """The planner's own events of the last replan."""
        self.outlook: Outlook
        """Of the last replan."""
        self._forgot_at = LONG_AGO

    def hear(self, event: Event) -> None:
        self.state.apply(event)

    def replan(self, now: datetime, solver: Solver) -> Plan:
        self.raised = own_events(self.state, self.settings, self.published, now)
        for event in self.raised:
            self.state.apply(event)
        if now - self._forgot_at >= timedelta(days=1):
            forget_history(self.state, self.settings, now)
            self._forgot_at = now
        outlook = self.outlook = look_ahead(self.state, self.settings, self.published, now)
        plan, self.published = settle(
            solver(outlook.problem, outlook.fallback), outlook, outlook, self.published
        )
        return plan
