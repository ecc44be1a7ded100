"""Keeps the recorded events that would have come under any plan, and drops those that followed a plan."""

from collections.abc import Iterator

from daemon.replay.recording import RecordedEvent, Recording
from replanner.events import OWN_SOURCE, Event, OrderEnded
from replanner.state import LOADINGS, NETWORK_KINDS, State, is_call_report, subject_of, without_eta

_SAILINGS = (*LOADINGS, "berth.assumed")
_FOLLOW_A_PLAN = ("stock.reported", "vessel.position", "order.returned")


def independent_events(recording: Recording) -> Iterator[RecordedEvent]:
    """Tank levels follow from deliveries, so they are dropped, and the orders that they raised kept."""
    shipped = _orders_shipped(recording)
    on_recorded_voyage: set[str] = set()
    for at, event in recording.events:
        if event.type in _SAILINGS:
            on_recorded_voyage.add(event.data.vessel)
        elif event.type in _FOLLOW_A_PLAN or is_call_report(event) or _is_about_the_recorded_run(event):
            continue
        elif event.type == "order.delivered":
            if event.data.order not in shipped:
                yield RecordedEvent(at, event if event.data.quantity is not None else _as_cancellation(event))
        elif event.type == "vessel.eta":
            if event.data.vessel not in on_recorded_voyage:
                yield RecordedEvent(at, event)
        elif event.type == "vessel.registered" and event.data.vessel in on_recorded_voyage:
            yield RecordedEvent(at, without_eta(event))
        else:
            if event.type == "vessel.unavailable" and not event.data.from_:
                # The ETA that ends an outage is no voyage's.
                on_recorded_voyage.discard(event.data.vessel)
            yield RecordedEvent(at, event)


def starting_state(recording: Recording) -> State:
    """The recorded state with deliveries as cancellations, or later unreported ones would count as missed."""
    state = recording.state.copy()
    delivered = [event for event in state.ended.values() if event.type == "order.delivered"]
    state.drop([*delivered, *(event for events in state.subjects["tank"].values() for event in events)])
    return state.with_events(map(_as_cancellation, delivered))


def _is_about_the_recorded_run(event: Event) -> bool:
    """A replay has a configuration and assumptions of its own."""
    if event.type == "event.retracted":
        return bool(event.data.source == OWN_SOURCE)
    return event.own and subject_of(event)[0] in NETWORK_KINDS


def _orders_shipped(recording: Recording) -> set[str]:
    events = [*recording.state.known.values(), *(event for _, event in recording.events)]
    return {order for event in events if event.type in _SAILINGS for order in event.data.orders or ()}


def _as_cancellation(delivery: Event) -> Event:
    return Event(*delivery.rank, "order.cancelled", OrderEnded(order=delivery.data.order))
