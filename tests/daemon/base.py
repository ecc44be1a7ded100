"""A small supply base, and its events."""

import json
from datetime import UTC, datetime, timedelta
from itertools import count

START = datetime(2027, 1, 4, tzinfo=UTC)
_ids = count(1)


def tables(**sections):
    base = {
        "products": {
            "deck": {"port_hours_per_unit": 0.2, "offshore_hours_per_unit": 0.3},
            "diesel": {"port_hours_per_unit": 0.01, "offshore_hours_per_unit": 0.02},
        },
        "routes": {"north": {"stops": ["P-51", "P-53"], "sail_hours": [7.5, 1.2, 7.9]}},
        "planning": {"clock": "events", "method": "fifo", "time_limit_seconds": 0.2, "overrun_seconds": 120},
        "twin": {"replications": 5},
        "http": {"port": 0},
    }
    return base | {name: base.get(name, {}) | section for name, section in sections.items()}


def at(hour):
    return (START + timedelta(hours=hour)).isoformat().replace("+00:00", "Z")


def event(kind, hour=0, **data):
    return {"id": f"e-{next(_ids):06}", "type": kind, "time": at(hour), "data": data}


def order(name, quantity=4, hour=0, **changes):
    data = {"order": name, "installation": "P-51", "product": "deck", "quantity": quantity, "due": at(90)}
    return event("order.placed", hour, **data | changes)


def vessel(name, deck=40):
    return event("vessel.registered", vessel=name, capacity={"deck": deck, "diesel": 900}, eta=at(0))


def window(trip, opens):
    return event("berth.scheduled", trip=trip, route="north", opens=at(opens), hours=14)


def opening():
    """One vessel, one window at hour 10, and two orders that fit."""
    return [vessel("V1"), window("T1", 10), order("A"), order("B")]


def lines(events):
    return [each if isinstance(each, bytes) else json.dumps(each).encode() for each in events]


def manifests(plan):
    return {trip["trip"]: (trip["vessel"], set(trip["orders"])) for trip in plan["trips"] if trip["vessel"]}


def reasons(plan):
    return {entry["order"]: entry["reason"] for entry in plan["unplanned"]}
