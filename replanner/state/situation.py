"""What the state implies at one moment: voyages begun, the backlog, open windows and vessels' ETAs."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime

from replanner.events import Event, OrderPlaced
from replanner.model import Trip, Vessel
from replanner.settings import Settings
from replanner.state.fold import State
from replanner.state.network.network import Network
from replanner.state.network.versions import NetworkHistory
from replanner.state.orders import less
from replanner.state.timetable.timetable import Timetable
from replanner.state.timetable.window import Window
from replanner.state.voyages.begun_trips import sailings_of
from replanner.state.voyages.candidates import candidate, with_deliveries
from replanner.state.voyages.cargo import each_order_once
from replanner.state.voyages.fleet import availability
from replanner.state.voyages.sailing import Sailing
from replanner.state.voyages.vessel_reports import VesselReports
from replanner.times import TimeAxis, after

_HOURS_BEYOND_HORIZON = 192.0
"""A repeating window is expanded this much further, since the risk term asks what follows the horizon."""
_LONGEST_VOYAGE_HOURS = 336.0


class Situation:
    """It keeps no reference to the state, and its mappings are sorted, so arrival order does not show."""

    def __init__(self, state: State, settings: Settings, now: datetime) -> None:
        networks, axis = NetworkHistory(state, settings), TimeAxis(now)
        closures = dict(state.subjects["installation closure"])
        self.network = Network(networks.in_force(now), settings, axis, state.about("weather"), closures)
        timetable = Timetable(state, networks)
        self.timetable = timetable.windows(
            now, after(now, settings.planning.horizon_hours + _HOURS_BEYOND_HORIZON)
        )
        """Every window by id, past and cancelled ones too."""
        self.pins = [event.data for event in timetable.pins]
        said = {name: VesselReports.of(events) for name, events in state.subjects["vessel"].items()}
        self.sailings = self._sailings(state, timetable, networks, said)
        """The trips that have begun, finished ones too, in order. No order is on two of them."""
        self.sailing_of_order = {
            item.order: sailing for sailing in self.sailings.values() for item in sailing.cargo
        }
        self.latest_sailing = {sailing.vessel: sailing for sailing in self.sailings.values()}
        """By vessel."""
        self.under_way = [sailing for sailing in self.sailings.values() if sailing.is_under_way]
        ashore = self._ashore(state)
        unseen = (
            {order.installation for order in ashore} - networks.installations_seen if networks.is_open else ()
        )
        self.backlog = {order.order: order for order in ashore if order.installation not in unseen}
        """Of an order that is partly delivered, it has the rest."""
        self.waiting_orders = [order for order in ashore if order.installation in unseen]
        self.windows: dict[str, Trip] = {}
        """The trips that can still be planned, however far off."""
        self.unplannable: dict[str, str] = {}
        """Why any other that is still to come, and not cancelled, cannot."""
        for window in self.timetable.values():
            if window.opens >= now and window.id not in self.sailings and not window.cancelled:
                if fault := window_fault(window, networks, now):
                    self.unplannable[window.id] = fault
                else:
                    self.windows[window.id] = window.as_trip(axis)
        endings = filter(None, map(state.ending, (order for each in self.under_way for order in each.orders)))
        self.ended_aboard: dict[str, Event] = {event.data.order: event for event in endings}
        """The delivery or cancellation of orders whose trip is still under way."""
        self.vessels: dict[str, Vessel] = {}
        """A withdrawn vessel is among them until its voyage is over."""
        self.out_of_service: set[str] = set()
        self.planned_outages = {
            name: own.planned_outages for name, own in said.items() if own.planned_outages
        }
        for name in sorted(state.registered):
            self._add_vessel(state, name, said[name])

    def _sailings(
        self, state: State, timetable: Timetable, networks: NetworkHistory, said: dict[str, VesselReports]
    ) -> dict[str, Sailing]:
        network, by_version = self.network, dict[int, Network]()
        since_hour = -24 * min(network.settings.planning.history_days, 365) - _LONGEST_VOYAGE_HOURS
        first = min((window.opens for window in self.timetable.values()), default=network.axis.origin)
        since_hour = min(0.0, max(since_hour, network.axis.hour(first) - 24))

        def network_at(time: datetime) -> Network:
            if id(version := networks.at(time)) not in by_version:
                by_version[id(version)] = replace(network, version=version, since_hour=since_hour)
            return by_version[id(version)]

        now, by_vessel = network.axis.origin, defaultdict(list)
        found = (
            candidate(state, w, timetable.events_about(w.id), network_at, now)
            for w in self.timetable.values()
        )
        for sailing in _in_order(with_deliveries(_in_order(filter(None, found)), state)):
            by_vessel[sailing.vessel].append(sailing)
        begun = _in_order(
            sailing
            for vessel, own in by_vessel.items()
            for sailing in sailings_of(
                own, said.get(vessel) or VesselReports.of(()), state.about("track", vessel)
            )
        )
        return {sailing.window.id: sailing for sailing in each_order_once(begun, state)}

    def _ashore(self, state: State) -> list[OrderPlaced]:
        names = sorted(state.placed.keys() - self.sailing_of_order.keys() - state.ended.keys())
        backlog = {name: state.placed[name].data for name in names}
        for name in backlog.keys() & state.delivered_parts.keys():
            backlog[name] = less(backlog[name], state.delivered_parts[name])
        for sailing in self.under_way if state.reopened else ():
            back = self.network.axis.time(sailing.ends)
            for name in (
                item.order for item in sailing.loaded if item.order in backlog and not item.backload
            ):
                # What is left of a delivery is still aboard.
                if (
                    (why := state.reopened.get(name))
                    and why.type == "order.delivered"
                    and why.data.quantity is not None
                ):
                    backlog[name] = backlog[name].model_copy(
                        update={"ready": max(back, backlog[name].ready or back)}
                    )
        return list(backlog.values())

    def _add_vessel(self, state: State, name: str, said: VesselReports) -> None:
        network, last = self.network, self.latest_sailing.get(name)
        if said.withdrawn and said.withdrawn <= network.axis.origin and not (last and last.is_under_way):
            return
        registered: Event = Event(*state.registered[name])
        known, outages = availability(registered, said, state.about("track", name), last, network)
        stated, settings = registered.data.capacity, network.settings
        capacity = {product: units for product, units in stated.items() if product in settings.products}
        self.vessels[name] = Vessel(
            name, capacity, known.free, settings.planning.max_trips_per_vessel, tuple(outages)
        )
        is_out_later = last is not None and last.is_under_way and not last.course.breakdown
        if known.out_until > 0 and not (is_out_later and said.planned_outages):
            self.out_of_service.add(name)


def window_fault(window: Window, networks: NetworkHistory, now: datetime) -> str | None:
    """Why a window that is not cancelled cannot be sailed, if it cannot."""
    if window.closed:
        return f"berth {window.berth} is closed"
    version = networks.in_force(min(now, window.opens))
    if window.route not in version.definitions:
        return f"route {window.route} is not known"
    if window.route in version.withdrawn or (
        window.route in networks.at(max(now, window.opens)).withdrawn and window.opens > now
    ):
        return f"route {window.route} is withdrawn"
    if window.route not in version.routes:
        return f"route {window.route} has no sail_hours, and the port or one of its stops has no position"
    return None


def _in_order(sailings: Iterable[Sailing]) -> list[Sailing]:
    return sorted(sailings, key=lambda sailing: (sailing.since, sailing.window.id))
