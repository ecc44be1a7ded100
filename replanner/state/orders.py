"""What an order's own events add up to."""

from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from replanner.events import TABLE_SOURCE, Event, OrderPlaced
from replanner.model import TOLERANCE


class OrderRecord(NamedTuple):
    placed: Event | None
    first_placed: Event | None
    ending: Event | None
    """Its cancellation or last delivery, unless it has been placed again since."""
    delivered: float
    """The sum of its partial deliveries."""
    reopened: Event | None
    """The last event that took it off any voyage: a return, a part delivered, or an end since undone."""


def order_record(events: Iterable[Event]) -> OrderRecord:
    """`events` are by rank."""
    placed = first = ending = reopened = last_part = None
    delivered = 0.0
    for event in events:
        if ending and (event.type == "order.placed" or _undoes_delivery(event, ending)):
            ending, reopened, last_part, delivered = None, ending, None, 0.0
        if event.type == "order.placed":
            placed, first = event, first or event
        elif event.type == "order.returned":
            reopened = event
        elif event.type == "order.cancelled" or event.data.quantity is None:
            ending = event
        else:
            reopened = last_part = event
            delivered += event.data.quantity
        if last_part and placed and not ending and delivered >= placed.data.quantity - TOLERANCE:
            ending = last_part
    return OrderRecord(placed, first, ending, delivered, reopened)


def delivery_time(delivery: Event) -> datetime:
    time: datetime = delivery.data.at or delivery.time
    return time


def is_partial(event: Event) -> bool:
    return event.type == "order.delivered" and event.data.quantity is not None


def is_timed(delivery: Event) -> bool:
    """Whether it says just when the cargo came. A tick in a table says only that it has come by now."""
    data = delivery.data
    return data.between is None and (data.at is not None or delivery.source != TABLE_SOURCE)


def replaces_delivery(later: Event | None, delivery: Event) -> bool:
    """Of two reports that the whole order is delivered, the later stands."""
    return (
        later is not None
        and later.type == "order.delivered"
        and not (is_partial(later) or is_partial(delivery))
    )


def _undoes_delivery(event: Event, ending: Event) -> bool:
    return event.type == "order.returned" and ending.type == "order.delivered"


def less(order: OrderPlaced, delivered: float) -> OrderPlaced:
    return order.model_copy(update={"quantity": max(0.0, round(order.quantity - delivered, 9))})
