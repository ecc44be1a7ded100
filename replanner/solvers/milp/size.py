"""Estimates a model's size before building it, since building cannot be interrupted."""

from replanner.errors import UnsupportedProblemError
from replanner.model import Problem
from replanner.solvers.budget import Budget
from replanner.solvers.milp.placings import Placings

LARGEST_SIZE = 3_000_000
SIZE_PER_SECOND = 200_000
"""The size that even a slow core builds in a second. HiGHS needs many times as long to improve on a plan."""
PLACING_SIZE, SAILING_SIZE = 8, 10
"""What a placing and a trip-vessel pair add to the size. One way for a vessel to link two trips adds 1."""


def placings_within(problem: Problem, budget: Budget) -> Placings | None:
    """The data for a model that chooses vessels too; None if there is no time to build one."""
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
    return Placings(problem, {trip.id: problem.vessels_allowed(trip) for trip in problem.schedule})
