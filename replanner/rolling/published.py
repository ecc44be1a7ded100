"""What the policy remembers of the plan last sent."""

from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from replanner.allocation import Allocation, Assignment
from replanner.rolling.shapes import PublishedPlan


class Seen(NamedTuple):
    """What the search had before it. Anything else is new, even if a recheck has listed it."""

    orders: frozenset[str] = frozenset()
    vessels: frozenset[str] = frozenset()
    trips: frozenset[str] = frozenset()


class BulkLoad(NamedTuple):
    """A load of events that may not be over yet."""

    last_batch: datetime
    standing: Allocation
    """The plan from before it began."""
    orders_since: int = 0
    """That have come in batches since the last plan made afresh."""


@dataclass(frozen=True)
class Published:
    version: int = 0
    allocation: Allocation = field(default_factory=dict)
    """The trips that had yet to begin."""
    under_way: Allocation = field(default_factory=dict)
    seen: Seen = field(default_factory=Seen)
    load: BulkLoad | None = None

    @classmethod
    def from_document(cls, document: PublishedPlan) -> "Published":
        def with_status(*statuses: str) -> Allocation:
            trips = (trip for trip in document["trips"] if trip["status"] in statuses)
            return {
                trip["trip"]: Assignment(trip["vessel"], tuple(trip["orders"]))
                for trip in trips
                if trip["vessel"] is not None
            }

        seen = Seen(
            frozenset(document["orders"]),
            frozenset(vessel["vessel"] for vessel in document["vessels"]),
            frozenset(trip["trip"] for trip in document["trips"]),
        )
        return cls(document["version"], with_status("planned"), with_status("loading", "sailing"), seen)


NOTHING_PUBLISHED = Published()
