"""Every trip's window, its reports, and the pins to it."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import cached_property, partial

from replanner.events import Event, Pin
from replanner.state.fold import State
from replanner.state.network.versions import NetworkHistory
from replanner.state.subjects import undated
from replanner.state.timetable.named_trips import NamedTrips
from replanner.state.timetable.window import Window


class Timetable:
    def __init__(
        self, state: State, networks: NetworkHistory, was_sent: Callable[[Window], bool] = lambda _: False
    ) -> None:
        self._state, self.networks, self._was_sent = state, networks, was_sent
        self._named: dict[str, NamedTrips] = {}

    def named(self, trip: str) -> NamedTrips:
        if (name := undated(trip)) not in self._named:
            events = self._state.about("trip", name)
            self._named[name] = NamedTrips(name, events, partial(_sail_hours, self.networks), self._was_sent)
        return self._named[name]

    def find(self, trip: str) -> Window | None:
        """By id."""
        window = self.named(trip).find(trip)
        closures = self._state.about("berth closure", window.berth) if window else ()
        return window.less_closures(closures) if window and closures else window

    def windows(self, start: datetime, end: datetime) -> dict[str, Window]:
        """By id, all that an event names, and those that repeat in the period."""
        trips = {event.data.trip for event in self.pins}
        for name in self._state.subjects["trip"]:
            self.named(name).expand(start, end)
            trips.update(self.named(name).windows)
        return {trip: window for trip in sorted(trips) if (window := self.find(trip))}

    def fault(self, window: Window, now: datetime) -> str | None:
        """Why a window that is not cancelled cannot be sailed, or could not when it opened."""
        if window.closed:
            return f"berth {window.berth} is closed"
        at_opening = self.networks.at(window.opens)
        version = self.networks.in_force(now) if window.opens >= now else at_opening
        if window.route not in version.definitions:
            return f"route {window.route} is not known"
        if window.route in version.withdrawn | at_opening.withdrawn:
            return f"route {window.route} is withdrawn"
        if window.route not in version.routes:
            return f"route {window.route} has no sail_hours, and the port or one of its stops has no position"
        return None

    def events_about(self, trip: str) -> list[Event]:
        return self.named(trip).events.get(trip, [])

    @cached_property
    def pins(self) -> list[Event]:
        """The pins in force, oldest first, by their trips' ids. An order has one, and a trip one vessel."""
        by_subject = self._state.subjects["pin"].values()
        return sorted(
            (pin for own in by_subject for pin in self._in_force(own)), key=lambda event: event.rank
        )

    def with_trip_id(self, event: Event) -> Pin:
        """A pin that names a repeating or reused name is to the next sailing under it."""
        pin: Pin = event.data
        if undated(pin.trip) != pin.trip:
            return pin
        trip = self.named(pin.trip).next_after(event.time)
        return pin if trip == pin.trip else pin.model_copy(update={"trip": trip})

    def _in_force(self, events: Iterable[Event]) -> Iterable[Event]:
        pinned: dict[str, Event] = {}
        for event in events:
            pin = self.with_trip_id(event)
            key = pin.order or pin.trip
            if event.type == "plan.pinned":
                pinned[key] = event._replace(data=pin)
            elif key in pinned and pinned[key].data in (pin, event.data):
                del pinned[key]
        return pinned.values()


def _sail_hours(networks: NetworkHistory, window: Window) -> float:
    """Not a method, for a reference cycle would keep old states in memory until a full collection."""
    route = networks.at(window.opens).route(window.route)
    return sum(route.sail_hours) if route else 0.0
