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
    name = item.order
    if reopened := state.reopened.get(name):
        is_delivery = reopened.type == "order.delivered"
        if (delivery_time(reopened) if is_delivery else reopened.time) >= sailing.since[0]:
            # The rest of an order cannot be planned while nobody knows when it will be back.
            is_rest = is_delivery and name in state.delivered_parts
            return not (is_rest and sailing.is_under_way and sailing.course.breakdown)
    elif name in state.ended:
        return False
    if state.placed[name].time > sailing.since[0] and _is_placed_again(item, sailing, state):
        return True
    return not sailing.is_under_way and sailing.is_stranded(item)


def _is_placed_again(item: OrderPlaced, sailing: Sailing, state: State) -> bool:
    """Whether it has been placed since it was stranded, or with a new deadline since the voyage ended.

    Any other amendment is a correction, and must not ship the cargo a second time.
    """
    breakdown = sailing.course.breakdown
    if breakdown and sailing.is_stranded(item):
        return state.placed[item.order].time >= breakdown.time
    placings = [event for event in state.about("order", item.order) if event.type == "order.placed"]
    ends = max(sailing.ends, sailing.begins)
    return any(
        event.time < event.data.due != before.data.due and sailing.network.axis.hour(event.time) >= ends
        for before, event in pairwise(placings)
    )
