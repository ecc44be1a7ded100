"""The trips that are reported or assumed to have begun, each with what it loaded."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from replanner.events import BerthAssumed, Event, OrderPlaced
from replanner.state.fold import LOADINGS, State
from replanner.state.network.network import Network
from replanner.state.orders import delivery_time, less, order_record
from replanner.state.timetable.timetable import Timetable
from replanner.state.timetable.window import Window
from replanner.state.voyages.records import Recorder, registration_at
from replanner.state.voyages.sailing import Sailing

_SORTS_LAST = "\U0010ffff"

_NetworkAt = Callable[[datetime], Network]


def candidate(
    state: State, window: Window, timetable: Timetable, network_at: _NetworkAt, now: datetime
) -> Sailing | None:
    """An assumption of a loading that has yet to start is void."""
    events = timetable.events_about(window.id)
    reports = [event for event in events if event.type in LOADINGS and event.data.vessel in state.registered]
    assumptions = [event for event in events if event.type == "berth.assumed"]
    assumed = next((event for event in reversed(assumptions) if event.data.opens == window.opens), None)
    if reports:
        assumed = assumed or next(reversed(assumptions), None)
        return _reported(state, window, reports, assumed and assumed.data, timetable, network_at)
    if assumed is None or window.is_off or (starts := window.nearest_start(assumed.data.start)) >= now:
        return None
    if assumed.data.starts and assumed.time <= assumed.data.starts:
        # It was raised only to give its itinerary to a report, which has been retracted.
        return None
    network, vessel = network_at(starts), assumed.data.vessel
    trip, registration = window.as_trip(network.axis), registration_at(state, vessel, starts)
    record = Recorder(network, trip, vessel, registration).as_assumed(assumed.data)
    loaded, cargo = _cargo(state, assumed.data.orders, starts, record.route.stops)
    since, begins = (starts, _SORTS_LAST, ""), network.axis.hour(starts)
    return Sailing(network, trip, record, vessel, registration, loaded, cargo, since, begins, assumed=True)


def _reported(
    state: State,
    window: Window,
    reports: Sequence[Event],
    assumed: BerthAssumed | None,
    timetable: Timetable,
    network_at: _NetworkAt,
) -> Sailing:
    report, vessel = reports[-1], reports[-1].data.vessel
    manifest = next((each.data for each in reversed(reports) if each.data.orders is not None), None)
    stops = next((each.data.stops for each in reversed(reports) if each.data.stops), None)
    began = min(reports[0].time, assumed.start) if assumed else reports[0].time
    network, registration = network_at(began), registration_at(state, vessel, began)
    loaded, cargo = _cargo(state, source.orders if (source := manifest or assumed) else (), report.time)
    trip, pinned = window.as_trip(network.axis), timetable.pinned_stops(window.id, began)
    record = Recorder(network, trip, vessel, registration).as_reported(stops, assumed, loaded, pinned)
    begins, departed = network.axis.hour(report.time), report.type == "berth.departed"
    sailing = Sailing(
        network, trip, record, vessel, registration, loaded, cargo, report.rank, begins, departed
    )
    return replace(sailing, listed=True) if manifest else sailing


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
