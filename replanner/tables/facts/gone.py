"""Finds what came from an earlier table, still counts, and has no row now."""

from collections.abc import Container, Iterable, Sequence
from typing import Any, cast

from replanner.events import EventOf
from replanner.state import Situation, State
from replanner.tables.facts.amendments import topic_of
from replanner.tables.facts.comparing.closures import CLOSURE_TYPES, closures_in_force
from replanner.tables.facts.message import SOURCE, Fact, FactType, Subject
from replanner.times import format_time


def missing_rows(
    facts: Sequence[Fact], holds: Container[Subject], state: State, situation: Situation
) -> dict[Subject, list[str]]:
    now, present = situation.network.axis.origin, set(map(topic_of, facts))
    closures = [each for each in closures_in_force(state) if (each.data.until or each.data.from_) > now]
    counting: dict[Subject, Iterable[EventOf[Any]]] = {
        "orders": (state.placed[name] for name in situation.backlog),
        "vessels": (state.registered[name] for name in situation.vessels if not _is_withdrawn(state, name)),
        "berth windows": (situation.timetable[name].stated for name in situation.windows),
        "routes": (own[-1] for own in state.subjects["route"].values() if own[-1].type == "route.defined"),
        "installations": (
            own[-1] for own in state.subjects["installation"].values() if own[-1].type.endswith("registered")
        ),
        "closures": (event for event in closures if event.type != "vessel.unavailable"),
        "outages": (event for event in closures if event.type == "vessel.unavailable"),
    }
    lacking = {}
    for subject in filter(holds.__contains__, counting):
        stated = (
            Fact("", cast(FactType, event.type), event.data)
            for event in counting[subject]
            if event.source == SOURCE
        )
        if names := list(dict.fromkeys(_label(fact) for fact in stated if topic_of(fact) not in present)):
            lacking[subject] = names
    return lacking


def _is_withdrawn(state: State, vessel: str) -> bool:
    """It is among the situation's vessels until its voyage is over."""
    registered = state.registered[vessel].rank
    return any(
        each.type == "vessel.withdrawn" and each.rank > registered for each in state.about("vessel", vessel)
    )


def _label(fact: Fact) -> str:
    return f"{fact.name} from {format_time(fact.data.from_)}" if fact.type in CLOSURE_TYPES else fact.name
