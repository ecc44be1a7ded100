"""The decisions in a plan: each trip's vessel and orders, without times or costs."""

from collections.abc import Mapping
from typing import NamedTuple


class Assignment(NamedTuple):
    """The vessel that takes a trip, and the orders aboard."""

    vessel: str
    orders: tuple[str, ...] = ()


Allocation = Mapping[str, Assignment]
"""Assignments by trip. A trip that is absent does not sail."""


def trips_by_order(allocation: Allocation) -> dict[str, str]:
    return {order: trip for trip, assignment in allocation.items() for order in assignment.orders}
