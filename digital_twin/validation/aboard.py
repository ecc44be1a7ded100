"""The chance that cargo already aboard is on time, from what is left of its voyage under random delays."""

import math
from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from digital_twin.simulation.random_draws import Floats, factors, stream, waits
from digital_twin.validation.paces import finish
from digital_twin.validation.settings import TwinSettings
from replanner.model import TOLERANCE
from replanner.state import Sailing, Situation


def chances_aboard(situation: Situation, settings: TwinSettings) -> dict[str, float]:
    """By order. One whose arrival cannot be known has none, and nor has one that has ended."""
    chances = {}
    for sailing in situation.under_way if settings.replications else ():
        hours = dict(_replayed_hours(sailing, settings))
        for item in sailing.cargo:
            if (
                item.order not in situation.ended_aboard
                and item.installation in hours
                and not sailing.is_stranded(item)
            ):
                on_time = hours[item.installation] <= situation.network.axis.hour(item.due) + TOLERANCE
                chances[item.order] = float(on_time.mean())
    return chances


def _replayed_hours(sailing: Sailing, settings: TwinSettings) -> Iterator[tuple[str, Floats]]:
    """By stop, the hour that decides lateness in each replication. Up to the last report nothing varies."""
    problem, course, runs = sailing.network.base_problem, sailing.course, settings.replications
    rng = stream(settings.seed, "aboard", sailing.window.id)
    expected = max(course.departs, course.known_at)
    replayed = np.full(runs, expected)
    for call in takewhile(lambda call: math.isfinite(call.arrives), course.calls.values()):
        speed, handling = (
            factors(rng, each, runs) for each in (settings.sailing_spread, settings.handling_spread)
        )
        wait = waits(rng, settings.wait_chance, settings.wait_hours, runs)
        arrives, leaves = np.full(runs, call.arrives), np.full(runs, call.leaves)
        if call.leaves > course.known_at:
            if call.reported:
                leaves += wait + (call.leaves - course.known_at) * (handling - 1)
            else:
                leaves = arrives = replayed + max(0.0, call.arrives - expected) * speed
                if call.work_hours > TOLERANCE:
                    site = problem.installation(call.installation)
                    ready = arrives + site.call_hours
                    turn = np.maximum(ready + wait, np.minimum(call.turn, ready + call.queue_hours))
                    leaves = finish(site.handling_pace, turn, call.work_hours * handling)
            expected, replayed = call.leaves, leaves
        yield call.installation, problem.deliveries(arrives, leaves)
