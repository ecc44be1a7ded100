"""Inserts the orders that came during a solve into its plan, where there is room."""

from collections.abc import Iterable
from dataclasses import replace

from replanner.model import TOLERANCE, Allocation, Draft, Order, Problem
from replanner.rolling.sailing_options import likeliest_trips


def insert_new_orders(problem: Problem, allocation: Allocation, orders: Iterable[Order]) -> Allocation:
    """Each goes on the sailing trip where it gains most. Nothing comes off: that is for the next solve."""
    draft = Draft(replace(problem, required=allocation))
    for order in orders:
        if order.id not in draft.trip_of:
            trips = [trip.id for trip in problem.trips_for(order) if trip.id in draft.voyages]
            gains = {
                trip: draft.gain_from(order, trip) or 0.0 for trip in likeliest_trips(draft, order, trips)
            }
            if gains and gains[best := max(gains, key=gains.__getitem__)] > TOLERANCE:
                draft.try_load(order, best)
    return draft.allocation()
