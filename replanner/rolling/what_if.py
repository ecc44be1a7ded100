"""What events would do to the plan, without their happening."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from typing import NamedTuple

from replanner.errors import InputError
from replanner.events import Event
from replanner.rolling.pin_check import pin_refusal
from replanner.rolling.planner_events import with_own_events
from replanner.rolling.published import Published
from replanner.rolling.replan import FinishedRound, finish_round, prepare_round
from replanner.rolling.solver_input import Solver
from replanner.settings import Settings
from replanner.state import DEFINITIONS, Names, State, outranking, superseded_reason

_SOURCE = "~what-if"
"""This source sorts late, so that a supposed event outranks a real one of the same time."""
_CLOCK_SKEW = timedelta(minutes=15)


class Comparison(NamedTuple):
    before: FinishedRound
    after: FinishedRound
    supposed: list[Event]
    warnings: list[str]


def run_what_if(
    state: State,
    settings: Settings,
    published: Published,
    now: datetime,
    events: Sequence[Event],
    solver: Solver,
) -> Comparison:
    """One round without the events, and one with them. The clock does not move.

    Without the first, whatever more search would gain anyway would be credited to the events.
    """
    state = with_own_events(state, settings, published, now)

    def round_after(previous: Published, *, prompted: bool) -> FinishedRound:
        prepared = prepare_round(state, settings, replace(previous, mass_import=None), now)
        return finish_round(solver(prepared.solver_input), prepared, prepared, prompted=prompted)

    before = round_after(published, prompted=False)
    supposed = [_outranking_all(event._replace(source=_SOURCE), state, now) for event in events]
    may_wait, names = any(event.type in DEFINITIONS for event in supposed), Names(state.copy(), settings)
    for event in supposed:
        for fault in names.faults(event, may_wait=may_wait):
            raise InputError(f"event {event.id}: {fault}")
        if refusal := pin_refusal(event, state, settings, before.published, now):
            raise InputError(refusal)
        state.apply(event)
    names = Names(state, settings)
    for event in supposed:
        for field, name in names.awaited_by(event).items():
            raise InputError(
                f"event {event.id}: data.{'id' if field == 'event' else field}: {name!r} is not known"
            )
    reasons = ((event, superseded_reason(event, state)) for event in supposed)
    warnings = [f"event {event.id} changes nothing: {reason}" for event, reason in reasons if reason]
    return Comparison(before, round_after(before.published, prompted=True), supposed, warnings)


def _outranking_all(event: Event, state: State, now: datetime) -> Event:
    """What is supposed to happen now comes after all that is known, even from a clock that is ahead."""
    if event.time < now:
        return event
    latest = min(state.latest_time or now, now + _CLOCK_SKEW)
    later = outranking(event, state)
    return event._replace(time=max(event.time, latest, later.time + timedelta.resolution if later else now))
