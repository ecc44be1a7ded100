"""Loads and delays that no plan exceeds. The smaller they are, the tighter the models."""

import numpy as np

from replanner.models.highs import Floats
from replanner.models.placings import Placings
from replanner.problem import TOLERANCE


def most_outbound(placings: Placings) -> Floats:
    """By hold: no more than is ordered, than fits the largest vessel, or than loads within the window."""
    holds = len(placings.trip_of_hold)
    ordered = np.bincount(placings.hold, placings.outbound, holds)
    port_hours = placings.port_hours.sum(axis=1)
    window = placings.berth_hours[placings.trip_of_hold]
    share = np.divide(window, port_hours, out=np.ones(holds), where=port_hours > window)
    most: Floats = np.minimum(ordered * share, placings.largest_capacity)
    return most


def longest_delays(placings: Placings) -> Floats:
    """By call: the longest loading, then the handling of all that can be aboard for the stops before it."""
    trips, calls = len(placings.trips), placings.calls_per_trip
    shape, outbound = (len(placings.trip_of_hold), calls), most_outbound(placings)
    ordered, backload, slowest_rate = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    next_call = placings.hold, placings.stop + 1
    np.add.at(ordered, next_call, placings.offshore_hours * ~placings.backload)
    np.add.at(backload, next_call, placings.offshore_hours * placings.backload)
    np.maximum.at(slowest_rate, next_call, placings.offshore_hours / placings.quantity.clip(TOLERANCE))
    full_hold = np.maximum.accumulate(slowest_rate, axis=1) * outbound[:, None]
    handling = np.minimum(ordered.cumsum(axis=1), full_hold) + backload.cumsum(axis=1)
    rates = [product.port_hours_per_unit for product in placings.problem.products.values()]
    loading = (outbound.reshape(trips, -1) * rates).max(axis=1)
    delays: Floats = loading[:, None] + handling.reshape(trips, -1, calls).sum(axis=1)
    return delays.ravel()
