"""Simulates one plan many times, with different random delays each time."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from simpy import Environment

from digital_twin.simulation.processes import Place, Process, round_trip, until
from digital_twin.simulation.random_draws import Floats, factors, stream, waits
from digital_twin.validation.settings import TwinSettings
from replanner.model import TOLERANCE, Plan, Problem, Trip, Vessel, Voyage


class TripTimes(NamedTuple):
    """One trip's times, in hours. The first axis of each array is the replication."""

    departs: Floats
    arrivals: Floats
    leaves: Floats
    """The second axis of these two is the stop."""
    returns: Floats
    missed_window: Floats
    """1 where the vessel was at the berth too late for its cargo to load in time. It still sails."""


def replay(problem: Problem, plan: Plan, settings: TwinSettings, now: float = 0.0) -> dict[str, TripTimes]:
    """The times of each trip. Its draws depend only on the seed and its id, so any two plans get the same."""
    replays = [_TripReplay(problem, problem.trips[trip], plan, settings) for trip in plan.trips]
    by_vessel: dict[str, list[_TripReplay]] = defaultdict(list)
    for replayed in replays:
        by_vessel[plan.trips[replayed.trip.id].vessel].append(replayed)
    etas = {vessel: _etas(problem, vessel, settings, now) for vessel in by_vessel}
    paces = {stop: problem.installation(stop).handling_pace for each in replays for stop in each.stops}
    first_window = min((replayed.trip.opens for replayed in replays), default=now)
    for replication in range(settings.replications):
        env = Environment(first_window)
        places = _Places(defaultdict(Place), {stop: Place(pace) for stop, pace in paces.items()})
        for vessel, own in by_vessel.items():
            back = etas[vessel][replication]
            env.process(_vessel(env, problem.vessels[vessel], own, back, places, replication))
        env.run()
    return {replayed.trip.id: replayed.times() for replayed in replays}


class _Places(NamedTuple):
    berths: defaultdict[str, Place]
    installations: dict[str, Place]


class _TripReplay:
    """A planned trip, with its hours in every replication drawn at once."""

    def __init__(self, problem: Problem, trip: Trip, plan: Plan, settings: TwinSettings) -> None:
        voyage = Voyage(problem, trip, map(problem.orders.__getitem__, plan.trips[trip.id].orders))
        self.trip, self.stops, self.sailing_pace = trip, voyage.route.stops, problem.sailing_pace
        self.latest_start = trip.opens + trip.berth_hours - voyage.loading_hours() + TOLERANCE
        rng, runs, stops = stream(settings.seed, "trip", trip.id), settings.replications, len(self.stops)
        legs = voyage.route.sail_hours * factors(rng, settings.sailing_spread, (runs, stops + 1))
        handling = factors(rng, settings.handling_spread, (runs, stops + 1))
        self.legs: list[list[float]] = legs.tolist()
        self.loading: list[float] = (voyage.loading_hours() * handling[:, 0]).tolist()
        self.work: list[list[float]] = (list(voyage.handling_hours.values()) * handling[:, 1:]).tolist()
        self.waits = waits(rng, settings.wait_chance, settings.wait_hours, (runs, stops)).tolist()
        self.log: list[float] = []
        """For each replication in turn: start of loading, departure, each stop's two hours, return."""

    def sail(self, env: Environment, places: _Places, replication: int) -> Process[float]:
        work, wait, log = self.work[replication], self.waits[replication], self.log
        stops, installations = self.stops, places.installations

        def call(stop: int) -> float:
            leaves = arrives = env.now
            if work[stop] > TOLERANCE:
                leaves = installations[stops[stop]].book(arrives + wait[stop], work[stop])[1]
            log.extend((arrives, leaves))
            return leaves

        berth = Place() if self.trip.berth is None else places.berths[self.trip.berth]
        log += berth.book(env.now, self.loading[replication])
        return round_trip(env, log[-1], self.legs[replication], self.sailing_pace, call)

    def times(self) -> TripTimes:
        hours = np.array(self.log).reshape(-1, 2 * len(self.stops) + 3)
        missed_window = (hours[:, 0] > self.latest_start).astype(float)
        return TripTimes(hours[:, 1], hours[:, 2:-1:2], hours[:, 3:-1:2], hours[:, -1], missed_window)


def _vessel(
    env: Environment,
    vessel: Vessel,
    replays: list[_TripReplay],
    back: float,
    places: _Places,
    replication: int,
) -> Process[None]:
    """A vessel that is not ready to load until an outage has begun waits for its end."""
    for replayed in replays:
        yield until(env, vessel.in_service_from(max(back, replayed.trip.opens)))
        back = yield from replayed.sail(env, places, replication)
        replayed.log.append(back)


def _etas(problem: Problem, vessel: str, settings: TwinSettings, now: float) -> list[float]:
    """A vessel's ETA in each replication. One that is still at sea may be early or late."""
    eta = problem.vessels[vessel].eta
    rng = stream(settings.seed, "vessel", vessel)
    speed_factors = factors(rng, settings.sailing_spread, settings.replications)
    etas: list[float] = (eta + max(0.0, eta - now) * (speed_factors - 1)).tolist()
    return etas
