"""Compares closures and outages. One is known by what is closed, and by when that begins."""

from collections.abc import Container, Iterator, Sequence
from typing import Any

from replanner.events import Event, EventOf
from replanner.state import State, subject_of
from replanner.tables.facts.comparing.comparison import Comparison, says_the_same
from replanner.tables.facts.message import SOURCE, Fact
from replanner.times import NEVER

CLOSURE_TYPES = ("berth.closed", "installation.closed", "vessel.unavailable")
_SPELT_FIELDS = {"berth.closed": "berth", "vessel.unavailable": "vessel"}


def compare_closure(comparison: Comparison, fact: Fact, rows: Container[object]) -> None:
    """`rows` has the start of each closure that the table has of the same place."""
    by_start = _by_start(comparison.state.about(*subject_of(fact.at(comparison.now))))
    events, (begins, ends) = by_start.get(fact.data.from_, []), (fact.data.from_, fact.data.until)
    if begins == ends and all(event.source == SOURCE for event in events):
        comparison.retract(fact, events)
    elif events:
        comparison.settle(fact, events, lambda event: says_the_same(event, fact))
    elif reason := comparison.why_forgotten(fact, ends or begins):
        comparison.pass_over(fact, reason)
    else:
        moved = [
            own for start, own in by_start.items() if start not in rows and _is_moved(own, fact, comparison)
        ]
        comparison.send(fact, events)
        comparison.retract(fact, (event for own in moved for event in own))


def in_known_spelling(facts: Sequence[Fact], state: State) -> list[Fact]:
    """A table of closures that is sent alone has nothing to show that its `quay 2` is `Quay 2`."""
    stated: list[EventOf[Any]] = [*state.scheduled.values(), *state.registered.values()]
    others = [event.data for event in stated] + [
        fact.data for fact in facts if fact.type not in CLOSURE_TYPES
    ]
    names = {field: {vars(data).get(field) for data in others} - {None} for field in _SPELT_FIELDS.values()}

    def respelt(fact: Fact, field: str) -> Fact:
        alike = sorted(name for name in names[field] if name and name.casefold() == fact.name.casefold())
        if not alike or fact.name in alike:
            return fact
        return fact._replace(data=fact.data.model_copy(update={field: alike[0]}))

    return [respelt(fact, _SPELT_FIELDS[fact.type]) if fact.type in _SPELT_FIELDS else fact for fact in facts]


def closures_in_force(state: State) -> Iterator[Event]:
    for kind in ("berth closure", "installation closure", "vessel"):
        for events in state.subjects[kind].values():
            yield from (own[-1] for own in _by_start(events).values())


def _by_start(events: Sequence[Event]) -> dict[object, list[Event]]:
    by_start: dict[object, list[Event]] = {}
    for event in events:
        if event.type in CLOSURE_TYPES and event.data.from_:
            by_start.setdefault(event.data.from_, []).append(event)
    return by_start


def _is_moved(events: Sequence[Event], to: Fact, comparison: Comparison) -> bool:
    """Whether a closure that has lost its row is the new one redated: it is still to come, or overlaps."""
    old, new = events[-1].data, to.data
    overlaps = max(old.from_, new.from_) < min(old.until or NEVER, new.until or NEVER)
    return all(event.source == SOURCE for event in events) and (old.from_ > comparison.now or overlaps)
