"""Measures what a plan still has to gain, which gives the search's temperatures their scale."""

import math
from typing import NamedTuple

import numpy as np

from replanner.model import TOLERANCE
from replanner.solvers.compiling.records import NONE, Floats
from replanner.solvers.voyages.kernels.problem import ProblemTables
from replanner.solvers.voyages.kernels.state import Solution

_CONTENDED_SHARE = 0.2


class Stakes(NamedTuple):
    call: float
    """The cost of sailing, for each call."""
    order: float
    """The median penalty of the orders that are left out or late, and that some trip could serve better."""
    contention: float
    """From 0, when there is no such order, to 1 when they are `_CONTENDED_SHARE` of all or more."""
    orders: int
    orders_per_call: float
    trips: int
    """That sail."""
    fixed_share: float
    """Of the trips, those whose stops are fixed."""


def stakes_of(tables: ProblemTables, plan: Solution) -> Stakes:
    trips, missed = np.asarray(plan.trips), _missed_penalties(tables, plan)
    sailing = trips[trips["vessel"] != NONE]
    calls = max(1, int(sailing["calls"].sum()))
    return Stakes(
        call=max(_sailing_cost(tables, plan) / calls, 0.1 * np.asarray(tables.base)["least_hourly_cost"][0]),
        order=float(np.median(missed)) if len(missed) else 0.0,
        contention=min(1.0, len(missed) / len(tables.orders) / _CONTENDED_SHARE),
        orders=len(tables.orders),
        orders_per_call=int(sailing["orders"].sum()) / calls,
        trips=len(sailing),
        fixed_share=float(np.asarray(tables.trips)["fixed"].mean()),
    )


def _sailing_cost(tables: ProblemTables, plan: Solution) -> float:
    """Of all the legs, at the cheapest speeds."""
    trips, calls = np.asarray(plan.trips), np.asarray(plan.calls)
    is_leg = (np.arange(calls.shape[1]) <= trips["calls"][:, np.newaxis]) & (trips["vessel"] != NONE)[
        :, np.newaxis
    ]
    vessels = np.asarray(tables.vessels)[trips["vessel"]]
    per_hour = (
        vessels["sailing_cost"] / vessels["best_stretch"] ** 2
        + vessels["hire_cost"] * vessels["best_stretch"]
    )
    return float((np.where(is_leg, calls["leg_hours"], 0.0).sum(axis=1) * per_hour).sum())


def _missed_penalties(tables: ProblemTables, plan: Solution) -> Floats:
    orders, places, windows = map(np.asarray, (tables.orders, tables.places, tables.trips))
    trips, calls, placed = np.asarray(plan.trips), np.asarray(plan.calls), np.asarray(plan.placings)["trip"]
    trip, position = np.nonzero(np.arange(calls.shape[1]) < trips["calls"][:, np.newaxis])
    made, delivered = calls[trip, position], np.zeros((len(trips), len(places)))
    delivered[trip, made["place"]] = made[
        "leaves" if np.asarray(tables.base)["delivers_on_leaving"][0] else "arrives"
    ]
    first_start = np.where(tables.may_call, windows["first_start"][:, np.newaxis], math.inf).min(axis=0)
    soonest = (first_start + 0.4 * places["round_hours"])[orders["place"]]
    is_late = (delivered[placed, orders["place"]] > orders["due"] + TOLERANCE) & (soonest < orders["due"])
    unplanned, late = orders["unplanned_penalty"] * (soonest < math.inf), orders["late_penalty"] * is_late
    penalties: Floats = np.where(placed == NONE, unplanned, late)
    return penalties[penalties > 0]
