"""What the state implies at one moment: voyages begun, the backlog, open windows and vessels' ETAs."""

from datetime import datetime

from replanner.model import Trip, Vessel
from replanner.settings import Settings
from replanner.state.begun_trips import sailings_of
from replanner.state.fold import State
from replanner.state.network import Network
from replanner.state.sailing import Sailing, free_at


class Situation:
    """It keeps no reference to the state, and its mappings are sorted, so arrival order does not show."""

    def __init__(self, state: State, settings: Settings, now: datetime) -> None:
        self.network = Network(state, settings, now)
        self.sailings = sailings_of(state, self.network)
        """The trips that have begun, finished ones too."""
        self.sailing_of_order = {
            item.order: sailing for sailing in self.sailings.values() for item in sailing.cargo
        }
        self.latest_sailing = {sailing.vessel: sailing for sailing in self.sailings.values()}
        """By vessel."""
        unloaded = state.placed.keys() - self.sailing_of_order.keys()
        self.backlog = {name: state.placed[name].data for name in sorted(unloaded) if not state.ending(name)}
        self.windows: dict[str, Trip] = {
            name: self.network.window(event.data)
            for name, event in sorted(state.scheduled.items())
            if event.data.opens >= now
            and name not in self.sailings
            and event.data.route in settings.routes
            and not state.is_trip_cancelled(name)
        }
        """The trips that can still be planned, however far off."""
        aboard = (order for sailing in self.under_way for order in sailing.orders)
        endings = filter(None, map(state.ending, aboard))
        self.ended_aboard = {event.data.order: event for event in endings}
        """The delivery or cancellation of orders whose trip is still under way."""
        self.vessels = {name: self._vessel(state, name) for name in sorted(state.registered)}

    @property
    def under_way(self) -> list[Sailing]:
        return [sailing for sailing in self.sailings.values() if sailing.ends > 0]

    def _vessel(self, state: State, name: str) -> Vessel:
        settings, axis, registered = self.network.settings, self.network.axis, state.registered[name]
        reports, sailing = state.vessel_reports.get(name), self.latest_sailing.get(name)
        if reports and (sailing is None or reports[-1].rank > sailing.since):
            eta = free_at(reports[-1], axis)
        else:
            eta = sailing.ends if sailing else axis.hour(registered.time)
        stated = registered.data.capacity
        capacity = {product: units for product, units in stated.items() if product in settings.products}
        return Vessel(name, capacity, eta, settings.planning.max_trips_per_vessel)
