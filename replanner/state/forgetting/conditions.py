"""Old tank levels, forecasts, closures, retractions and versions of the network."""

from collections.abc import Iterator
from datetime import datetime

from replanner.events import Event
from replanner.state.fold import State
from replanner.state.network.configured import NETWORK_KINDS
from replanner.times import after

_VOYAGE_HOURS = 168.0
"""The longest that a voyage is taken to last. Forecasts are kept this much longer than other history."""
_RETRACTION_HOURS = 24.0 * 366
"""Retractions are kept this much longer, since the store still has the events that they name."""


def old_conditions(state: State, cutoff: datetime) -> Iterator[Event]:
    """Tank levels, forecasts, closures and retractions."""
    subjects, stale = state.subjects, after(cutoff, -_VOYAGE_HOURS)
    yield from (event for events in subjects["tank"].values() for event in events if event.time < cutoff)
    yield from [event for event in state.about("weather") if event.time < stale][:-1]
    for events in (*subjects["installation closure"].values(), *subjects["berth closure"].values()):
        until = {event.data.from_: event.data.until for event in events}
        yield from (event for event in events if max(event.time, until[event.data.from_]) < stale)
    for key, event in state.retracted.items():
        if max(each.time for each in (event, *state.about("retraction", key))) < cutoff:
            yield event
    long_ago = after(cutoff, -_RETRACTION_HOURS)
    yield from (
        e
        for events in subjects["retraction"].values()
        for e in events
        if e.time < (cutoff if e.own else long_ago)
    )


def old_network(state: State, needed_from: datetime) -> Iterator[Event]:
    """Definitions that a later one has wholly replaced.

    The configuration's few stay, since they tell which rows of a table merely lag behind it.
    """
    for events in (events for kind in NETWORK_KINDS for events in state.subjects[kind].values()):
        old = [event for event in events if event.time < after(needed_from, -_VOYAGE_HOURS) and not event.own]
        last = {event.type: event for event in old}
        for event in old:
            later = last[event.type]
            is_partial = event.type == "installation.registered"
            if later is not event and not (
                is_partial and event.data.stated_settings().keys() - later.data.stated_settings().keys()
            ):
                yield event
