"""Finds which of a table's rows are new or changed. A table that lags behind events must not undo them."""

from collections.abc import Container, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from replanner.events import Event, EventOf
from replanner.state import Situation, State, is_outage, is_port_eta, undated
from replanner.tables.facts.message import SOURCE, Fact, Subject, digest
from replanner.times import format_time

_TICK = timedelta(microseconds=1)
_ENDINGS = ("order.cancelled", "order.delivered", "berth.cancelled")
_DATED_BY = {"order.placed": "due", "berth.scheduled": "opens", "vessel.eta": "eta"}


class StoredHistory(NamedTuple):
    """What the store knows and the state in memory has forgotten."""

    sent: Container[str] = ()
    """The ids of the facts that an earlier table stated."""
    orders: Container[str] = ()
    """The orders that the state once had and no longer has."""
    forgotten_before: datetime | None = None


@dataclass
class Amendments:
    new: list[tuple[Fact, Event]] = field(default_factory=list)
    amended: list[tuple[Fact, Event]] = field(default_factory=list)
    outdated: list[tuple[Fact, str]] = field(default_factory=list)
    """The facts that are ignored, each with the reason."""


def find_amendments(facts: Sequence[Fact], state: State, past: StoredHistory, now: datetime) -> Amendments:
    """Sort facts that differ from the state into new, amended and outdated. No two may share a subject."""
    found = Amendments()
    for fact in facts:
        events = _events_about(fact, state)
        latest = max(events, key=lambda event: event.rank, default=None)
        if _agrees(latest, fact) if latest else fact.type in _ENDINGS:
            continue
        if reason := _why_outranked(fact, latest, events, past) if latest else _why_forgotten(fact, past):
            found.outdated.append((fact, reason))
        elif latest is None:
            found.new.append((fact, fact.at(now)))
        else:
            found.amended.append((fact, _superseding(latest, fact, past, now)))
    return found


def subject_of(fact: Fact) -> tuple[str, str]:
    """The kind and the name of what a fact is about."""
    # A vessel's ETA and its capacity are separate subjects, so that editing one does not restate the other.
    kind = fact.type if fact.type.startswith("vessel.") else fact.type.partition(".")[0]
    names = (getattr(fact.data, key) for key in ("order", "trip", "vessel") if hasattr(fact.data, key))
    return kind, next(names)


def missing_rows(
    facts: Sequence[Fact], holds: Container[Subject], state: State, situation: Situation
) -> dict[Subject, list[str]]:
    """The open orders, vessels and windows that came from an earlier table and have no row in this one."""
    present = set(map(subject_of, facts))
    open_by_subject: dict[Subject, tuple[str, list[EventOf[Any]]]] = {
        "orders": ("order", [state.placed[name] for name in situation.backlog]),
        "vessels": ("vessel.registered", [state.registered[name] for name in situation.vessels]),
        "berth windows": ("berth", [situation.timetable[name].stated for name in situation.windows]),
    }
    lacking = {}
    for subject, (kind, events) in open_by_subject.items():
        names = [event.key for event in events if event.source == SOURCE and (kind, event.key) not in present]
        if names and subject in holds:
            lacking[subject] = names
    return lacking


def _events_about(fact: Fact, state: State) -> list[EventOf[Any]]:
    """The state's events about the fact's subject."""
    kind, name = subject_of(fact)
    if kind == "vessel.eta":
        return [event for event in state.about("vessel", name) if is_port_eta(event) or is_outage(event)]
    if kind == "berth":
        kinds = ("berth.scheduled", "berth.cancelled")
        return [e for e in state.about("trip", undated(name)) if e.type in kinds and e.data.trip == name]
    if kind == "order":
        return list(state.about("order", name))
    return [state.registered[name]] if name in state.registered else []


def _agrees(event: EventOf[Any], fact: Fact) -> bool:
    if fact.type == "vessel.eta":
        return bool(getattr(event.data, "eta", None) == fact.data.eta)
    return event.type == fact.type and _comparable(event.data) == _comparable(fact.data)


def _comparable(data: Any) -> dict[str, Any]:
    """An event's data for comparing, without a vessel's ETA or values that equal their default, such as 0."""
    stated = {key: value for key, value in vars(data).items() if key not in ("priority", "backload", "eta")}
    if "capacity" in stated:
        stated["capacity"] = {product: units for product, units in data.capacity.items() if units}
    return stated | {key: getattr(data, key, None) or None for key in ("priority", "backload")}


def _why_outranked(
    fact: Fact, latest: EventOf[Any], events: Sequence[EventOf[Any]], past: StoredHistory
) -> str | None:
    """Why the fact must not replace the latest event, or None if it may.

    A table may always amend what a table said. It overrides another source only by stating something new.
    """
    if latest.source == SOURCE:
        return None
    openings = [getattr(event.data, "opens", None) for event in events]
    moved = fact.type == "berth.scheduled" and fact.data.opens not in openings
    if latest.type in _ENDINGS and not moved:
        return f"{latest.type.partition('.')[2]} on {latest.time:%Y-%m-%d}"
    if fact.id in past.sent or any(_agrees(event, fact) for event in events):
        return f"changed by a {latest.type} event on {latest.time:%Y-%m-%d}"
    return None


def _why_forgotten(fact: Fact, past: StoredHistory) -> str | None:
    """Why a fact that the state lacks is not new, or None if it is."""
    # The state forgets what has ended, but its row may stay in the sheet for ever.
    if fact.id in past.sent or (fact.type == "order.placed" and fact.data.order in past.orders):
        return "over, and no longer in memory"
    dated = getattr(fact.data, _DATED_BY.get(fact.type, ""), None)
    if dated and past.forgotten_before and dated < past.forgotten_before:
        return f"dated before {past.forgotten_before:%Y-%m-%d}, where memory ends (planning.history_days)"
    return None


def _superseding(latest: EventOf[Any], fact: Fact, past: StoredHistory, now: datetime) -> Event:
    """The event by which `fact` replaces `latest`.

    It is dated later even if the clock has stood still. If an edit is undone, it gets a new id, since the old
    one would be dropped as a duplicate.
    """
    event = fact.at(max(now, latest.time + _TICK))
    if event.id not in past.sent:
        return event
    return event._replace(id=digest(event.id, latest.id, format_time(event.time)))
