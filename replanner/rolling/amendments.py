"""What in a table is news. A table that lags behind the events must not undo them."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from replanner.rolling.events import Event, EventOf
from replanner.rolling.sent_table import SOURCE, Fact, Subject, digest
from replanner.rolling.situation import Situation
from replanner.rolling.state import State
from replanner.rolling.times import format_time

_TICK = timedelta(microseconds=1)
_ENDINGS = ("order.cancelled", "order.delivered", "berth.cancelled")
_DATED_BY = {"order.placed": "due", "berth.scheduled": "opens", "vessel.eta": "eta"}


class Past(NamedTuple):
    """What is known beyond the state."""

    sent: Container[str] = ()
    """The ids of facts that a table has stated."""
    orders: Container[str] = ()
    """Of those that the state lacks, the ones that it once had."""
    forgotten_before: datetime | None = None


@dataclass
class Amendments:
    new: list[tuple[Fact, Event]] = field(default_factory=list)
    amended: list[tuple[Fact, Event]] = field(default_factory=list)
    outdated: list[tuple[Fact, str]] = field(default_factory=list)
    """With the reason why each is passed over."""


def amendments(facts: Sequence[Fact], state: State, past: Past, now: datetime) -> Amendments:
    """No two of `facts` may be about the same thing."""
    found = Amendments()
    for fact in facts:
        said = _said_of(fact, state)
        standing = max(said, key=lambda event: event.rank, default=None)
        if _agrees(standing, fact) if standing else fact.type in _ENDINGS:
            continue
        if reason := _outranked(fact, standing, said, past) if standing else _long_over(fact, past):
            found.outdated.append((fact, reason))
        elif standing is None:
            found.new.append((fact, fact.at(now)))
        else:
            found.amended.append((fact, _superseding(standing, fact, past, now)))
    return found


def subject_of(fact: Fact) -> tuple[str, str]:
    """A vessel's ETA and its capacity change apart, so that an edit of one does not restate the other."""
    kind = fact.type if fact.type.startswith("vessel.") else fact.type.partition(".")[0]
    return kind, next(
        getattr(fact.data, key) for key in ("order", "trip", "vessel") if hasattr(fact.data, key)
    )


def gone(
    facts: Sequence[Fact], holds: Container[Subject], state: State, situation: Situation
) -> dict[Subject, list[str]]:
    """What an earlier table stated and is still to be planned, and has no row now."""
    present = set(map(subject_of, facts))
    open_by_subject: dict[Subject, tuple[str, list[EventOf[Any]]]] = {
        "orders": ("order", [state.placed[name] for name in situation.backlog]),
        "vessels": ("vessel.registered", [state.registered[name] for name in situation.vessels]),
        "berth windows": ("berth", [state.scheduled[name] for name in situation.windows]),
    }
    lacking = {
        subject: [
            event.key for event in events if event.source == SOURCE and (kind, event.key) not in present
        ]
        for subject, (kind, events) in open_by_subject.items()
        if subject in holds
    }
    return {subject: names for subject, names in lacking.items() if names}


def _said_of(fact: Fact, state: State) -> list[EventOf[Any]]:
    kind, name = subject_of(fact)
    if kind == "vessel.eta":
        return list(state.whereabouts.get(name, ()))
    tables: dict[str, tuple[dict[str, Any], ...]] = {
        "order": (state.first_placed, state.placed, state.ended),
        "berth": (state.scheduled, state.cancelled),
        "vessel.registered": (state.registered,),
    }
    return [facts[name] for facts in tables[kind] if name in facts]


def _agrees(event: EventOf[Any], fact: Fact) -> bool:
    if fact.type == "vessel.eta":
        return bool(getattr(event.data, "eta", None) == fact.data.eta)
    return event.type == fact.type and _stated(event.data) == _stated(fact.data)


def _stated(data: Any) -> dict[str, Any]:
    """Without what says nothing: a priority of 0, no backload, no room for a product."""
    stated = {key: value for key, value in vars(data).items() if key not in ("priority", "backload", "eta")}
    if "capacity" in stated:
        stated["capacity"] = {product: units for product, units in data.capacity.items() if units}
    return stated | {key: getattr(data, key, None) or None for key in ("priority", "backload")}


def _outranked(fact: Fact, standing: EventOf[Any], said: Sequence[EventOf[Any]], past: Past) -> str | None:
    """A table may always take back its own word. Another's it overrules only by saying something new."""
    if standing.source == SOURCE:
        return None
    moved = fact.type == "berth.scheduled" and all(
        getattr(e.data, "opens", None) != fact.data.opens for e in said
    )
    if standing.type in _ENDINGS and not moved:
        return f"{standing.type.partition('.')[2]} on {standing.time:%Y-%m-%d}"
    if fact.id in past.sent or any(_agrees(event, fact) for event in said):
        return f"changed by a {standing.type} event on {standing.time:%Y-%m-%d}"
    return None


def _long_over(fact: Fact, past: Past) -> str | None:
    """Memory lets go of what has ended, though its row may stay in the sheet for ever."""
    if fact.id in past.sent or (fact.type == "order.placed" and fact.data.order in past.orders):
        return "over, and no longer in memory"
    dated = getattr(fact.data, _DATED_BY.get(fact.type, ""), None)
    if dated and past.forgotten_before and dated < past.forgotten_before:
        return f"dated before {past.forgotten_before:%Y-%m-%d}, where memory ends (planning.history_days)"
    return None


def _superseding(standing: EventOf[Any], fact: Fact, past: Past, now: datetime) -> Event:
    """The clock may have stood still, and an edit that is taken back must not pass for a repeat."""
    event = fact.at(max(now, standing.time + _TICK))
    if event.id not in past.sent:
        return event
    return event._replace(id=digest(event.id, standing.id, format_time(event.time)))
