"""Every trip's window, its reports, and the pins to it."""

from collections.abc import Callable, Iterable
from datetime import datetime
from functools import cached_property, partial

from replanner.events import Event, Pin
from replanner.model import legs_of
from replanner.state.fold import LOADINGS, State
from replanner.state.network.versions import NetworkHistory, NetworkVersion
from replanner.state.subjects import undated
from replanner.state.timetable.named_trips import NamedTrips
from replanner.state.timetable.window import Window

NO_ROUTE = 'neither a route nor stops, which only planning.itineraries = "free" allows'
USUAL_VOYAGE_HOURS = 24.0
"""How long a voyage that may call anywhere is taken to sail, while nothing is known of its stops."""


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

    def find(self, trip: str, starts: datetime | None = None) -> Window | None:
        """By id. `starts` is when its loading starts, by default as reported or assumed."""
        window = self.named(trip).find(trip)
        closures = self._state.about("berth closure", window.berth) if window else ()
        return (
            window.less_closures(closures, starts or self._started(trip)) if window and closures else window
        )

    def as_known_at(self, trip: str, time: datetime) -> Window | None:
        """By id, without the closures that were announced after both that time and its opening."""
        if (window := self.named(trip).find(trip)) is None:
            return None
        closures = self._state.about("berth closure", window.berth)
        return window.less_closures([e for e in closures if e.time <= max(time, window.opens)])

    def windows(self, start: datetime, end: datetime) -> dict[str, Window]:
        """By id, all that an event names, and those that repeat in the period."""
        trips = {event.data.trip for event in self.pins}
        for name in self._state.subjects["trip"]:
            self.named(name).expand(start, end)
            trips.update(self.named(name).windows)
        return {trip: window for trip in sorted(trips) if (window := self.find(trip))}

    def fault(self, window: Window, now: datetime) -> str | None:
        """Why a window that is not cancelled cannot be sailed, or could not at its last start."""
        if window.closed:
            return f"berth {window.berth} is closed"
        at_start = self.networks.at(window.nearest_start(now))
        version = self.networks.in_force(now) if window.last_start >= now else at_start
        if window.route and window.route not in version.definitions:
            return f"route {window.route} is not known"
        if window.route in version.withdrawn | at_start.withdrawn:
            return f"route {window.route} is withdrawn"
        if window.stops:
            return _stops_fault(version, window.route, window.stops)
        if not window.route:
            return None if version.rates.itineraries == "free" else f"it has {NO_ROUTE}"
        if window.route not in version.routes:
            return f"route {window.route} has no sail_hours, and the port or one of its stops has no position"
        return None

    def events_about(self, trip: str) -> list[Event]:
        return self.named(trip).events.get(trip, [])

    @cached_property
    def pins(self) -> list[Event]:
        """The pins in force, oldest first, by their trips' ids.

        An order has one, and a trip one of a vessel and one of its stops.
        """
        by_subject = self._state.subjects["pin"].values()
        return sorted(
            (pin for own in by_subject for pin in self._in_force(own)), key=lambda event: event.rank
        )

    def pinned_stops(self, trip: str, time: datetime) -> tuple[str, ...] | None:
        """As they were pinned at that time."""
        if not (events := self._state.about("pin", ("trip", undated(trip)))):
            return None
        pins = (event.data for event in self._in_force(event for event in events if event.time <= time))
        return next((pin.stops for pin in pins if pin.stops and pin.trip == trip), None)

    def with_trip_id(self, event: Event) -> Pin:
        """A pin that names a repeating or reused name is to the next sailing under it."""
        pin: Pin = event.data
        if undated(pin.trip) != pin.trip:
            return pin
        trip = self.named(pin.trip).next_after(event.time)
        return pin if trip == pin.trip else pin.model_copy(update={"trip": trip})

    def _started(self, trip: str) -> datetime | None:
        events = self.events_about(trip)
        reported = [event.time for event in events if event.type in LOADINGS]
        assumed = [event.data.start for event in events if event.type == "berth.assumed"]
        return min([*reported[:1], *assumed[-1:]], default=None)

    def _in_force(self, events: Iterable[Event]) -> Iterable[Event]:
        pinned: dict[tuple[str, bool], Event] = {}
        for event in events:
            pin = self.with_trip_id(event)
            key = pin.order or pin.trip, pin.stops is None
            if event.type == "plan.pinned":
                pinned[key] = event._replace(data=pin)
            elif key in pinned and pinned[key].data in (pin, event.data):
                del pinned[key]
        return pinned.values()


def _sail_hours(networks: NetworkHistory, window: Window) -> float:
    """Not a method, for a reference cycle would keep old states in memory until a full collection."""
    version = networks.at(window.opens)
    if window.stops:
        return sum(filter(None, version.leg_hours(window.route, window.stops)))
    if not window.route:
        return USUAL_VOYAGE_HOURS
    route = version.route(window.route)
    return sum(route.sail_hours) if route else 0.0


def _stops_fault(version: NetworkVersion, route: str, stops: tuple[str, ...]) -> str | None:
    for stop in (stop for stop in stops if stop not in version.installation_names):
        return f"its stop {stop} is {'withdrawn' if stop in version.withdrawn_installations else 'not known'}"
    for leg, hours in zip(legs_of(stops), version.leg_hours(route, stops), strict=True):
        if hours is None:
            start, end = (place or "the port" for place in leg)
            unplaced = start if version.position(leg[0]) is None else end
            return f"no route states the hours from {start} to {end}, and {unplaced} has no position"
    return None
