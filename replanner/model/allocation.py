"""The decisions in a plan: each trip's vessel, orders and itinerary, without times or costs."""

from collections.abc import Mapping
from typing import NamedTuple


class Itinerary(NamedTuple):
    """How a trip is sailed. It holds no hour of the problem's axis, so it stays valid as time passes."""

    stops: tuple[str, ...]
    knots: tuple[float, ...] = ()
    """For the leg to each stop, and last the leg home. Empty for the vessel's usual speed throughout."""
    queue_hours: tuple[float, ...] = ()
    """At each stop, how long the vessel waits for another to finish. Empty if it never does."""
    wait_hours: float = 0.0
    """How long after the window opens loading starts."""


class Assignment(NamedTuple):
    """The vessel that takes a trip, and the orders aboard."""

    vessel: str
    orders: tuple[str, ...] = ()
    itinerary: Itinerary | None = None
    """None leaves it to `Voyage`: from the window's opening, at the usual speed."""


Allocation = Mapping[str, Assignment]
"""Assignments by trip. A trip that is absent does not sail."""


def trips_by_order(allocation: Allocation) -> dict[str, str]:
    return {order: trip for trip, assignment in allocation.items() for order in assignment.orders}
