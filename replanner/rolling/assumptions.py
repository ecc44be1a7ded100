"""When a window opens with no report, the assignment already sent is taken to sail."""

from collections.abc import Iterator
from datetime import datetime

from replanner.rolling.events import OWN_SOURCE, BerthAssumed, Event, own_id
from replanner.rolling.published import Published
from replanner.rolling.state import State


def assumed_sailings(state: State, published: Published, now: datetime) -> Iterator[Event]:
    """A loading that is reported with no list of orders takes its cargo from here too."""
    for trip, (vessel, orders) in published.allocation.items():
        scheduled, report = state.scheduled.get(trip), state.reports.get(trip)
        reported = report is not None and not state.waits(report)
        if scheduled is None or (reported and trip in state.manifests):
            continue
        if reported or (scheduled.data.opens < now and not state.is_cancelled(trip)):
            name = own_id(f"assumed-{published.version:010}", trip)
            if trip not in state.assumed or state.assumed[trip].id != name:
                cargo = tuple(order for order in orders if not state.is_called_off(order))
                data = BerthAssumed(trip=trip, vessel=vessel, orders=cargo, opens=scheduled.data.opens)
                yield Event(now, OWN_SOURCE, name, "berth.assumed", data)
