"""The network as it was at any time. A change holds from its time onwards."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, lru_cache
from typing import TypeVar

from replanner.errors import InputError
from replanner.events import Event, RatesConfigured
from replanner.geography import Position, miles_between
from replanner.model import Problem, Product, Route, Trip, legs_of
from replanner.settings import InstallationSettings, RouteSettings, Settings
from replanner.state.fold import State
from replanner.state.network.configured import NETWORK_KINDS, configuration_events, installation_fields
from replanner.state.same_events import SameEvents
from replanner.times import NEVER

_CLOCK_SKEW = timedelta(minutes=5)
"""A change that is dated no further ahead than this was meant for now."""

_Settings = TypeVar("_Settings", bound=Settings)


@dataclass(frozen=True)
class NetworkVersion:
    rates: RatesConfigured
    installations: dict[str, InstallationSettings]
    definitions: dict[str, Event]
    """Each route's last definition, even if it has been withdrawn since."""
    withdrawn: frozenset[str]
    withdrawn_installations: frozenset[str]
    """By an event. One that has only left the configuration is served as any other stop is."""

    @cached_property
    def routes(self) -> dict[str, Route]:
        """Those that can be sailed: not withdrawn, and with hours for every leg."""
        named = ((name, self.route(name)) for name in self.definitions if name not in self.withdrawn)
        return {name: route for name, route in named if route}

    @cached_property
    def installation_names(self) -> frozenset[str]:
        live = (event.data.stops for name, event in self.definitions.items() if name not in self.withdrawn)
        return frozenset(self.installations).union(*live)

    @cached_property
    def calm_problem(self) -> Problem:
        """A problem with only the rates, routes and positions: enough to work out legs and stops."""
        rates, backload = self.rates, self.rates.backload_hours_per_unit or {}
        return Problem(
            products={name: Product(*hours, backload.get(name)) for name, hours in rates.products.items()},
            routes=self.routes,
            trips={},
            vessels={},
            orders={},
            itineraries=rates.itineraries or "fixed",
            port=rates.port,
            positions={name: own.position for name, own in self.installations.items() if own.position},
            speed_knots=rates.speed_knots,
            fuel_per_tonne=rates.fuel_per_tonne or 0.0,
        )

    def route(self, name: str) -> Route | None:
        if (event := self.definitions.get(name)) is None:
            return None
        legs = event.data.sail_hours
        if legs is None:
            legs = [self.hours_between(*leg) for leg in legs_of(event.data.stops)]
        return None if None in legs else Route(event.data.stops, tuple(legs), event.data.sail_hours is None)

    def leg_hours(self, route: str, stops: Sequence[str], knots: float | None = None) -> list[float | None]:
        """For a trip on `route` past these stops, at a usual speed. None for a leg that is not known."""
        trip, hours = Trip("", route, 0.0, 0.0), list[float | None]()
        for leg in legs_of(stops):
            try:
                hours.append(self.calm_problem.usual_hours(trip, leg, knots or self.rates.speed_knots))
            except InputError:
                hours.append(None)
        return hours

    def position(self, place: str | None) -> Position | None:
        """Of an installation or, for None, of the port."""
        if place is None:
            return self.rates.port
        return self.installations[place].position if place in self.installations else None

    def hours_between(self, start: str | None, end: str | None, knots: float | None = None) -> float | None:
        """Along the great circle, if both positions are known. By default at the base's usual speed."""
        origin, destination = self.position(start), self.position(end)
        if origin is None or destination is None:
            return None
        return miles_between(origin, destination) / (knots or self.rates.speed_knots)


class NetworkHistory:
    def __init__(self, every: Sequence[Event]) -> None:
        subjects = State(every).subjects
        self._events = {kind: dict(sorted(subjects[kind].items())) for kind in NETWORK_KINDS}
        self._times = sorted({event.time for event in every})
        self._versions: dict[int, NetworkVersion] = {}
        self.is_open = any(not event.own and not event.type.endswith(".withdrawn") for event in every)
        """Whether a route or an installation has come from outside the configuration."""

    @staticmethod
    def of(state: State, settings: Settings) -> "NetworkHistory":
        """`settings` count only until the state has the configuration's events."""
        events = [event for kind in NETWORK_KINDS for own in state.subjects[kind].values() for event in own]
        if state.about("rates"):
            return _history_of(SameEvents(events))
        return NetworkHistory([*configuration_events(State(), settings, None), *events])

    def at(self, time: datetime) -> NetworkVersion:
        changes = bisect_right(self._times, time)
        if changes not in self._versions:
            self._versions[changes] = self._version(time)
        return self._versions[changes]

    def in_force(self, now: datetime) -> NetworkVersion:
        return self.at(now + _CLOCK_SKEW)

    @cached_property
    def latest(self) -> NetworkVersion:
        """With every change, even one that is dated ahead."""
        return self.at(NEVER)

    @cached_property
    def installations_seen(self) -> frozenset[str]:
        """Every name that has been registered or has been a stop, even if it is served no more."""
        routes = (event for own in self._events["route"].values() for event in own)
        stops = (event.data.stops for event in routes if event.type == "route.defined")
        named = self._events["installation"].items()
        registered = (name for name, own in named if any(e.type == "installation.registered" for e in own))
        return frozenset(registered).union(*stops)

    def _version(self, time: datetime) -> NetworkVersion:
        def until_then(events: Sequence[Event]) -> list[Event]:
            return [event for event in events if event.time <= time]

        installations = {
            name: InstallationSettings.model_construct(**fields)
            for name, own in self._events["installation"].items()
            if (fields := installation_fields(until_then(own))) is not None
        }
        definitions, withdrawn = {}, set()
        for name, own in self._events["route"].items():
            if not (defined := [event for event in own if event.type == "route.defined"]):
                continue
            # A window may be dated before its route, whose first definition is then the best there is.
            definitions[name] = (until_then(defined) or defined[:1])[-1]
            if (so_far := until_then(own)) and so_far[-1].rank > definitions[name].rank:
                withdrawn.add(name)
        lasts = (event for own in self._events["installation"].values() for event in until_then(own)[-1:])
        gone = (event.key for event in lasts if event.type == "installation.withdrawn" and not event.own)
        rates = self._events["rates"][""]
        return NetworkVersion(
            (until_then(rates) or rates)[-1].data,
            installations,
            definitions,
            frozenset(withdrawn),
            frozenset(gone),
        )


@lru_cache(maxsize=4)
def _history_of(network: SameEvents) -> NetworkHistory:
    return NetworkHistory(network.events)


def settings_in_force(state: State, settings: _Settings, now: datetime) -> _Settings:
    """`settings` with the routes and installations that are in force in place of the configured ones."""
    version = NetworkHistory.of(state, settings).in_force(now)
    routes = {
        name: RouteSettings.model_construct(stops=route.stops, sail_hours=route.sail_hours)
        for name, route in version.routes.items()
    }
    return settings.model_copy(update={"routes": routes, "installations": version.installations})
