"""Tells a bulk load from the usual trickle: a plan made from part of one deserves no loyalty."""

from datetime import datetime, timedelta
from typing import NamedTuple

from replanner.allocation import Allocation
from replanner.rolling.published import BulkLoad, Published, Seen

_LONGEST_PAUSE = timedelta(minutes=5)
_BATCH_ORDERS = 10
_BATCH_VESSELS_OR_TRIPS = 2
_LOAD_ORDERS = 100
_TELLING_SHARE = 0.05
"""Of the backlog. Fewer new orders than this can be fitted into a plan with little loss."""


class Loyalty(NamedTuple):
    to_freeze: Allocation
    """The plan whose trips inside the freeze window are kept."""
    change_has_price: bool
    load: BulkLoad | None


def loyalty(published: Published, seen: Seen, now: datetime) -> Loyalty:
    current, before = published.allocation, published.seen
    new_orders = len(seen.orders - before.orders)
    batch = new_orders if new_orders >= _BATCH_ORDERS else 0
    replaced = batch > len(seen.orders) / 2
    load = published.load if published.load and now - published.load.last_batch <= _LONGEST_PAUSE else None
    if not current or (replaced and load is None):
        return Loyalty(current, False, BulkLoad(now, current))
    if load is None:
        return Loyalty(current, True, None)
    load = load._replace(orders_since=load.orders_since + batch)
    new_means = len(seen.vessels - before.vessels) + len(seen.trips - before.trips)
    telling = load.orders_since >= _TELLING_SHARE * len(seen.orders) or new_means >= _BATCH_VESSELS_OR_TRIPS
    if telling and len(seen.orders) >= _LOAD_ORDERS:
        return Loyalty(load.standing, False, BulkLoad(now, load.standing))
    return Loyalty(current, not replaced, load)
