"""A recording as it happened, and as the rolling policy would have sailed it."""

from collections import Counter, deque
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import NamedTuple, TypedDict

from daemon.config import Settings
from daemon.replay.counterfactual import independent_events, starting_state
from daemon.replay.deferred_reports import DeferredVesselReports
from daemon.replay.recording import RecordedEvent, Recording
from daemon.replay.scoring import Realised, Score
from digital_twin.validation.comparison import repeatable_solver
from replanner import Plan
from replanner.events import Event
from replanner.reports.live import changes_since
from replanner.rolling import ReplanInput, RollingPolicy, with_own_events
from replanner.state import NetworkHistory, Timetable, forget_history

_SEARCH_STEPS = 40_000
_OTHER_METHODS_STEPS = 100


class ReplayOptions(NamedTuple):
    """These replace the daemon's timers and time limit, which would make each run differ."""

    every_hours: float
    iterations: int | None
    seed: int


class Planned(TypedDict):
    orders_moved: int
    vessels_changed: int
    itineraries_changed: int
    last_plan_cost: float
    last_plan_service_level: float


class Replayed(Realised, Planned):
    pass


def as_recorded(recording: Recording, settings: Settings) -> Realised:
    state, score = starting_state(recording), Score(settings, recording.start)
    for at, event in recording.events:
        if score.count_if_due(state, at):
            forget_history(state, score.settings, at)
        state.apply(event)
    return score.final(state, recording.end)


def replayed(
    recording: Recording, settings: Settings, options: ReplayOptions, on_replan: Callable[[], None]
) -> Replayed:
    """Each window sails with the last plan's assignment, which the policy assumes as it does when live."""
    score, deferred = Score(settings, recording.start), DeferredVesselReports()
    policy = RollingPolicy(score.settings, starting_state(recording))
    usual_steps = _SEARCH_STEPS if settings.planning.method == "auto" else _OTHER_METHODS_STEPS
    steps = options.iterations or usual_steps
    pending, churn = deque(independent_events(recording)), Counter[str]()
    for now in replan_times(recording, settings, options.every_hours):
        for event in deferred.passed_on(_take_until(pending, now), now):
            policy.apply(event)
        score.count_if_due(with_own_events(policy.state, score.settings, policy.published, now), now)
        seed = options.seed + policy.published.version
        plan = policy.replan(now, repeatable_solver(steps, settings.twin, seed))
        churn.update(_changed_decisions(policy.prepared, plan))
        deferred.note_voyages(policy.prepared.situation, plan)
        on_replan()
    return {
        **score.final(policy.state, recording.end),
        "orders_moved": churn["order_moved"],
        "vessels_changed": churn["vessel_changed"],
        "itineraries_changed": churn["itinerary_changed"],
        "last_plan_cost": round(plan.cost, 2),
        "last_plan_service_level": plan.service_level,
    }


def replan_times(recording: Recording, settings: Settings, every_hours: float) -> list[datetime]:
    """As each window opens, and at the end of each period in which an event came."""
    start, period = recording.start, timedelta(hours=every_hours)
    times = {start - (start - at) // period * period for at, _ in recording.events}
    times |= {start, recording.end, *_openings(recording, settings)}
    return sorted(time for time in times if start <= time <= recording.end)


def _openings(recording: Recording, settings: Settings) -> set[datetime]:
    """Of each window as it was ever stated, and as it stood in the end."""
    events = [event for _, event in recording.events]
    state = recording.state.with_events(event for event in events if not event.own)
    windows = Timetable(state, NetworkHistory.of(state, settings)).windows(recording.start, recording.end)
    stated = (event.data.opens for event in state.known.values() if event.type == "berth.scheduled")
    return {*stated, *(window.opens for window in windows.values())}


def _take_until(pending: deque[RecordedEvent], now: datetime) -> Iterator[Event]:
    while pending and pending[0].at <= now:
        yield pending.popleft().event


def _changed_decisions(prepared: ReplanInput, plan: Plan) -> list[str]:
    """The kind of each change that replaces one decision by another."""
    changes = changes_since(prepared, plan, prompts=())["changes"]
    return [change["kind"] for change in changes if change["from"] and change["to"]]
