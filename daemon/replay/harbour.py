"""Keeps word of a vessel from the planner while the replay has it at sea."""

import math
from collections.abc import Iterator
from datetime import datetime

from replanner.plan import Plan
from replanner.rolling.events import Event
from replanner.rolling.outlook import Outlook
from replanner.rolling.sailing import free_at
from replanner.rolling.state import tells_whereabouts, without_eta
from replanner.rolling.times import LONG_AGO, Axis


class Harbour:
    """A recorded ETA or outage knows nothing of a replayed voyage, and would cut it short."""

    def __init__(self) -> None:
        self._back_at: dict[str, datetime] = {}
        self._held: dict[str, Event] = {}

    def see_off(self, outlook: Outlook, plan: Plan) -> None:
        """Note the voyages under way, and those whose window opens now."""
        situation = outlook.situation
        hours = {sailing.vessel: sailing.ends for sailing in situation.under_way if sailing.ends < math.inf}
        leaving = (trip for name, trip in plan.trips.items() if situation.windows[name].opens <= 0)
        hours |= {trip.vessel: trip.returns for trip in leaving}
        self._back_at = {vessel: situation.chart.axis.time(hour) for vessel, hour in hours.items()}

    def let_through(self, event: Event) -> Iterator[Event]:
        if not (tells_whereabouts(event) and event.data.vessel in self._back_at):
            yield event
            return
        if (held := self._held.get(event.data.vessel)) is None or held.rank < event.rank:
            self._held[event.data.vessel] = event
        if event.type == "vessel.registered":
            yield without_eta(event)

    def released(self, now: datetime) -> Iterator[Event]:
        """The last word of each vessel that is back, dated now, if it keeps the vessel away any longer."""
        for vessel in [name for name in self._held if self._back_at.get(name, LONG_AGO) <= now]:
            if free_at(report := self._held.pop(vessel), Axis(now)) > 0:
                yield report._replace(time=now)
