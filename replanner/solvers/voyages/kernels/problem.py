"""A problem as the kernels read it. It never changes, so all threads share one.

Records refer to one another by index, and a range is `first_x` up to but not including `end_x`. Ports come
first among the *places*, and installations after them. A *load* is a vector, with one entry for each *hold*:
each limit on what a vessel carries.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from replanner.solvers.compiling.paces import PaceChange
from replanner.solvers.compiling.records import Floats, Indexes, Records


class OrderRow:
    """Orders are sorted by place."""

    place: int
    hold: int
    """The one that it chiefly fills."""
    backload: bool
    needs: int
    """As bits, the features that its vessel must have."""
    ports: int
    """As bits, the ports at which it can be loaded."""
    required_trip: int
    first_ramp: int
    end_ramp: int
    first_extra: int
    end_extra: int
    quantity: float
    """In that hold."""
    ready: float
    due: float
    work_hours: float
    size: float
    """For ranking orders: its work and, far less, its share of a hold."""
    late_penalty: float
    overdue_penalty: float
    """For each hour."""
    unplanned_penalty: float
    placing_penalty: float
    """On any trip, beside its ramps and its extra for that trip."""


class RampRow:
    begins: float
    hours: float
    amount: float


class Extra:
    """An amount that one order pays on one trip."""

    trip: int
    amount: float


class PlaceRow:
    first_order: int
    end_order: int
    first_trip: int
    end_trip: int
    """In `trips_calling`: those that may call here, but not anywhere."""
    first_pace: int
    end_pace: int
    call_hours: float
    round_hours: float
    """From the port and back, at the base's usual speed."""


class Leg:
    """One of the two is 0: a route states its hours, or it is a great circle."""

    hours: float
    miles: float


class OwnLeg:
    """A route's leg from some place, where it differs from the one in `legs`."""

    to: int
    hours: float
    miles: float


class TripRow:
    """Trips are sorted by opening, which is the order in which a vessel sails them."""

    fixed: bool
    free: bool
    """It is one of the two, or else makes any of its stops in any order."""
    required_vessel: int
    port: int
    end_port: int
    first_stop: int
    end_stop: int
    own_legs: int
    stop_ranks: int
    published_stops: int
    """Its row in each of these three tables, or NONE."""
    opens: float
    first_start: float
    last_start: float
    berth_hours: float
    leg_price: float
    """For each leg that was not published."""
    route_hours: float
    """Past all its stops, at the base's usual speed."""
    likely_hours: float
    """How long it may take when it is full. It only guides the first choice of vessels."""


class VesselRow:
    """A *stretch* is a leg's time over its time at the usual speed, and so the inverse of the speed."""

    max_trips: int
    features: int
    first_outage: int
    end_outage: int
    eta: float
    hired_until: float
    hours_per_mile: float
    least_stretch: float
    best_stretch: float
    """The cheapest, for a voyage that has time."""
    most_stretch: float
    sailing_cost: float
    working_cost: float
    waiting_cost: float
    hire_cost: float
    """These four are for an hour."""


class Period:
    begins: float
    ends: float


class Base:
    has_queues: bool
    delivers_on_leaving: bool
    first_pace: int
    end_pace: int
    """Of sailing."""
    turnaround_hours: float
    clash_penalty: float
    least_hourly_cost: float
    """Of sailing, with the cheapest vessel."""
    hour_worth: float
    """What an hour of cargo work typically gains."""


class ProblemTables(NamedTuple):
    base: Records[Base]
    orders: Records[OrderRow]
    open_orders: Indexes
    """Those that a move may start from: all, unless the problem is divided among the threads."""
    loads: Floats
    """By order and hold."""
    ramps: Records[RampRow]
    extras: Records[Extra]
    places: Records[PlaceRow]
    neighbours: Indexes
    """By place: itself and the nearest installations, nearest first."""
    legs: Records[Leg]
    """By the places from and to."""
    own_legs: Records[OwnLeg]
    paces: Records[PaceChange]
    trips: Records[TripRow]
    stops: Indexes
    may_call: NDArray[np.bool_]
    """By trip and place."""
    trips_calling: Indexes
    free_trips: Indexes
    stop_ranks: Indexes
    """By row and place: its position among the stops that must keep their order, or NONE."""
    published_stops: Indexes
    """By row and place: the place that was published as the next, or NONE."""
    vessels: Records[VesselRow]
    capacity: Floats
    """By vessel and hold."""
    outages: Records[Period]
    vessel_penalty: Floats
    """By trip and vessel."""
    port_hours: Floats
    """By hold, for loading a unit."""
