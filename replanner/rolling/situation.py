"""What the facts add up to at one moment."""

from datetime import datetime

from replanner.problem import Trip, Vessel
from replanner.rolling.chart import Chart
from replanner.rolling.logbook import sailings_of
from replanner.rolling.sailing import Sailing, free_at
from replanner.rolling.settings import Settings
from replanner.rolling.state import State


class Situation:
    """Keeps no hold on the state, which may go on changing. Mappings are sorted, so arrival order is lost."""

    def __init__(self, state: State, settings: Settings, now: datetime) -> None:
        self.chart = Chart(state, settings, now)
        self.sailings = sailings_of(state, self.chart)
        """Finished ones too."""
        self.carrier = {item.order: sailing for sailing in self.sailings.values() for item in sailing.cargo}
        self.latest_sailing = {sailing.vessel: sailing for sailing in self.sailings.values()}
        """By vessel."""
        unloaded = state.placed.keys() - self.carrier.keys()
        self.backlog = {name: state.placed[name].data for name in sorted(unloaded) if not state.ending(name)}
        self.windows: dict[str, Trip] = {
            name: self.chart.window(event.data)
            for name, event in sorted(state.scheduled.items())
            if event.data.opens >= now
            and name not in self.sailings
            and event.data.route in settings.routes
            and not state.is_cancelled(name)
        }
        """Those that can still be planned, however far off."""
        endings = filter(
            None, (state.ending(order) for sailing in self.under_way for order in sailing.orders)
        )
        self.ended_aboard = {event.data.order: event for event in endings}
        """The delivery or cancellation of orders whose trip is still under way."""
        self.vessels = {name: self._vessel(state, name) for name in sorted(state.registered)}

    @property
    def under_way(self) -> list[Sailing]:
        return [sailing for sailing in self.sailings.values() if sailing.ends > 0]

    def _vessel(self, state: State, name: str) -> Vessel:
        settings, axis, registered = self.chart.settings, self.chart.axis, state.registered[name]
        reports, sailing = state.whereabouts.get(name), self.latest_sailing.get(name)
        if reports and (sailing is None or reports[-1].rank > sailing.since):
            eta = free_at(reports[-1], axis)
        else:
            eta = sailing.ends if sailing else axis.hour(registered.time)
        capacity = {
            name: units for name, units in registered.data.capacity.items() if name in settings.products
        }
        return Vessel(name, capacity, eta, settings.planning.max_trips_per_vessel)
