"""The configuration as a source of events: how it differs from what it last said."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

from replanner.events import (
    OWN_SOURCE,
    Data,
    Event,
    InstallationRegistered,
    InstallationWithdrawn,
    RatesConfigured,
    RouteDefined,
    RouteWithdrawn,
    own_id,
)
from replanner.settings import InstallationSettings, Settings
from replanner.state.fold import State
from replanner.state.subjects import Kind
from replanner.times import format_time

FIRST_CONFIGURED = datetime(1990, 1, 1, tzinfo=UTC)
"""The time of the first configuration. It holds for all that came before, and any event outranks it."""
NETWORK_KINDS: tuple[Kind, ...] = ("rates", "installation", "route")

_ALWAYS_OPEN = (0.0, 24.0)
_DEFAULTS = vars(InstallationSettings(open_hours=_ALWAYS_OPEN))

_Statement = tuple[str, str, Data]
"""An event's type, the name of its subject, and its data."""


def configuration_events(state: State, settings: Settings, now: datetime | None) -> list[Event]:
    """What must be added to `state` for it to know the configuration. With no `now`, no time has passed."""
    statements = [*_rates(state, settings), *_installations(state, settings), *_routes(state, settings)]
    if not statements:
        return []
    time = FIRST_CONFIGURED
    if said := [event.time for kind in NETWORK_KINDS for own in _said(state, kind).values() for event in own]:
        # After now, since under the events clock a voyage may have been reported at this very time.
        time = max([now or time, *said]) + timedelta.resolution
    return [
        Event(time, OWN_SOURCE, own_id("configured", format_time(time), kind, name), kind, data)
        for kind, name, data in statements
    ]


def installation_fields(events: Iterable[Event]) -> dict[str, Any] | None:
    """The settings that one installation's events, by rank, add up to. None if it is not registered."""
    fields: dict[str, Any] | None = None
    for event in events:
        fields = (
            None if event.type == "installation.withdrawn" else (fields or {}) | event.data.stated_settings()
        )
    return fields


def _said(state: State, kind: Kind) -> dict[str, Sequence[Event]]:
    by_name = state.subjects[kind].items()
    return {name: own for name, events in by_name if (own := [event for event in events if event.own])}


def _rates(state: State, settings: Settings) -> Iterator[_Statement]:
    planning, products = settings.planning, settings.products.items()
    backload = {name: hours for name, own in products if (hours := own.backload_hours_per_unit) is not None}
    rates = RatesConfigured.model_construct(
        products={name: (own.port_hours_per_unit, own.offshore_hours_per_unit) for name, own in products},
        port=settings.port_position,
        speed_knots=planning.speed_knots,
        sea_states=planning.sea_states,
        forecast_hold_hours=planning.forecast_hold_hours,
        backload_hours_per_unit=backload or None,
        fuel_per_tonne=settings.prices.fuel_per_tonne or None,
        itineraries=None if planning.itineraries == "fixed" else planning.itineraries,
    )
    if not (said := state.about("rates")) or vars(said[-1].data) != vars(rates):
        yield "rates.configured", "", rates


def _installations(state: State, settings: Settings) -> Iterator[_Statement]:
    """Only the keys that have changed, so that what events have said of the others stands."""
    said = _said(state, "installation")
    for name in sorted(said.keys() | settings.installations.keys()):
        before, own = installation_fields(said.get(name, ())), settings.installations.get(name)
        if own is None:
            if before is not None:
                yield "installation.withdrawn", name, InstallationWithdrawn(installation=name)
            continue
        last = _DEFAULTS | (before or {})
        last["tanks"] = {product: vars(tank) for product, tank in last["tanks"].items()}
        wanted = own.model_dump() | {"open_hours": own.open_hours or _ALWAYS_OPEN}
        changed = {key: value for key, value in wanted.items() if value is not None and value != last[key]}
        if changed or before is None:
            yield "installation.registered", name, InstallationRegistered(installation=name, **changed)


def _routes(state: State, settings: Settings) -> Iterator[_Statement]:
    said = {name: own[-1].data for name, own in _said(state, "route").items()}
    for name in sorted(said.keys() | settings.routes.keys()):
        before, route = said.get(name), settings.routes.get(name)
        last = (before.stops, before.sail_hours) if isinstance(before, RouteDefined) else None
        if route is None and last:
            yield "route.withdrawn", name, RouteWithdrawn(route=name)
        elif route is not None and last != (route.stops, route.sail_hours):
            yield "route.defined", name, RouteDefined(route=name, **vars(route))
