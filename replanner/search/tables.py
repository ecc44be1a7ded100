"""The problem and the search's state, as the kernels see them. Each thread has its own copy.

Rows refer to one another by index, and a range is `first_x` up to but not including `end_x`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from replanner.record_tables import Table

Indexes = NDArray[np.int32]
Floats = NDArray[np.float64]
NONE = -1


class Priced(NamedTuple):
    """One way to place an order: on one trip."""

    order: int
    trip: int
    shelf: int
    call: int
    outbound: float
    backload: float
    work_hours: float
    gain: float
    """What the objective saves if the order is on this trip, and on time, rather than on none."""
    late_penalty: float
    due: float
    gain_per_hour: float


class Offer(Priced):
    """A shelf's offers are ranked, best value for its size first."""

    sibling: int
    """The order's next offer, in a ring."""
    slot: int
    """Its place in `Hold.aboard` while it is there."""


class Shelf:
    """One product on one trip. Required orders come first, among its offers and aboard."""

    trip: int
    first_offer: int
    first_free_offer: int
    end_offer: int
    port_hours_per_unit: float
    most_outbound: float
    """All that is offered, or all that the berth window allows."""
    most_aboard: float
    most_work_per_unit: float
    has_backload: bool
    end_aboard: int
    outbound: float
    capacity: float
    outbound_limit: float


class Call:
    """One stop of one trip."""

    sail_hours: float
    first_pace: int
    end_pace: int
    work_hours: float
    arrives: float
    gained: float


class PaceChange:
    hour: float
    rate: float


class Sailing:
    """A trip, with the limits that its vessel sets and the times that its cargo gives."""

    opens: float
    first_shelf: int
    end_shelf: int
    first_call: int
    end_call: int
    home_hours: float
    sail_hours: float
    first_pace: int
    end_pace: int
    paced: bool
    sails: bool
    latest_return: float
    loading_hours: float
    returns: float
    lateness: float
    touched: bool
    former_loading_hours: float
    former_returns: float
    former_lateness: float


class Item:
    """An offer as a knapsack sees it."""

    offer: int
    size: float
    value: float
    density: float
    chosen: bool
    taken: int


class Change:
    """An entry in a journal: what moved, and where it was."""

    subject: int
    former: int


class Tally:
    cost: float
    """Of the cluster in the hold, less what it would cost with nothing planned."""
    former_cost: float
    changes: int
    touched: int
    focused: int


class Hold(NamedTuple):
    """The workbench on which one cluster's cargo is stowed."""

    offers: Table[Offer]
    shelves: Table[Shelf]
    calls: Table[Call]
    paces: Table[PaceChange]
    trips: Table[Sailing]
    placed: Indexes
    """By order: its offer, or NONE."""
    aboard: Indexes
    """Each shelf's offers taken, from its `first_offer` to its `end_aboard`."""
    items: Table[Item]
    journal: Table[Change]
    touched: Indexes
    focus: Indexes
    """The trips that cargo moves start from."""
    tally: Table[Tally]
    chance: NDArray[np.uint64]


class Duty:
    """A trip as a link in its vessel's schedule."""

    opens: float
    earliest_free: float
    """When its vessel could take another trip, had this one only its required cargo."""
    rank: int
    """Its place in the schedule of all trips."""
    cluster: int
    required: bool
    vessel: int
    previous: int
    following: int
    settled_key: np.uint64
    """Of the limits under which its current cargo was planned."""


class Hull:
    eta: float
    max_trips: int
    trips: int
    first_trip: int


class Logbook:
    changes: int
    turnaround_hours: float


class Fleet(NamedTuple):
    duties: Table[Duty]
    vessels: Table[Hull]
    capacity: Floats
    """By vessel and product."""
    penalty: Floats
    """By trip and vessel."""
    schedule: Indexes
    """The trips by rank."""
    journal: Table[Change]
    logbook: Table[Logbook]


class Verdict:
    """What is known of a cluster's best cargo under one set of limits."""

    key: np.uint64
    cost: float
    effort: float
    """Cargo moves spent on it."""
    upset: float
    """How far it was from any planned cargo when it was first seen."""


class Cluster:
    first_trip: int
    end_trip: int
    first_order: int
    end_order: int
    suspect: bool


class Cargoes(NamedTuple):
    """A cargo for every cluster."""

    verdicts: Table[Verdict]
    placed: Indexes


class Memory(NamedTuple):
    """Cargoes by the key of their cluster and limits. A newcomer takes the place of whatever is there."""

    verdicts: Table[Verdict]
    placed: Indexes
    """One row for each verdict."""


class Score:
    worth: float
    """The gain of a typical order, which is the unit of temperatures and of hope."""
    objective: float
    best_objective: float
    steps: float
    polishing_owed: float
    on_trial: int
    next_polished: int
    unsettled: bool
    """Set from outside when vessels and cargo have been replaced."""


class Regime(NamedTuple):
    """How to search for a while."""

    temperature: float
    """Of the vessel search."""
    polishing: float
    """The share of steps that goes to the current cargo, rather than to vessel moves."""
    polishing_steps_per_trip: float
    hope: float
    """What refining is expected to save on a cargo that is barely upset, and so how long a trial runs."""
    most_trial_steps: float


class Chain(NamedTuple):
    """One thread's search."""

    hold: Hold
    fleet: Fleet
    clusters: Table[Cluster]
    current: Cargoes
    trial: Cargoes
    memory: Memory
    on_trial: Indexes
    best_vessels: Indexes
    best_placed: Indexes
    score: Table[Score]
