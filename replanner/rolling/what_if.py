"""What events would do to the plan, without their happening."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from replanner.errors import InputError
from replanner.plan import Plan
from replanner.rolling.events import Event
from replanner.rolling.outlook import look_ahead
from replanner.rolling.pin_check import pin_refusal
from replanner.rolling.published import Published
from replanner.rolling.report import rolling_document
from replanner.rolling.settings import Settings
from replanner.rolling.shapes import Figures, WhatIf
from replanner.rolling.state import State
from replanner.rolling.steps import Solver, settle, with_own_events, worth_publishing

_SOURCE = "~what-if"
"""It sorts late, so that a supposition outranks a fact of the same time."""


def what_if(
    state: State,
    settings: Settings,
    published: Published,
    now: datetime,
    events: Sequence[Event],
    solver: Solver,
) -> WhatIf:
    """Compares the current plan with the one that would follow the events. The clock does not move.

    The current plan is searched first, or what any search would gain would be credited to the events.
    """
    published = replace(published, load=None)
    state = with_own_events(state, settings, published, now)
    actual = look_ahead(state, settings, published, now)
    searched = solver(actual.problem, actual.fallback)
    baseline = searched if worth_publishing(actual, searched) else actual.fallback
    before, current = settle(baseline, actual, actual, published)
    supposed = [event._replace(source=_SOURCE) for event in events]
    for event in supposed:
        if refusal := pin_refusal(event, state, settings, current, now):
            raise InputError(refusal)
        state.apply(event)
    for event in supposed:
        for field, name in state.awaited_by(event).items():
            raise InputError(f"event {event.id}: data.{field}: {name!r} is not known")
    current = replace(current, load=None)
    outlook = look_ahead(with_own_events(state, settings, current, now), settings, current, now)
    after = solver(outlook.problem, outlook.fallback)
    document = rolling_document(outlook, after, current, supposed)
    old, new = _figures(before), _figures(after)
    return {
        "as_of": document["as_of"],
        "before": old,
        "after": new,
        "difference": _difference(old, new),
        "changes": document["changes"],
        "plan": document,
    }


def _figures(plan: Plan) -> Figures:
    return {
        "cost": round(plan.cost, 6),
        "service_level": round(plan.service_level, 6),
        "planned": sum(len(trip.orders) for trip in plan.trips.values()),
        "unplanned": len(plan.unplanned),
        "late": len(plan.late),
    }


def _difference(old: Figures, new: Figures) -> Figures:
    return {
        "cost": round(new["cost"] - old["cost"], 6),
        "service_level": round(new["service_level"] - old["service_level"], 6),
        "planned": new["planned"] - old["planned"],
        "unplanned": new["unplanned"] - old["unplanned"],
        "late": new["late"] - old["late"],
    }
