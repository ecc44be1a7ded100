"""The trips that are reported or assumed to have begun, each with what it loaded."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from replanner.events import Event, OrderPlaced
from replanner.model import Route
from replanner.state.fold import LOADINGS, State
from replanner.state.network.network import Network
from replanner.state.orders import delivery_time, less, order_record
from replanner.state.timetable.window import Window
from replanner.state.voyages.sailing import Sailing

_SORTS_LAST = "\U0010ffff"


def candidate(
    state: State,
    window: Window,
    events: Iterable[Event],
    network_at: Callable[[datetime], Network],
    now: datetime,
) -> Sailing | None:
    """`events` are those about the trip. An assumption of a window that has yet to open is void."""
    reports = [event for event in events if event.type in LOADINGS and event.data.vessel in state.registered]
    assumptions = [event for event in events if event.type == "berth.assumed"]
    assumed = next((event for event in reversed(assumptions) if event.data.opens == window.opens), None)
    if reports:
        report, assumed = reports[-1], assumed or next(reversed(assumptions), None)
        manifest = next((each for each in reversed(reports) if each.data.orders is not None), None)
        network = network_at(min(reports[0].time, assumed.data.opens) if assumed else reports[0].time)
        route = network.version.route(window.route) or _recorded(assumed, window) or _unknown(network)
        orders = source.data.orders if (source := manifest or assumed) else ()
        loaded, cargo = _cargo(state, orders, report.time)
        trip, begins = window.as_trip(network.axis), network.axis.hour(report.time)
        departed = report.type == "berth.departed"
        sailing = Sailing(
            network, trip, route, report.data.vessel, loaded, cargo, report.rank, begins, departed
        )
        return replace(sailing, listed=True) if manifest else sailing
    if assumed is None or window.is_off or window.opens >= now:
        return None
    network = network_at(window.opens)
    route = _recorded(assumed, window) or network.version.route(window.route) or _unknown(network)
    loaded, cargo = _cargo(state, assumed.data.orders, window.opens, route.stops)
    trip, since = window.as_trip(network.axis), (window.opens, _SORTS_LAST, "")
    return Sailing(network, trip, route, assumed.data.vessel, loaded, cargo, since, trip.opens, assumed=True)


def with_order_events(candidates: list[Sailing], state: State) -> Iterator[Sailing]:
    """Gives each sailing, in order, the events that may be its deliveries.

    Those of an order that was loaded again go to the last sailing that can have made them.
    """
    orders, later = state.subjects["order"], dict[str, Sailing]()
    for sailing in reversed(candidates):
        events: dict[str, Sequence[Event]] = {}
        for item in sailing.loaded:
            if (name := item.order) in state.ended or name in state.reopened:
                events[name] = (
                    orders[name] if name not in later else _until_delivered_by(later[name], item, state)
                )
            later[name] = sailing
        yield replace(sailing, order_events=events) if events else sailing


def _until_delivered_by(sailing: Sailing, item: OrderPlaced, state: State) -> list[Event]:
    def is_its_delivery(event: Event) -> bool:
        hour = sailing.network.axis.hour
        return event.type == "order.delivered" and sailing.could_be_at(
            item.installation, hour(delivery_time(event))
        )

    return [event for event in state.about("order", item.order) if not is_its_delivery(event)]


def _recorded(assumed: Event | None, window: Window) -> Route | None:
    if assumed is None or assumed.data.route != window.route:
        return None
    return Route(assumed.data.stops, assumed.data.sail_hours)


def _unknown(network: Network) -> Route:
    """The vessel has sailed all the same, so it is taken to be away as long as on the longest route."""
    return Route(
        (), (max((sum(route.sail_hours) for route in network.version.routes.values()), default=0.0),)
    )


def _cargo(
    state: State, orders: Iterable[str], time: datetime, stops: tuple[str, ...] = ()
) -> tuple[tuple[OrderPlaced, ...], tuple[OrderPlaced, ...]]:
    """The orders as they were at `time`, and as they are now. With `stops`, only those that were for them."""
    loaded, cargo = [], []
    for name in dict.fromkeys(orders):
        if (placed := state.placed.get(name)) is None:
            continue
        then = now = placed.data
        if placed.time > time or name in state.reopened:
            record = order_record(event for event in state.about("order", name) if event.time <= time)
            then = (record.placed or state.first_placed[name]).data
            if record.delivered:
                then, now = (less(order, record.delivered) for order in (then, now))
        if not stops or then.installation in stops:
            loaded.append(then)
            cargo.append(now)
    return tuple(loaded), tuple(cargo)
