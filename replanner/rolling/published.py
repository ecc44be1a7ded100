"""What a round needs to know of the plan that was published last."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from replanner.model import Allocation, Problem
from replanner.times import LONG_AGO


class ProblemNames(NamedTuple):
    """The orders, vessels and trips of the problem that was solved. Those added by a recheck are not."""

    orders: frozenset[str] = frozenset()
    vessels: frozenset[str] = frozenset()
    trips: frozenset[str] = frozenset()

    @classmethod
    def of(cls, problem: Problem) -> "ProblemNames":
        return cls(frozenset(problem.orders), frozenset(problem.vessels), frozenset(problem.trips))


class MassImport(NamedTuple):
    """A mass import that may not be over yet."""

    last_batch: datetime
    plan_before: Allocation
    orders_since: int = 0
    """How many have come in batches since the last plan that was made with no price on change."""


@dataclass(frozen=True)
class Published:
    version: int = 0
    allocation: Allocation = field(default_factory=dict)
    """The trips that had yet to begin. An itinerary's wait is from its window's opening as scheduled."""
    under_way: Allocation = field(default_factory=dict)
    known: ProblemNames = field(default_factory=ProblemNames)
    mass_import: MassImport | None = None
    as_of: datetime = LONG_AGO


NOTHING_PUBLISHED = Published()
