"""Writing a model cannot be interrupted, so its size is judged first."""

from replanner.budget import Budget
from replanner.errors import UnsupportedProblemError
from replanner.models.placings import Placings, possible_vessels
from replanner.problem import Problem

LARGEST_SIZE = 3_000_000
SIZE_PER_SECOND = 200_000
"""Less than a slow core writes. HiGHS needs many times as long again before it improves on any plan."""
PLACING_SIZE, SAILING_SIZE = 8, 10
"""Size counts the time to write a model, in ways for a vessel to follow one trip with another."""


def placings_within(problem: Problem, budget: Budget) -> Placings | None:
    """The data for a model that chooses vessels too; None if there is no time to write one."""
    reusable = sum(vessel.max_trips not in (0, 1) for vessel in problem.vessels.values())
    trips = len(problem.trips)
    placings = sum(len(problem.trips_calling_at(order.installation)) for order in problem.orders.values())
    size = reusable * trips**2 + SAILING_SIZE * len(problem.vessels) * trips + PLACING_SIZE * placings
    if size > LARGEST_SIZE:
        raise UnsupportedProblemError(
            f"{trips:,} trips, {len(problem.vessels):,} vessels and {len(problem.orders):,} orders "
            "are too many for a method that solves one model of them all: use auto"
        )
    if budget.spent or size > SIZE_PER_SECOND * budget.seconds_left:
        return None
    return Placings(problem, possible_vessels(problem))
