"""What one thread changes as it searches."""

from typing import NamedTuple

import numpy as np

from replanner.solvers.compiling.random_draws import RandomState
from replanner.solvers.compiling.records import Floats, Indexes, Records
from replanner.solvers.voyages.kernels.problem import ProblemTables


class Call:
    """A stop of a trip, with the leg to it. After a trip's last call comes one more, for the leg home."""

    place: int
    first_order: int
    """The head of a list that is linked by `Placing.next_order`."""
    work_hours: float
    leg_hours: float
    """At the vessel's usual speed."""
    stretch: float
    arrives: float
    turn: float
    leaves: float
    running_before: float
    late_before: float
    """The trip's running costs and penalties for lateness up to the start of this leg."""
    slack: float
    """The delay to this arrival that makes no more orders late."""
    at_stake: float
    """The penalty of the order that would be the first."""
    spare: float
    """The delay to this arrival with which the vessel might still be back in time."""
    recoverable: float
    """How much sooner it might arrive, by starting at once and sailing at full speed."""


class TripState:
    vessel: int
    previous: int
    following: int
    """Its vessel's trips before and after."""
    calls: int
    orders: int
    backloads: int
    may_clash: bool
    """Whether its required cargo could not wait its turn when the search began."""
    clashes: bool
    kept_speeds: bool
    """Whether its cargo has changed since its start and speeds were chosen."""
    earliest: float
    """The first hour at which it could start."""
    starts: float
    departs: float
    returns: float
    latest_return: float
    idle_hours: float
    """Spent at installations that are closed or occupied."""
    running: float
    late: float
    cost: float
    """All that it adds to the objective, but for its orders' placing penalties. Infinite if infeasible."""


class Placing:
    trip: int
    next_order: int
    penalty: float
    """For being on that trip, or on none. Lateness on a trip is in the trip's cost."""


class Solution(NamedTuple):
    trips: Records[TripState]
    calls: Records[Call]
    """By trip and position."""
    outbound: Floats
    """By trip and hold."""
    placings: Records[Placing]


class Booking:
    """A trip's call at a place. Those of voyages that have begun have no trip and no vessel."""

    trip: int
    vessel: int
    begins: float
    ends: float


class Changes(NamedTuple):
    """A set of trips or of orders. `members[0]` is their number, and they follow it."""

    members: Indexes
    has: Indexes


class Target:
    """An hour by which it may pay to arrive at a call, and the cheapest known way to do so."""

    position: int
    previous: int
    hour: float
    stretch: float
    leaves: float
    cost: float


class Candidate:
    """An order to be inserted, or a place for one. The lower key comes first."""

    index: int
    position: int
    key: float
    penalty: float


class Gap:
    """Where a trip would come among one vessel's trips."""

    previous: int
    following: int
    trips: int


class FoundVoyage:
    key: np.uint64
    trip: int
    vessel: int
    orders: int
    starts: float
    returns: float
    cost: float
    """Over leaving its orders unplanned."""
    plan_objective: float
    """Of the best plan that it has been part of."""


class Status:
    objective: float
    best_objective: float
    steps: float
    waiting: int
    options: int
    """The entries in use in `Chain.waiting` and `Chain.options`."""
    idle_trip: int
    idle_key: float
    """The most promising trip with no vessel, for the order that is being inserted."""
    opening_share: float
    """The share of a new voyage's cost that the first order aboard must bear."""
    blink: float
    """The chance of passing over a place for an order."""


class Chain(NamedTuple):
    problem: ProblemTables
    current: Solution
    saved: Solution
    """What the move under way has touched, as it was."""
    best: Solution
    touched_trips: Changes
    touched_orders: Changes
    newer_trips: Changes
    newer_orders: Changes
    """What may differ from `best`."""
    vessel_of: Indexes
    bookings: Records[Booking]
    """By place."""
    booking_counts: Indexes
    found: Records[FoundVoyage]
    found_orders: Indexes
    """By found voyage, in sailing order."""
    status: Records[Status]
    rng: RandomState
    # The rest is room to work in.
    waiting: Records[Candidate]
    options: Records[Candidate]
    targets: Records[Target]
    gaps: Records[Gap]
    moving: Indexes
    """The trips that change their vessel, and then the vessel that each is to have."""
    seen_trips: Changes
    seen_places: Changes
    room: Floats
    """By hold."""
    aboard: Floats
    soonest: Floats
    stretches: Floats
    """These three are by position."""


class MoveSettings(NamedTuple):
    """All are floats, or the kernels would be compiled again for other types."""

    temperature: float = 0.0
    opening_share: float = 0.0
    """The chance of a move that opens a trip, and that of one that closes a trip."""
    string_share: float = 0.0
    """The chance that an ordinary move takes off whole calls, and not a few orders."""
    mean_calls: float = 1.0
    """That such a move takes off."""
    greed: float = 0.0
    """The chance that orders come off by their worth for their size, and not at random."""
    by_worth_share: float = 0.0
    """The chance that they go back so."""
    speed_gain: float = 0.0
    """How much worse than tolerated a move may be, for its trips' speeds still to be chosen again."""
    collect_below: float = -np.inf
    """The voyages of any plan with a lower objective are kept for `partitioning`."""
