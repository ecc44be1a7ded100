"""State as a fold over events, which gives the same result in any order and with any repeats."""

from bisect import bisect_left
from collections.abc import Container, Iterable, Iterator
from copy import copy
from datetime import datetime
from typing import Any

from replanner.rolling import events as kinds
from replanner.rolling.events import Event, EventOf


class State:
    """For each fact, the event that wins it. What the facts mean together is worked out in `situation`.

    An event about something not yet seen is kept like any other, and so waits for it.
    """

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self.placed: dict[str, EventOf[kinds.OrderPlaced]] = {}
        self.first_placed: dict[str, EventOf[kinds.OrderPlaced]] = {}
        """An amendment does not make an order young again."""
        self.ended: dict[str, EventOf[kinds.OrderEnded]] = {}
        self.stocks: dict[tuple[str, str], EventOf[kinds.StockReported]] = {}
        self.registered: dict[str, EventOf[kinds.VesselRegistered]] = {}
        self.whereabouts: dict[str, tuple[Event, ...]] = {}
        """Each vessel's ETAs and outages, by rank. An earlier one may still contradict an assumption."""
        self.scheduled: dict[str, EventOf[kinds.BerthScheduled]] = {}
        self.cancelled: dict[str, EventOf[kinds.BerthCancelled]] = {}
        self.reports: dict[str, EventOf[kinds.BerthReport]] = {}
        self.manifests: dict[str, EventOf[kinds.BerthReport]] = {}
        """Reports that list orders. A later one that lists none leaves the cargo as it was."""
        self.assumed: dict[str, EventOf[kinds.BerthAssumed]] = {}
        self.pinned: dict[tuple[str, str], EventOf[kinds.Pin]] = {}
        """An order has one pin at most, and a trip one pinned vessel."""
        self.unpinned: dict[kinds.Pin, EventOf[kinds.Pin]] = {}
        self.forecasts: dict[kinds.Rank, EventOf[kinds.Forecast]] = {}
        """The latest rules the future. Earlier ones say what the voyages under way have met."""
        self.latest_time: datetime | None = None
        """Of events from outside."""
        self.revision = 0
        """Rises with every event applied."""
        for event in events:
            self.apply(event)

    def apply(self, event: Event) -> None:
        self.revision += 1
        if (self.latest_time is None or event.time > self.latest_time) and not event.own:
            self.latest_time = event.time
        for facts, key in self._contested_by(event):
            if key not in facts or facts[key].rank < event.rank:
                facts[key] = event
        if event.type == "order.placed":
            first = self.first_placed.setdefault(event.data.order, event)
            if first is not event and event.rank < first.rank:
                self.first_placed[event.data.order] = event
        elif tells_whereabouts(event):
            self._add_whereabouts(event)

    def copy(self) -> "State":
        twin = copy(self)
        vars(twin).update({name: dict(facts) for name, facts in self._tables().items()})
        return twin

    def events(self) -> list[Event]:
        """The events that still count, by rank: a snapshot, since they fold into this state again."""
        kept: dict[kinds.Rank, Event] = {}
        for facts in self._tables().values():
            for fact in facts.values():
                kept.update((event.rank, event) for event in ([fact] if isinstance(fact, Event) else fact))
        return [kept[rank] for rank in sorted(kept)]

    def ending(self, order: str) -> EventOf[kinds.OrderEnded] | None:
        """The order's cancellation or delivery, unless it has been placed again since."""
        ended, placed = self.ended.get(order), self.placed.get(order)
        return ended if ended and (placed is None or ended[:3] > placed[:3]) else None

    def is_called_off(self, order: str) -> bool:
        return (ending := self.ending(order)) is not None and ending.type == "order.cancelled"

    def is_cancelled(self, trip: str) -> bool:
        return trip in self.cancelled and self.cancelled[trip].rank > self.scheduled[trip].rank

    def pins(self) -> list[kinds.Pin]:
        """Those in force, oldest first."""
        return [
            event.data
            for event in sorted(self.pinned.values(), key=lambda event: event.rank)
            if event.data not in self.unpinned or self.unpinned[event.data].rank < event.rank
        ]

    def waits(self, event: EventOf[Any]) -> bool:
        return bool(self.awaited_by(event))

    def awaited_by(self, event: EventOf[Any]) -> dict[str, str]:
        """By field, the order, vessel or trip that the event names and that has not yet been seen."""
        seen: dict[str, Container[str]] = {
            "order": self.placed,
            "vessel": self.registered,
            "trip": self.scheduled,
        }
        named = {field: event.named(field) for field in seen}
        return {field: name for field, name in named.items() if name and name not in seen[field]}

    def waiting(self) -> Iterator[EventOf[Any]]:
        """The events that name an order, vessel or trip not yet seen."""
        yield from (event for order, event in self.ended.items() if order not in self.placed)
        for vessel in self.whereabouts.keys() - self.registered.keys():
            yield from self.whereabouts[vessel]
        for facts in (self.cancelled, self.reports, self.pinned, self.unpinned):
            yield from filter(self.waits, facts.values())

    def waiting_count(self) -> int:
        return sum(1 for _ in self.waiting())

    def _contested_by(self, event: Event) -> list[tuple[dict[Any, Any], object]]:
        data = event.data
        match event.type:
            case "order.placed" | "order.cancelled" | "order.delivered":
                return [(self.placed if event.type == "order.placed" else self.ended, data.order)]
            case "stock.reported":
                return [(self.stocks, (data.installation, data.product))]
            case "vessel.registered":
                return [(self.registered, data.vessel)]
            case "berth.scheduled" | "berth.cancelled":
                return [(self.scheduled if event.type == "berth.scheduled" else self.cancelled, data.trip)]
            case "berth.loading" | "berth.departed":
                tables = [self.reports] if data.orders is None else [self.reports, self.manifests]
                return [(facts, data.trip) for facts in tables]
            case "berth.assumed":
                return [(self.assumed, data.trip)]
            case "plan.pinned":
                return [(self.pinned, ("order", data.order) if data.order else ("trip", data.trip))]
            case "plan.unpinned":
                return [(self.unpinned, data)]
        return [(self.forecasts, event.rank)] if event.type == "weather.forecast" else []

    def _add_whereabouts(self, event: Event) -> None:
        known = self.whereabouts.get(event.data.vessel, ())
        at = bisect_left(known, event.rank, key=lambda report: report.rank)
        if at == len(known) or known[at].rank != event.rank:
            self.whereabouts[event.data.vessel] = (*known[:at], event, *known[at:])

    def _tables(self) -> dict[str, dict[Any, Any]]:
        return {name: facts for name, facts in vars(self).items() if isinstance(facts, dict)}


def tells_whereabouts(event: Event) -> bool:
    return event.type == "vessel.unavailable" or (event.type.startswith("vessel.") and bool(event.data.eta))


def without_eta(registration: EventOf[kinds.VesselRegistered]) -> Event:
    return Event(*registration.rank, registration.type, registration.data.model_copy(update={"eta": None}))
