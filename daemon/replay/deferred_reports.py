"""Defers the recorded ETAs and outages of a vessel while the replay has it at sea."""

import math
from collections.abc import Iterable, Iterator
from datetime import datetime

from replanner.events import Event
from replanner.model import Plan
from replanner.state import Situation, free_at, is_outage, is_port_eta, without_eta
from replanner.times import LONG_AGO, TimeAxis


class DeferredVesselReports:
    """A recorded ETA or outage knows nothing of a replayed voyage, and would cut it short."""

    def __init__(self) -> None:
        self._back_at: dict[str, datetime] = {}
        self._planned: list[tuple[datetime, str, datetime]] = []
        """The start, vessel and return of each planned trip, in order."""
        self._held: dict[str, Event] = {}

    def note_voyages(self, situation: Situation, plan: Plan) -> None:
        """Notes the voyages under way, and those that may start before the next replan."""
        time, at_sea = situation.network.axis.time, situation.under_way
        self._back_at = {sailing.vessel: time(sailing.ends) for sailing in at_sea if sailing.ends < math.inf}
        self._planned = []
        for name, trip in plan.trips.items():
            window, wait_hours = situation.windows[name], trip.itinerary.wait_hours if trip.itinerary else 0.0
            starts = window.opens + min(wait_hours, window.may_wait_hours)
            self._planned.append((time(starts), trip.vessel, time(trip.returns)))

    def passed_on(self, events: Iterable[Event], now: datetime) -> Iterator[Event]:
        """`events` without the reports of vessels at sea, and then the reports of those that are back."""
        self._back_at |= {vessel: returns for starts, vessel, returns in self._planned if starts < now}
        for event in events:
            if not (_holds_at_once(event) and event.data.vessel in self._back_at):
                yield event
                continue
            if (held := self._held.get(event.data.vessel)) is None or held.rank < event.rank:
                self._held[event.data.vessel] = event
            if event.type == "vessel.registered":
                yield without_eta(event)
        for vessel in [name for name in self._held if self._back_at.get(name, LONG_AGO) <= now]:
            # Only its last report counts, dated now, and only if it keeps the vessel away any longer.
            if free_at(report := self._held.pop(vessel), TimeAxis(now)) > 0:
                yield report._replace(time=now)


def _holds_at_once(event: Event) -> bool:
    return is_port_eta(event) or (is_outage(event) and (event.data.from_ or event.time) <= event.time)
