"""Which voyage has each order, and which orders are to be planned again."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from replanner.events import OrderPlaced
from replanner.state.fold import State
from replanner.state.orders import delivery_time
from replanner.state.voyages.sailing import Sailing


def each_order_once(sailings: list[Sailing], state: State) -> Iterator[Sailing]:
    """Leaves each order on one sailing at most: a reported manifest beats an assumed one, and else the later.

    An order that was cancelled before loading began is aboard only if a report lists it.
    """
    owner: dict[str, Sailing] = {}
    ended_elsewhere: dict[str, Sailing] = {}
    for sailing in sorted(sailings, key=lambda sailing: sailing.listed):
        for item in sailing.cargo:
            if not sailing.listed and _cancelled_by(sailing, item.order, state):
                continue
            if not _is_off(item, sailing, state):
                owner[item.order] = sailing
            elif item.order in state.ended:
                ended_elsewhere[item.order] = sailing
    owner = ended_elsewhere | owner
    for sailing in sailings:
        cargo = tuple(item for item in sailing.cargo if owner.get(item.order) is sailing)
        yield sailing if len(cargo) == len(sailing.cargo) else replace(sailing, cargo=cargo)


def _cancelled_by(sailing: Sailing, order: str, state: State) -> bool:
    return state.is_order_cancelled(order) and state.ended[order].rank < sailing.since


def _is_off(item: OrderPlaced, sailing: Sailing, state: State) -> bool:
    """Whether the order was loaded, and then left open by this voyage."""
    if reopened := state.reopened.get(item.order):
        is_delivery = reopened.type == "order.delivered"
        if (delivery_time(reopened) if is_delivery else reopened.time) >= sailing.since[0]:
            # The rest of an order cannot be planned while nobody knows when it will be back.
            return not (
                is_delivery
                and item.order in state.delivered_parts
                and sailing.course.breakdown
                and sailing.is_under_way
            )
    if (
        item.order in state.ended
        and not state.is_order_cancelled(item.order)
        and item.order not in state.reopened
    ):
        return False
    if state.placed[item.order].time > sailing.since[0] and _is_placed_again(item.order, sailing, state):
        return True
    return sailing.is_stranded(item) and not sailing.is_under_way


def _is_placed_again(order: str, sailing: Sailing, state: State) -> bool:
    """Whether it has been given a new deadline since the voyage ended, or since it was stranded.

    Any other amendment is a correction, and must not ship the cargo a second time.
    """
    placings = [event for event in state.about("order", order) if event.type == "order.placed"]
    hour, breakdown = sailing.network.axis.hour, sailing.course.breakdown
    for before, event in pairwise(placings):
        if event.data.due != before.data.due and event.data.due > event.time:
            is_replaced = breakdown and event.time >= breakdown.time and sailing.is_stranded(before.data)
            if is_replaced or hour(event.time) >= max(sailing.ends, sailing.begins):
                return True
    return False
