"""State as a fold over events, which gives the same result in any order and with any repeats."""

from bisect import bisect_left
from collections.abc import Container, Iterable, Iterator
from copy import copy
from datetime import datetime
from typing import Any

from replanner.events import Event, EventOf, Rank, types


class State:
    """The latest event about each order, vessel, trip, tank and pin. `Situation` says what they imply.

    An event about something not yet seen is kept like any other, and so waits for it.
    """

    def __init__(self, events: Iterable[Event] = ()) -> None:
        self.placed: dict[str, EventOf[types.OrderPlaced]] = {}
        self.first_placed: dict[str, EventOf[types.OrderPlaced]] = {}
        """Each order's first placing, from which its wait is counted even after an amendment."""
        self.ended: dict[str, EventOf[types.OrderEnded]] = {}
        self.stocks: dict[tuple[str, str], EventOf[types.StockReported]] = {}
        self.registered: dict[str, EventOf[types.VesselRegistered]] = {}
        self.vessel_reports: dict[str, tuple[Event, ...]] = {}
        """Each vessel's ETAs and outages, by rank. An earlier one may still contradict an assumption."""
        self.scheduled: dict[str, EventOf[types.BerthScheduled]] = {}
        self.cancelled: dict[str, EventOf[types.BerthCancelled]] = {}
        self.reports: dict[str, EventOf[types.BerthReport]] = {}
        self.manifests: dict[str, EventOf[types.BerthReport]] = {}
        """Reports that list orders. A later one that lists none leaves the cargo as it was."""
        self.assumed: dict[str, EventOf[types.BerthAssumed]] = {}
        self.pinned: dict[tuple[str, str], EventOf[types.Pin]] = {}
        """An order has one pin at most, and a trip one pinned vessel."""
        self.unpinned: dict[types.Pin, EventOf[types.Pin]] = {}
        self.forecasts: dict[Rank, EventOf[types.Forecast]] = {}
        """The latest one holds for the future. Earlier ones say what the voyages under way have met."""
        self.latest_time: datetime | None = None
        """The time of the latest event that is not the planner's own."""
        self.forgotten_before: datetime | None = None
        self.revision = 0
        """Rises with every event applied."""
        for event in events:
            self.apply(event)

    def apply(self, event: Event) -> None:
        self.revision += 1
        if (self.latest_time is None or event.time > self.latest_time) and not event.own:
            self.latest_time = event.time
        for facts, key in self._entries_for(event):
            if key not in facts or facts[key].rank < event.rank:
                facts[key] = event
        if event.type == "order.placed":
            first = self.first_placed.setdefault(event.data.order, event)
            if first is not event and event.rank < first.rank:
                self.first_placed[event.data.order] = event
        elif is_vessel_report(event):
            self._add_vessel_report(event)

    def copy(self) -> "State":
        state = copy(self)
        vars(state).update({name: dict(facts) for name, facts in self._tables().items()})
        return state

    def with_events(self, events: Iterable[Event]) -> "State":
        state = self.copy()
        for event in events:
            state.apply(event)
        return state

    def events(self) -> list[Event]:
        """The events that still count, by rank. They fold into this state again, so snapshots store them."""
        kept: dict[Rank, Event] = {}
        for facts in self._tables().values():
            for fact in facts.values():
                kept.update((event.rank, event) for event in ([fact] if isinstance(fact, Event) else fact))
        return [kept[rank] for rank in sorted(kept)]

    def ending(self, order: str) -> EventOf[types.OrderEnded] | None:
        """The order's cancellation or delivery, unless it has been placed again since."""
        ended, placed = self.ended.get(order), self.placed.get(order)
        return ended if ended and (placed is None or ended[:3] > placed[:3]) else None

    def is_order_cancelled(self, order: str) -> bool:
        return (ending := self.ending(order)) is not None and ending.type == "order.cancelled"

    def is_trip_cancelled(self, trip: str) -> bool:
        return trip in self.cancelled and self.cancelled[trip].rank > self.scheduled[trip].rank

    def pins(self) -> list[types.Pin]:
        """The pins in force, oldest first."""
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
        for vessel in self.vessel_reports.keys() - self.registered.keys():
            yield from self.vessel_reports[vessel]
        for facts in (self.cancelled, self.reports, self.pinned, self.unpinned):
            yield from filter(self.waits, facts.values())

    def waiting_count(self) -> int:
        return sum(1 for _ in self.waiting())

    def _entries_for(self, event: Event) -> list[tuple[dict[Any, Any], object]]:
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

    def _add_vessel_report(self, event: Event) -> None:
        known = self.vessel_reports.get(event.data.vessel, ())
        at = bisect_left(known, event.rank, key=lambda report: report.rank)
        if at == len(known) or known[at].rank != event.rank:
            self.vessel_reports[event.data.vessel] = (*known[:at], event, *known[at:])

    def _tables(self) -> dict[str, dict[Any, Any]]:
        return {name: facts for name, facts in vars(self).items() if isinstance(facts, dict)}


def is_vessel_report(event: Event) -> bool:
    return event.type == "vessel.unavailable" or (event.type.startswith("vessel.") and bool(event.data.eta))


def without_eta(registration: EventOf[types.VesselRegistered]) -> Event:
    return Event(*registration.rank, registration.type, registration.data.model_copy(update={"eta": None}))
