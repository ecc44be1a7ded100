"""What events would do to the plan, without their happening."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from replanner.errors import InputError
from replanner.events import Event
from replanner.rolling.pin_check import pin_refusal
from replanner.rolling.planner_events import with_own_events
from replanner.rolling.published import Published
from replanner.rolling.replan import FinishedRound, finish_round, prepare_round
from replanner.rolling.solver_input import Solver
from replanner.settings import Settings
from replanner.state import State

_SOURCE = "~what-if"
"""This source sorts late, so that a supposed event outranks a real one of the same time."""


class Comparison(NamedTuple):
    before: FinishedRound
    after: FinishedRound
    supposed: list[Event]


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
    supposed = [event._replace(source=_SOURCE) for event in events]
    for event in supposed:
        if refusal := pin_refusal(event, state, settings, before.published, now):
            raise InputError(refusal)
        state.apply(event)
    for event in supposed:
        for field, name in state.awaited_by(event).items():
            raise InputError(f"event {event.id}: data.{field}: {name!r} is not known")
    return Comparison(before, round_after(before.published, prompted=True), supposed)
