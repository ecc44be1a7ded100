"""What would have been reported under any plan. The rest of a history followed from its own plans."""

from collections.abc import Iterator

from daemon.replay.recording import Heard, Recording
from replanner.rolling.events import Event, EventOf, OrderEnded
from replanner.rolling.state import State, without_eta

_SAILINGS = ("berth.loading", "berth.departed", "berth.assumed")


def independent_events(recording: Recording) -> Iterator[Heard]:
    """Tank levels follow from deliveries, so the orders that they raised stand in for them."""
    shipped = _orders_shipped(recording)
    on_recorded_voyage: set[str] = set()
    for at, event in recording.events:
        if event.type in _SAILINGS:
            on_recorded_voyage.add(event.data.vessel)
        elif event.type == "order.delivered":
            if event.data.order not in shipped:
                yield Heard(at, _withdrawn(event))
        elif event.type == "vessel.eta":
            if event.data.vessel not in on_recorded_voyage:
                yield Heard(at, event)
        elif event.type == "vessel.registered" and event.data.vessel in on_recorded_voyage:
            yield Heard(at, without_eta(event))
        elif event.type != "stock.reported":
            if event.type == "vessel.unavailable":
                # The ETA that ends an outage is no voyage's.
                on_recorded_voyage.discard(event.data.vessel)
            yield Heard(at, event)


def starting_state(recording: Recording) -> State:
    """Earlier deliveries become cancellations: where any is reported, a silent one counts as missed."""
    state = recording.state.copy()
    state.stocks.clear()
    state.ended.update({name: _withdrawn(ending) for name, ending in state.ended.items()})
    return state


def _orders_shipped(recording: Recording) -> set[str]:
    earlier = [*recording.state.manifests.values(), *recording.state.assumed.values()]
    later = [event for _, event in recording.events if event.type in _SAILINGS]
    return {order for sailing in (*earlier, *later) for order in sailing.data.orders or ()}


def _withdrawn(ending: EventOf[OrderEnded]) -> Event:
    return Event(*ending.rank, "order.cancelled", ending.data)
