"""The events that the planner raises itself: assumed sailings, and orders for tanks that run low."""

from collections.abc import Iterator
from datetime import datetime

from replanner.events import OWN_SOURCE, BerthAssumed, Event, own_id
from replanner.rolling.published import Published
from replanner.settings import Settings
from replanner.state import State, Tanks


def own_events(state: State, settings: Settings, published: Published, now: datetime) -> list[Event]:
    """Those due by `now` that `state` lacks."""
    events = list(_assumed_sailings(state, published, now))
    if state.stocks:
        events += Tanks(state.with_events(events) if events else state, settings, now).orders()
    return events


def with_own_events(state: State, settings: Settings, published: Published, now: datetime) -> State:
    """A copy of the state as a round at `now` would find it."""
    return state.with_events(own_events(state, settings, published, now))


def _assumed_sailings(state: State, published: Published, now: datetime) -> Iterator[Event]:
    """When a window opens with no report, the assignment already sent is taken to sail.

    A loading that is reported with no list of orders takes its cargo from that assignment too.
    """
    for trip, (vessel, orders) in published.allocation.items():
        scheduled, report = state.scheduled.get(trip), state.reports.get(trip)
        reported = report is not None and not state.waits(report)
        if scheduled is None or (reported and trip in state.manifests):
            continue
        if reported or (scheduled.data.opens < now and not state.is_trip_cancelled(trip)):
            name = own_id(f"assumed-{published.version:010}", trip)
            if trip not in state.assumed or state.assumed[trip].id != name:
                cargo = tuple(order for order in orders if not state.is_order_cancelled(order))
                data = BerthAssumed(trip=trip, vessel=vessel, orders=cargo, opens=scheduled.data.opens)
                yield Event(now, OWN_SOURCE, name, "berth.assumed", data)
