"""The records of the vessel search, and the `Chain` that holds all of one thread's state."""

from typing import NamedTuple

import numpy as np

from replanner.solvers.compiling.records import Floats, Indexes, Records
from replanner.solvers.search.cargo.state import CargoState, ClusterRange, UndoEntry


class ScheduledTrip:
    """A trip as an entry in its vessel's schedule, which is a doubly linked list."""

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
    planned_key: np.uint64
    """The hash of the limits under which its current cargo was planned."""


class VesselRow:
    """A vessel, and the head of its schedule."""

    max_trips: int
    trip_count: int
    first_trip: int


class ScheduleStatus:
    changes: int
    """The entries in use in the undo log."""
    turnaround_hours: float


class VesselSchedules(NamedTuple):
    """Which vessel sails each trip."""

    trips: Records[ScheduledTrip]
    vessels: Records[VesselRow]
    capacity: Floats
    """Units, by vessel and product."""
    penalty: Floats
    """The surcharge for sailing, by trip and vessel."""
    latest_return: Floats
    """By trip and vessel, whatever else it sails: the start of an outage, or -inf if it cannot sail."""
    trips_by_rank: Indexes
    undo_log: Records[UndoEntry]
    status: Records[ScheduleStatus]


class CargoEstimate:
    """The cost of the best cargo found so far for a cluster under one set of limits."""

    key: np.uint64
    """The hash of the cluster and its limits."""
    cost: float
    steps_spent: float
    disruption: float
    """The square root of 1 plus the orders that had to move when the cargo was first fitted to the limits."""


class ClusterCargoes(NamedTuple):
    """A cargo for every cluster: an estimate for each, and the offer of each order."""

    estimates: Records[CargoEstimate]
    placed: Indexes


class CargoCache(NamedTuple):
    """A hash table of cargoes by their key. A new entry overwrites whatever is in its slot."""

    estimates: Records[CargoEstimate]
    placed: Indexes
    """One row for each estimate."""


class ChainStatus:
    """A chain's scalars. Objectives are less the objective with nothing planned."""

    typical_gain: float
    """The median of the offers' gains, in the objective's units. Temperatures are multiples of it."""
    objective: float
    best_objective: float
    steps: float
    polishing_steps_due: float
    """How far polishing is behind its share of the steps."""
    on_trial: int
    """The entries in use in `Chain.on_trial`."""
    next_polished: int
    must_restart: bool
    """Set by the driver when it has replaced the best vessels and cargo."""


class SearchSettings(NamedTuple):
    """The parameters of a batch of steps. The defaults are greedy: no heat, polishing or refining."""

    temperature: float = 0.0
    """The temperature of the vessel search, in typical gains."""
    polishing_share: float = 0.0
    """The share of steps that improves the current cargo, rather than trying vessel moves."""
    polishing_steps_per_trip: float = 0.0
    expected_saving: float = 0.0
    """What refining a barely disrupted cargo may save, in typical gains. The higher, the longer a trial."""
    most_trial_steps: float = 0.0


class Chain(NamedTuple):
    """One thread's search: a Markov chain over plans."""

    cargo: CargoState
    schedules: VesselSchedules
    clusters: Records[ClusterRange]
    current: ClusterCargoes
    trial: ClusterCargoes
    cache: CargoCache
    on_trial: Indexes
    """The clusters whose limits the vessel move that is being judged has changed."""
    best_vessels: Indexes
    best_placed: Indexes
    status: Records[ChainStatus]
