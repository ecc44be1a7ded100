"""The records on which cargo is planned. Each thread has its own copy.

Records refer to one another by index, and a range is `first_x` up to but not including `end_x`. A record's
constant fields come first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from replanner.solvers.compiling.paces import PaceChange
from replanner.solvers.compiling.records import Indexes, Records


class OfferTerms(NamedTuple):
    """The constant part of an offer, which is one way to place an order: on one particular trip."""

    order: int
    trip: int
    load: int
    call: int
    outbound: float
    backload: float
    work_hours: float
    gain: float
    """What the objective saves if the order is on this trip, and on time, rather than on none."""
    late_penalty: float
    due: float
    gain_per_hour: float
    """Its likely gain for each hour that it adds to the trip."""


class Offer(OfferTerms):
    """An offer. Those of one `ProductLoad` are ranked, with the most gain per unit first."""

    next_offer: int
    """The same order's next offer, in a ring."""
    slot: int
    """Its place in `CargoState.aboard` while it is there."""


class ProductLoad:
    """One product on one trip. Required orders come first, among its offers and aboard."""

    trip: int
    first_offer: int
    first_free_offer: int
    end_offer: int
    port_hours_per_unit: float
    most_outbound: float
    """The most units that could be loaded: all that is offered, or all that the berth window allows."""
    most_aboard: float
    most_work_per_unit: float
    has_backload: bool
    end_aboard: int
    outbound: float
    capacity: float
    outbound_limit: float
    """The most units that may be loaded in port, given the vessel and `most_outbound`."""


class CallState:
    """One stop of one trip."""

    sail_hours: float
    first_pace: int
    end_pace: int
    work_hours: float
    delivers: float
    """The hour that its orders' deadlines apply to."""
    net_loaded: float
    """Scratch for one product's peak load: units of backload on, less units of cargo off."""


class TripState:
    """A trip, with the limits that its vessel sets and the times that its cargo gives."""

    opens: float
    first_load: int
    end_load: int
    first_call: int
    end_call: int
    return_leg_hours: float
    sail_hours: float
    first_pace: int
    end_pace: int
    paced: bool
    """Whether weather or night slows any of its work."""
    delivers_on_leaving: bool
    """Whether deadlines apply to the end of the work at a stop, rather than to the arrival."""
    sails: bool
    latest_return: float
    loading_hours: float
    returns: float
    lateness: float
    """The penalties of the late orders aboard."""
    touched: bool
    """Whether its times have changed since the last commit. If so, the `former_` fields have the old ones."""
    former_loading_hours: float
    former_returns: float
    former_lateness: float


class ClusterRange:
    """The trips and orders of one cluster."""

    first_trip: int
    end_trip: int
    first_order: int
    end_order: int
    affected: bool
    """Whether the vessel move that is being judged may have changed its limits."""


class KnapsackItem:
    """An offer as an item in a knapsack problem."""

    offer: int
    size: float
    value: float
    density: float
    chosen: bool
    taken: int


class UndoEntry:
    """One change: an order and its former offer, or a trip and its former vessel."""

    subject: int
    former: int


class CargoStatus:
    """The cargo search's scalars. They are a record so that kernels can change them."""

    cost: float
    """The objective of the loaded cluster, less what it would be with nothing planned."""
    former_cost: float
    changes: int
    touched: int
    focused: int
    """These three count the entries in use in `undo_log`, `touched` and `focus`."""


class CargoState(NamedTuple):
    """The working state of the cargo search. It has room for every cluster, and works on one at a time."""

    offers: Records[Offer]
    loads: Records[ProductLoad]
    calls: Records[CallState]
    paces: Records[PaceChange]
    trips: Records[TripState]
    placed: Indexes
    """By order: the offer that it has taken, or NONE."""
    aboard: Indexes
    """The offers taken in each load, from its `first_offer` to its `end_aboard`."""
    items: Records[KnapsackItem]
    undo_log: Records[UndoEntry]
    touched: Indexes
    focus: Indexes
    """The trips whose limits have just changed, on which moves are concentrated."""
    status: Records[CargoStatus]
    rng: NDArray[np.uint64]
