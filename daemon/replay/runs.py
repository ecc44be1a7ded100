"""A recording as it happened, and as the rolling policy would have sailed it."""

from collections import Counter, deque
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple, TypedDict

from daemon.config import Settings
from daemon.replay.counterfactual import independent_events, starting_state
from daemon.replay.harbour import Harbour
from daemon.replay.recording import Heard, Recording
from daemon.replay.scoring import Realised, Score
from digital_twin.validation import safer_of
from replanner import Plan, solve
from replanner.rolling.changes import changes_since
from replanner.rolling.events import Event
from replanner.rolling.outlook import Outlook, look_ahead
from replanner.rolling.published import NOTHING_PUBLISHED, Published
from replanner.rolling.state import State
from replanner.rolling.steps import own_events, settle

_SEARCH_STEPS = 40_000
_OTHER_METHODS_STEPS = 100


class Effort(NamedTuple):
    """In place of the daemon's timers and time limit, which would make each run differ."""

    every_hours: float
    iterations: int | None
    seed: int


class Planned(TypedDict):
    orders_moved: int
    vessels_changed: int
    last_plan_cost: float
    last_plan_service_level: float


class Replayed(Realised, Planned):
    pass


def as_recorded(recording: Recording, settings: Settings) -> Realised:
    state, score = starting_state(recording), Score(settings, recording.start)
    for at, event in recording.events:
        score.keep_up(state, at)
        state.apply(event)
    return score.final(state, recording.end)


def replayed(
    recording: Recording, settings: Settings, effort: Effort, on_replan: Callable[[], None]
) -> Replayed:
    """Each window sails with the last plan's assignment, which the policy assumes as it does when live."""
    state, score, harbour = starting_state(recording), Score(settings, recording.start), Harbour()
    pending, published, churn = deque(independent_events(recording)), NOTHING_PUBLISHED, Counter[str]()
    for now in replan_times(recording, effort.every_hours):
        _apply(state, (word for event in _take_until(pending, now) for word in harbour.let_through(event)))
        _apply(state, harbour.released(now))
        _apply(state, own_events(state, settings, published, now))
        score.keep_up(state, now)
        outlook, previous = look_ahead(state, settings, published, now), published
        plan, published = settle(_solved(outlook, settings, effort, previous), outlook, outlook, previous)
        churn.update(_retractions(previous, plan, outlook))
        harbour.see_off(outlook, plan)
        on_replan()
    return {
        **score.final(state, recording.end),
        "orders_moved": churn["order_moved"],
        "vessels_changed": churn["vessel_changed"],
        "last_plan_cost": round(plan.cost, 2),
        "last_plan_service_level": plan.service_level,
    }


def replan_times(recording: Recording, every_hours: float) -> list[datetime]:
    """As each window opens, and at the end of each period in which an event came."""
    start, period = recording.start, timedelta(hours=every_hours)
    windows = [*recording.state.scheduled.values()]
    windows += (event for _, event in recording.events if event.type == "berth.scheduled")
    times = {start - (start - at) // period * period for at, _ in recording.events}
    times |= {start, recording.end, *(window.data.opens for window in windows)}
    return sorted(time for time in times if start <= time <= recording.end)


def _take_until(pending: deque[Heard], now: datetime) -> Iterator[Event]:
    while pending and pending[0].at <= now:
        yield pending.popleft().event


def _apply(state: State, events: Iterable[Event]) -> None:
    for event in events:
        state.apply(event)


def _solved(outlook: Outlook, settings: Settings, effort: Effort, previous: Published) -> Plan:
    method, problem, fallback = settings.planning.method, outlook.problem, outlook.fallback
    steps = effort.iterations or (_SEARCH_STEPS if method == "auto" else _OTHER_METHODS_STEPS)
    seed = effort.seed + previous.version
    candidate = solve(problem, method, iterations=steps, seed=seed, start=fallback, threads=1)
    return safer_of(candidate, fallback, problem, settings.twin).plan


def _retractions(previous: Published, plan: Plan, outlook: Outlook) -> list[str]:
    """The kind of each change that replaces one decision by another."""
    changes = changes_since(previous, plan, outlook.situation, prompts=())["changes"]
    return [change["kind"] for change in changes if change["from"] and change["to"]]
