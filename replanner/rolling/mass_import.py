"""Recognises a mass import, such as a whole backlog arriving in batches.

A plan made from the first batches is poor for the whole. So during a mass import changing the plan costs
nothing, and only what was frozen before it began stays frozen.
"""

from datetime import datetime, timedelta
from typing import NamedTuple

from replanner.model import Allocation
from replanner.rolling.published import MassImport, ProblemNames, Published

_LONGEST_PAUSE = timedelta(minutes=5)
_LEAST_BATCH_ORDERS = 10
_LEAST_BATCH_VESSELS_OR_TRIPS = 2
_LEAST_IMPORT_ORDERS = 100
_LEAST_SHARE_OF_BACKLOG = 0.05
"""Fewer new orders than this share can be fitted into the current plan with little loss."""


class ChangePolicy(NamedTuple):
    """How a round treats the plan that is already published."""

    to_freeze: Allocation
    """The plan whose trips inside the freeze window are kept."""
    change_has_price: bool
    mass_import: MassImport | None


def change_policy(published: Published, known: ProblemNames, now: datetime) -> ChangePolicy:
    current, before, ongoing = published.allocation, published.known, published.mass_import
    if ongoing and now - ongoing.last_batch > _LONGEST_PAUSE:
        ongoing = None
    new_orders = len(known.orders - before.orders)
    batch = new_orders if new_orders >= _LEAST_BATCH_ORDERS else 0
    is_mostly_new = batch > len(known.orders) / 2
    if not current or (is_mostly_new and ongoing is None):
        return ChangePolicy(current, False, MassImport(now, current))
    if ongoing is None:
        return ChangePolicy(current, True, None)
    ongoing = ongoing._replace(orders_since=ongoing.orders_since + batch)
    has_grown = (
        ongoing.orders_since >= _LEAST_SHARE_OF_BACKLOG * len(known.orders)
        or len(known.vessels - before.vessels) + len(known.trips - before.trips)
        >= _LEAST_BATCH_VESSELS_OR_TRIPS
    )
    if has_grown and len(known.orders) >= _LEAST_IMPORT_ORDERS:
        return ChangePolicy(ongoing.plan_before, False, MassImport(now, ongoing.plan_before))
    return ChangePolicy(current, not is_mostly_new, ongoing)
