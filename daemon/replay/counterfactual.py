"""Keeps the recorded events that would have come under any plan, and drops those that followed a plan."""

from collections.abc import Iterator

from daemon.replay.recording import RecordedEvent, Recording
from replanner.events import Event, EventOf, OrderEnded
from replanner.state import State, without_eta

_SAILINGS = ("berth.loading", "berth.departed", "berth.assumed")


def independent_events(recording: Recording) -> Iterator[RecordedEvent]:
    """Tank levels follow from deliveries, so they are dropped, and the orders that they raised kept."""
    shipped = _orders_shipped(recording)
    on_recorded_voyage: set[str] = set()
    for at, event in recording.events:
        if event.type in _SAILINGS:
            on_recorded_voyage.add(event.data.vessel)
        elif event.type == "order.delivered":
            if event.data.order not in shipped:
                yield RecordedEvent(at, _as_cancellation(event))
        elif event.type == "vessel.eta":
            if event.data.vessel not in on_recorded_voyage:
                yield RecordedEvent(at, event)
        elif event.type == "vessel.registered" and event.data.vessel in on_recorded_voyage:
            yield RecordedEvent(at, without_eta(event))
        elif event.type != "stock.reported":
            if event.type == "vessel.unavailable":
                # The ETA that ends an outage is no voyage's.
                on_recorded_voyage.discard(event.data.vessel)
            yield RecordedEvent(at, event)


def starting_state(recording: Recording) -> State:
    """The recorded state with deliveries as cancellations, or later unreported ones would count as missed."""
    state = recording.state.copy()
    state.stocks.clear()
    state.ended.update({name: _as_cancellation(ending) for name, ending in state.ended.items()})
    return state


def _orders_shipped(recording: Recording) -> set[str]:
    earlier = [*recording.state.manifests.values(), *recording.state.assumed.values()]
    later = [event for _, event in recording.events if event.type in _SAILINGS]
    return {order for sailing in (*earlier, *later) for order in sailing.data.orders or ()}


def _as_cancellation(ending: EventOf[OrderEnded]) -> Event:
    return Event(*ending.rank, "order.cancelled", ending.data)
