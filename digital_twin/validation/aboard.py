"""The chance that cargo already aboard is on time, from what is left of its voyage under random delays."""

import math
from collections.abc import Iterable

import numpy as np

from digital_twin.simulation.random_draws import Floats, factors, stream, waits
from digital_twin.validation.settings import TwinSettings
from replanner.model import TOLERANCE, Pace
from replanner.state import Call, Sailing, Situation


def chances_aboard(situation: Situation, settings: TwinSettings) -> dict[str, float]:
    """By order. One whose arrival cannot be known has none, and nor has one that has ended."""
    chances = {}
    for sailing in situation.under_way if settings.replications else ():
        hours = dict(_replayed_hours(sailing, settings))
        for item in sailing.cargo:
            if item.installation in hours and item.order not in situation.ended_aboard:
                on_time = hours[item.installation] <= situation.network.axis.hour(item.due) + TOLERANCE
                chances[item.order] = float(on_time.mean())
    return chances


def _replayed_hours(sailing: Sailing, settings: TwinSettings) -> Iterable[tuple[str, Floats]]:
    """By stop, the hour that decides lateness in each replication. What is reported does not vary."""
    problem, runs = sailing.network.base_problem, settings.replications
    rng = stream(settings.seed, "aboard", sailing.window.id)
    expected = max(sailing.course.departs, sailing.course.known_at)
    leaves = np.full(runs, expected)
    for call in sailing.course.calls.values():
        if math.isinf(call.arrives):
            return
        speed, handling = (
            factors(rng, spread, runs) for spread in (settings.sailing_spread, settings.handling_spread)
        )
        wait = waits(rng, settings.wait_chance, settings.wait_hours, runs)
        is_behind = call.leaves <= sailing.course.known_at
        if call.reported or is_behind:
            arrives = np.full(runs, call.arrives)
        else:
            arrives = leaves + max(0.0, call.arrives - expected) * speed
        if is_behind or call.reported:
            leaves = call.leaves + max(0.0, call.leaves - max(call.arrives, sailing.course.known_at)) * (
                handling - 1
            )
        else:
            leaves = _work_done(
                call, problem.installation(call.installation).handling_pace, arrives + wait, handling
            )
            leaves = leaves if call.work_hours > TOLERANCE else arrives
        yield call.installation, leaves if problem.on_time == "handled" else arrives
        if is_behind:
            leaves = np.full(runs, expected)
        else:
            expected = call.leaves


def _work_done(call: Call, pace: Pace, starts: Floats, handling: Floats) -> Floats:
    work = call.work_hours * handling
    return starts + work if pace.steady else np.array(list(map(pace.finish, starts.tolist(), work.tolist())))
