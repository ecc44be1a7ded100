"""The random delays of a replay. They depend only on the seed and on names, so all plans meet the same."""

from typing import NamedTuple

import numpy as np

from digital_twin.simulation.random_draws import Floats, factors, stream, waits
from digital_twin.validation.settings import TwinSettings
from replanner.model import Problem, Voyage


class DrawnHours(NamedTuple):
    """One voyage's hours in calm weather. The first axis of each array is the replication."""

    loading: Floats
    legs: Floats
    work: Floats
    waits: Floats


def drawn_hours(voyage: Voyage, settings: TwinSettings) -> DrawnHours:
    """Where stops may come in any order, each has its own draws, and keeps them in any itinerary."""
    trip, stops, runs = voyage.trip, voyage.route.stops, settings.replications

    def drawn(legs: int, calls: int, *source: str) -> tuple[Floats, Floats, Floats]:
        rng = stream(settings.seed, *source)
        speed = factors(rng, settings.sailing_spread, (runs, legs))
        handling = factors(rng, settings.handling_spread, (runs, legs))
        return speed, handling, waits(rng, settings.wait_chance, settings.wait_hours, (runs, calls))

    if voyage.problem.itineraries_of(trip) == "fixed":
        speed, handling, wait_hours = drawn(len(stops) + 1, len(stops), "trip", trip.id)
    else:
        in_port, calls = drawn(1, 0, "trip", trip.id), [drawn(1, 1, "call", trip.id, stop) for stop in stops]
        speed = np.hstack([own[0] for own in (*calls, in_port)])
        handling, wait_hours = (np.hstack([own[kind] for own in (in_port, *calls)]) for kind in (1, 2))
    work = list(voyage.handling_hours.values()) * handling[:, 1:]
    return DrawnHours(
        voyage.loading_hours() * handling[:, 0], voyage.route.sail_hours * speed, work, wait_hours
    )


def drawn_etas(problem: Problem, vessel: str, settings: TwinSettings, now: float) -> Floats:
    """A vessel's ETA in each replication. One that is still at sea may be early or late."""
    eta = problem.vessels[vessel].eta
    speed_factors = factors(
        stream(settings.seed, "vessel", vessel), settings.sailing_spread, settings.replications
    )
    return eta + max(0.0, eta - now) * (speed_factors - 1)
