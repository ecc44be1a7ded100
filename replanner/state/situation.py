"""What the state implies at one moment: voyages begun, the backlog, open windows and vessels' ETAs."""

from copy import copy
from datetime import datetime

from replanner.events import OrderPlaced
from replanner.model import Trip, Vessel
from replanner.settings import Settings
from replanner.state.fold import State
from replanner.state.network.network import Network
from replanner.state.network.versions import NetworkHistory
from replanner.state.orders import is_partial, less
from replanner.state.timetable.timetable import Timetable
from replanner.state.voyages.fleet import availability
from replanner.state.voyages.sailings import begun_sailings
from replanner.state.voyages.vessel_reports import reports_by_vessel
from replanner.times import TimeAxis, after

_HOURS_BEYOND_HORIZON = 192.0
"""A repeating window is expanded this much further, since the risk term asks what follows the horizon."""


class Situation:
    """It keeps no reference to the state, and its mappings are sorted, so arrival order does not show."""

    def __init__(self, state: State, settings: Settings, now: datetime) -> None:
        networks, axis = NetworkHistory.of(state, settings), TimeAxis(now)
        closures = dict(state.subjects["installation closure"])
        self.network = Network(networks.in_force(now), settings, axis, state.about("weather"), closures)
        timetable = Timetable(state, networks)
        last_window = after(now, settings.planning.horizon_hours + _HOURS_BEYOND_HORIZON)
        self.timetable = timetable.windows(now, last_window)
        """Every window by id, past and cancelled ones too."""
        self.pins = [event.data for event in timetable.pins]
        berth_closures = state.subjects["berth closure"].items()
        self.closed_berths = {name for name, own in berth_closures if any(e.data.until > now for e in own)}
        """Now or later."""
        self.vessel_reports = reports_by_vessel(state)

        self.sailings = begun_sailings(state, timetable, self.timetable, self.network, self.vessel_reports)
        """The trips that have begun, finished ones too, in order. No order is on two of them."""
        self.sailing_of_order = {
            item.order: sailing for sailing in self.sailings.values() for item in sailing.cargo
        }
        self.latest_sailing = {sailing.vessel: sailing for sailing in self.sailings.values()}
        """By vessel."""
        self.under_way = [sailing for sailing in self.sailings.values() if sailing.is_under_way]
        aboard = (order for sailing in self.under_way for order in sailing.orders)
        self.ended_aboard = {order: state.ended[order] for order in aboard if order in state.ended}
        """The delivery or cancellation of orders whose trip is still under way."""

        self.backlog: dict[str, OrderPlaced]
        """Of an order that is partly delivered, it has the rest."""
        self.waiting_orders: list[OrderPlaced]
        """Those for an installation not yet seen."""
        self._take_orders(state)

        self.windows: dict[str, Trip] = {}
        """The trips that can still be planned, however far off."""
        self.unplannable: dict[str, str] = {}
        """Why any other that is still to come, and not cancelled, cannot."""
        for window in self.timetable.values():
            if window.last_start >= now and window.id not in self.sailings and not window.cancelled:
                if fault := timetable.fault(window, now):
                    self.unplannable[window.id] = fault
                else:
                    self.windows[window.id] = window.as_planned(axis)

        self.vessels: dict[str, Vessel] = {}
        """A withdrawn vessel is among them until its voyage is over."""
        self.out_of_service: set[str] = set()
        for name in sorted(state.registered):
            self._add_vessel(state, name)

    def with_orders_of(self, state: State) -> "Situation":
        """The situation of a state that differs from this one's only in orders that have not sailed."""
        situation = copy(self)
        situation._take_orders(state)
        return situation

    def _take_orders(self, state: State) -> None:
        self.backlog, self.waiting_orders = {}, []
        networks = NetworkHistory.of(state, self.network.settings)
        for name in sorted(state.placed.keys() - self.sailing_of_order.keys() - state.ended.keys()):
            self._add_order(state, name, networks)

    def _add_order(self, state: State, name: str, networks: NetworkHistory) -> None:
        order = state.placed[name].data
        if networks.is_open and order.installation not in networks.installations_seen:
            self.waiting_orders.append(order)
            return
        if name in state.delivered_parts:
            order = less(order, state.delivered_parts[name])
        if name in state.reopened and is_partial(state.reopened[name]) and not order.backload:
            # What is left of a delivery is still aboard.
            for sailing in self.under_way:
                if any(item.order == name for item in sailing.loaded):
                    back = self.network.axis.time(sailing.ends)
                    order = order.model_copy(update={"ready": max(back, order.ready or back)})
        self.backlog[name] = order

    def _add_vessel(self, state: State, name: str) -> None:
        network, said, last = self.network, self.vessel_reports[name], self.latest_sailing.get(name)
        at_sea = last if last and last.is_under_way else None
        if said.withdrawn and said.withdrawn <= network.axis.origin and not at_sea:
            return
        registered = state.registered[name]
        known, outages = availability(registered, said, state.about("track", name), last, network)
        self.vessels[name] = network.vessel(registered.data, known.free, tuple(outages))
        # An outage that is planned for after the voyage has yet to begin.
        if (at_sea.course.availability if at_sea else known).out_until > 0:
            self.out_of_service.add(name)
