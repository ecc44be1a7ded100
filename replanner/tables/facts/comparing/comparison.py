"""One comparison of tables with the state, and the rules that hold for every kind of fact."""

from collections.abc import Callable, Container, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any, NamedTuple

from replanner.events import Event, Retraction
from replanner.settings import Settings
from replanner.state import NetworkHistory, State, configuration_events
from replanner.tables.facts.message import SOURCE, Fact, digest
from replanner.times import format_time

FORGOTTEN = "over, and no longer in memory"
_TICK = timedelta(microseconds=1)


class StoredHistory(NamedTuple):
    """What the store knows and the state in memory has forgotten."""

    sent: Container[str] = ()
    """The ids of the facts that an earlier table stated."""
    orders: Container[str] = ()
    """The orders that the state once had and no longer has."""
    forgotten_before: datetime | None = None


@dataclass
class Amendments:
    changes: list[tuple[Fact, Event]] = field(default_factory=list)
    """In the order in which they must be taken."""
    new: list[Fact] = field(default_factory=list)
    """Those of the changed facts whose subject the state lacked."""
    outdated: list[tuple[Fact, str]] = field(default_factory=list)
    """The facts that are ignored, each with the reason."""


class Comparison:
    """Its `state` is a copy that takes each change at once, so that later rows are compared with that."""

    def __init__(self, state: State, settings: Settings, past: StoredHistory, now: datetime) -> None:
        self.state = state.with_events(
            () if state.about("rates") else configuration_events(state, settings, None)
        )
        self.settings, self.past, self.now = settings, past, now
        self.found = Amendments()

    @cached_property
    def networks(self) -> NetworkHistory:
        return NetworkHistory.of(self.state, self.settings)

    def settle(
        self,
        fact: Fact,
        events: Sequence[Event],
        agrees: Callable[[Event], bool],
        *,
        later_than: Sequence[Event] = (),
        **changes: Any,
    ) -> None:
        """The usual rule, given the events about the fact's subject by rank.

        A table may always amend what a table said. It overrides another source only by stating something new.
        """
        if events and agrees(latest := events[-1]):
            return
        if events and latest.source != SOURCE and (fact.id in self.past.sent or any(map(agrees, events))):
            self.pass_over(fact, changed_by(latest))
        else:
            self.send(fact, later_than or events, **changes)

    def send(
        self, fact: Fact, events: Sequence[Event], *, time: datetime | None = None, **changes: Any
    ) -> None:
        """Add the fact's event, with `changes` to its data, after the `events` about its subject."""
        if reason := self.why_retracted(fact, events):
            self.pass_over(fact, reason)
            return
        # It is dated later even if the clock has stood still.
        time = time or max([self.now, *(event.time + _TICK for event in events[-1:])])
        event = fact.at(time)._replace(data=fact.data.model_copy(update=changes) if changes else fact.data)
        # An edit that is undone needs a new id, since the old one would be dropped as a duplicate.
        if event.id in self.past.sent or (SOURCE, event.id) in self.state.known:
            event = event._replace(id=f"{event.id}-{digest(format_time(time), self.state.revision)[:12]}")
        if not events:
            self.found.new.append(fact)
        self._add(fact, event)

    def retract(self, fact: Fact, events: Iterable[Event]) -> None:
        """Take back what an earlier table said, where no later event could make it as if unsaid."""
        for event in list(events):
            name = digest("event.retracted", event.id, self.state.revision)
            data = Retraction(source=event.source, id=event.id)
            self._add(fact, Event(max(self.now, event.time), SOURCE, name, "event.retracted", data))

    def pass_over(self, fact: Fact, reason: str) -> None:
        self.found.outdated.append((fact, reason))

    def why_too_old(self, dated: datetime) -> str | None:
        if (begins := self.past.forgotten_before) and dated < begins:
            return f"dated before {begins:%Y-%m-%d}, where memory ends (planning.history_days)"
        return None

    def why_retracted(self, fact: Fact, events: Sequence[Event]) -> str | None:
        """Another source's retraction of the fact stands until the table has said something else."""
        retraction = self._retractions.get(fact.id) if self._retractions else None
        if retraction is None or retraction.source == SOURCE:
            return None
        is_edited = any(event.source == SOURCE and event.time > retraction.time for event in events)
        return None if is_edited else f"retracted on {retraction.time:%Y-%m-%d}"

    def why_forgotten(self, fact: Fact, dated: datetime) -> str | None:
        """Why a fact that the state lacks is not new. Its row may stay in the sheet for ever."""
        is_forgotten = fact.id in self.past.sent and fact.id not in self._retractions
        return FORGOTTEN if is_forgotten else self.why_too_old(dated)

    @cached_property
    def _retractions(self) -> dict[str, Event]:
        """The last one of each fact, by the fact's id."""
        every = (events[-1] for events in self.state.subjects["retraction"].values())
        ranked = sorted(
            (event for event in every if event.data.source == SOURCE), key=lambda event: event.rank
        )
        return {event.data.id.partition("-")[0]: event for event in ranked}

    def _add(self, fact: Fact, event: Event) -> None:
        self.found.changes.append((fact, event))
        self.state.apply(event)


def came_from(event: Event, fact: Fact) -> bool:
    return event.source == SOURCE and event.id.startswith(fact.id)


def says_the_same(event: Event, fact: Fact) -> bool:
    return bool(event.type == fact.type and event.data == fact.data)


def changed_by(event: Event) -> str:
    cause = "the configuration" if event.own else f"a {event.type} event"
    return f"changed by {cause} on {event.time:%Y-%m-%d}"


def ended_by(event: Event) -> str:
    return f"{event.type.partition('.')[2]} on {event.time:%Y-%m-%d}"
