"""Which events name something that has not been seen, and so wait for it or are refused."""

from collections.abc import Collection, Iterator
from functools import cached_property
from typing import Any

from replanner.events import Event, EventOf
from replanner.plausibility import position_fault
from replanner.settings import Settings
from replanner.state.fold import LOADINGS, SCHEDULINGS, State
from replanner.state.network.versions import NetworkHistory
from replanner.state.subjects import undated
from replanner.state.timetable.timetable import NO_ROUTE, Timetable
from replanner.state.voyages.vessel_reports import is_call_report
from replanner.text.validation_errors import FAULTS_SHOWN, shown, unknown_name

DEFINITIONS = ("route.defined", "installation.registered")
_OF_THE_PAST = (*LOADINGS, "plan.unpinned")
"""These may name stops that have left the network."""
_NAMED_FIELDS = ("order", "vessel", "trip", "route", "installation")
_DEFINED_FIELD = {
    "order.placed": "order",
    "vessel.registered": "vessel",
    "berth.scheduled": "trip",
    "berth.repeated": "trip",
    "route.defined": "route",
    "installation.registered": "installation",
}


class Names:
    """The names that a state has seen. It follows the state as events are applied, but for the network."""

    def __init__(self, state: State, settings: Settings) -> None:
        self._state, self._settings = state, settings

    @cached_property
    def networks(self) -> NetworkHistory:
        return NetworkHistory.of(self._state, self._settings)

    def seen(self, field: str) -> Collection[str]:
        state = self._state
        match field:
            case "route":
                return self.networks.latest.definitions
            case "installation":
                return self.networks.installations_seen
            case "event":
                return [name for _, name in state.known]
        tables: dict[str, Collection[str]] = {"order": state.placed, "vessel": state.registered}
        return tables.get(field, state.scheduled)

    def awaited_by(self, event: EventOf[Any]) -> dict[str, str]:
        """By field, what the event names that has not yet been seen. A retraction awaits an `event`."""
        data = vars(event.data)
        if event.type == "event.retracted":
            return {} if (data["source"], data["id"]) in self._state.known else {"event": data["id"]}
        named = [
            (field, data.get(field)) for field in _NAMED_FIELDS if field != _DEFINED_FIELD.get(event.type)
        ]
        if data.get("stops") and event.type not in DEFINITIONS:
            named += (("installation", stop) for stop in reversed(data["stops"]))
        return {field: name for field, name in named if name and not self._is_seen(field, name)}

    def faults(self, event: Event, *, may_wait: bool) -> list[str]:
        """In words, what the event names that the network lacks, and how else it does not fit the network."""
        data, network, faults = vars(event.data), self.networks.latest, []
        if not (may_wait or self.networks.is_open or event.type in DEFINITIONS):
            name, served = data.get("installation"), network.installation_names
            if name and name not in served and not self._was_served(event):
                faults.append(unknown_name("data.installation", "installation", name, served))
            if data.get("route") and data["route"] not in (
                routes := network.definitions.keys() - network.withdrawn
            ):
                faults.append(unknown_name("data.route", "route", data["route"], routes))
            if data.get("stops"):
                known = self.networks.installations_seen if event.type in _OF_THE_PAST else served
                unknown = [stop for stop in data["stops"] if stop not in known][:FAULTS_SHOWN]
                faults += (unknown_name("data.stops", "installation", stop, known) for stop in unknown)
        is_bare = event.type in SCHEDULINGS and not (data["route"] or data["stops"])
        if is_bare and self._settings.planning.itineraries != "free":
            faults.append(f"data.route: is required: the window has {NO_ROUTE}")
        if event.type in ("installation.registered", "vessel.position"):
            faults += self._position_faults(event)
        if event.type == "stock.reported" and (faults or self._is_seen("installation", data["installation"])):
            described = network.installations.get(data["installation"])
            if described is None or data["product"] not in described.tanks:
                key = f"installations.{shown(data['installation'])}.tanks.{shown(data['product'])}"
                faults.append(f"data.product: the configuration has no tank {key}")
        return faults

    def waiting(self) -> Iterator[EventOf[Any]]:
        """The events that wait, less those that a later one has replaced."""
        state, subjects = self._state, self._state.subjects
        for name in subjects["order"].keys() - state.placed.keys():
            yield from subjects["order"][name]
        for kind in ("vessel", "track"):
            for name in subjects[kind].keys() - state.registered.keys():
                yield from subjects[kind][name]
        since = state.forgotten_before
        retractions = (
            own[-1] for own in subjects["retraction"].values() if not since or own[-1].time >= since
        )
        yield from filter(self.awaited_by, (*self._last_of_each_fact(), *retractions))
        if self.networks.is_open:
            seen = self.networks.installations_seen
            yield from (
                event for event in self._naming_installations() if event.data.installation not in seen
            )

    def waiting_count(self) -> int:
        return sum(1 for _ in self.waiting())

    def _position_faults(self, event: Event) -> Iterator[str]:
        data, port = event.data, self._settings.port_position
        pair = vars(data).get("position")
        position = pair or (data.latitude, data.longitude)
        if port and None not in position and (fault := position_fault(position, port)):
            yield f"data.{'position' if pair else 'latitude'}: {fault}"

    def _is_seen(self, field: str, name: str) -> bool:
        if name in self.seen(field):
            return True
        if field != "trip" or undated(name) == name:
            return field in ("route", "installation") and not self.networks.is_open
        return Timetable(self._state, self.networks).named(name).knows(name)

    def _was_served(self, event: Event) -> bool:
        """A voyage under way may still call at an installation that has left the network."""
        return (
            event.type.startswith("vessel.") and event.data.installation in self.networks.installations_seen
        )

    def _last_of_each_fact(self) -> Iterator[Event]:
        for kind in ("trip", "pin", "route"):
            for events in self._state.subjects[kind].values():
                yield from {_fact(event): event for event in events if not event.own}.values()

    def _naming_installations(self) -> Iterator[EventOf[Any]]:
        state, subjects = self._state, self._state.subjects
        yield from (event for name, event in state.placed.items() if name not in state.ended)
        for kind in ("tank", "installation", "installation closure"):
            yield from (events[-1] for events in subjects[kind].values())
        for name in state.registered:
            yield from filter(is_call_report, subjects["vessel"][name])


def _fact(event: Event) -> object:
    """The same for those events about one subject that replace one another."""
    if event.type.startswith("berth."):
        return event.type in LOADINGS, event.type in SCHEDULINGS, event.data.trip
    if event.type == "plan.pinned":
        return event.type, event.data.stops is None
    return event.data if event.type == "plan.unpinned" else event.type
