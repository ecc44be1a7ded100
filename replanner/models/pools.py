"""Groups the vessels that no plan can tell apart, so that a search never tries them in every order."""

from typing import NamedTuple

import numpy as np

from replanner.models.highs import Floats
from replanner.models.placings import Placings
from replanner.problem import Vessel

MOST_QUEUES = 2
"""A limit of up to this many trips is kept by a queue for each; a higher one, by counting trips."""


class Pool(NamedTuple):
    """Vessels that differ only in their ETA, or in room that no trip could fill."""

    vessels: list[Vessel]
    capacity: tuple[float, ...]
    """By product."""
    max_trips: int | None
    sailing_penalties: tuple[float, ...]
    """By trip."""

    @property
    def queues(self) -> int:
        """Vessels wait in one queue for their first trip and in another for their second, or all in one."""
        return self.max_trips if self.max_trips is not None and self.max_trips <= MOST_QUEUES else 1


def pools_of(placings: Placings, most_aboard: Floats) -> list[Pool]:
    """`most_aboard` is, by hold, a load that no plan exceeds."""
    problem = placings.problem
    useful = np.max(most_aboard.reshape(len(placings.trips), -1), axis=0)
    required = {assignment.vessel for assignment in problem.required.values()}
    pools: dict[object, Pool] = {}
    for vessel in problem.vessels.values():
        if vessel.max_trips == 0:
            continue
        capacity = tuple(np.minimum([vessel.capacity.get(name, 0) for name in problem.products], useful))
        penalties = tuple(problem.sailing_penalty(trip.id, vessel.id) for trip in placings.trips)
        alone = vessel.id in required or (vessel.max_trips or 0) > MOST_QUEUES
        key = vessel.id if alone else (capacity, vessel.max_trips, penalties)
        pools.setdefault(key, Pool([], capacity, vessel.max_trips, penalties)).vessels.append(vessel)
    return list(pools.values())
