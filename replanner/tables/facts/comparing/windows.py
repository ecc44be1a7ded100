"""Compares berth windows. One name may stand for a trip in every week, if it repeats or is used again."""

from replanner.events import Event
from replanner.state import Timetable, undated
from replanner.tables.facts.comparing.comparison import Comparison, ended_by, says_the_same
from replanner.tables.facts.message import SOURCE, Fact
from replanner.times import after

_STATEMENTS = ("berth.scheduled", "berth.repeated", "berth.cancelled")


def compare_window(comparison: Comparison, fact: Fact) -> None:
    events = _statements(comparison, fact.data.trip)
    if fact.type == "berth.cancelled":
        if _cancels_something(comparison, fact, events):
            comparison.settle(fact, events, lambda event: event.type == fact.type)
    elif reason := _why_not_scheduled(comparison, fact, events):
        comparison.pass_over(fact, reason)
    else:
        comparison.settle(fact, events, lambda event: says_the_same(event, fact))


def _statements(comparison: Comparison, trip: str) -> list[Event]:
    """Those under this name, and another source's about the sailing for which the name now stands."""
    about = [event for event in comparison.state.about("trip", undated(trip)) if event.type in _STATEMENTS]
    by_date = [event for event in about if event.source != SOURCE and event.data.trip != trip]
    if by_date and trip == undated(trip):
        latest = Timetable(comparison.state, comparison.networks).named(trip).latest
        return [
            event
            for event in about
            if event.data.trip == trip or (event in by_date and event.data.trip == latest)
        ]
    return [event for event in about if event.data.trip == trip]


def _cancels_something(comparison: Comparison, fact: Fact, events: list[Event]) -> bool:
    if not events:
        return Timetable(comparison.state, comparison.networks).find(fact.data.trip) is not None
    if (latest := events[-1]).type != "berth.scheduled" or fact.time is None:
        return True
    # A row that has next week's date and is cancelled must not undo the voyage of this week.
    has_opened = latest.data.opens <= comparison.now
    return not (has_opened and fact.time > after(latest.data.opens, latest.data.hours))


def _why_not_scheduled(comparison: Comparison, fact: Fact, events: list[Event]) -> str | None:
    if fact.type == "berth.repeated":
        return None
    if not events:
        return comparison.why_forgotten(fact, fact.data.opens)
    is_moved = all(vars(event.data).get("opens") != fact.data.opens for event in events)
    is_cancelled = events[-1].type == "berth.cancelled" and events[-1].source != SOURCE
    return ended_by(events[-1]) if is_cancelled and not is_moved else None
