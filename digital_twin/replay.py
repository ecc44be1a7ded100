"""Sails one plan many times, each time with other luck."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from simpy import Environment

from digital_twin.chance import Floats, factors, stream, waits
from digital_twin.processes import Place, Process, round_trip, until
from digital_twin.settings import TwinSettings
from replanner.plan import Plan
from replanner.problem import TOLERANCE, Problem, Trip
from replanner.voyage import Voyage


class Replayed(NamedTuple):
    """What became of one trip. The first axis of each array is the replication."""

    departs: Floats
    arrivals: Floats
    """At each stop of the route."""
    returns: Floats
    missed_window: Floats
    """1 where the vessel was at the berth too late for its cargo to load in time. It still sails."""


def replay(problem: Problem, plan: Plan, settings: TwinSettings, now: float = 0.0) -> dict[str, Replayed]:
    """A trip's luck depends on the seed and its id alone, so that any two plans meet the same draws."""
    sailings = [_Sailing(problem, problem.trips[trip], plan, settings) for trip in plan.trips]
    by_vessel: dict[str, list[_Sailing]] = defaultdict(list)
    for sailing in sailings:
        by_vessel[plan.trips[sailing.trip.id].vessel].append(sailing)
    etas = {vessel: _etas(problem, vessel, settings, now) for vessel in by_vessel}
    paces = {stop: problem.installation(stop).handling_pace for each in sailings for stop in each.stops}
    first_window = min((sailing.trip.opens for sailing in sailings), default=now)
    for replication in range(settings.replications):
        env = Environment(first_window)
        places = _Places(defaultdict(Place), {stop: Place(pace) for stop, pace in paces.items()})
        for vessel, own in by_vessel.items():
            env.process(_vessel(env, own, etas[vessel][replication], places, replication))
        env.run()
    return {sailing.trip.id: sailing.outcome() for sailing in sailings}


class _Places(NamedTuple):
    berths: defaultdict[str, Place]
    installations: dict[str, Place]


class _Sailing:
    """A planned trip, with its hours in every replication drawn at once."""

    def __init__(self, problem: Problem, trip: Trip, plan: Plan, settings: TwinSettings) -> None:
        voyage = Voyage(problem, trip, map(problem.orders.__getitem__, plan.trips[trip.id].orders))
        self.trip, self.stops, self.sea = trip, voyage.route.stops, problem.sailing_pace
        self.latest_start = trip.opens + trip.berth_hours - voyage.loading_hours() + TOLERANCE
        rng, runs, stops = stream(settings.seed, "trip", trip.id), settings.replications, len(self.stops)
        legs = voyage.route.sail_hours * factors(rng, settings.sailing_spread, (runs, stops + 1))
        handling = factors(rng, settings.handling_spread, (runs, stops + 1))
        self.legs: list[list[float]] = legs.tolist()
        self.loading: list[float] = (voyage.loading_hours() * handling[:, 0]).tolist()
        self.work: list[list[float]] = (list(voyage.handling_hours.values()) * handling[:, 1:]).tolist()
        self.waits = waits(rng, settings.wait_chance, settings.wait_hours, (runs, stops)).tolist()
        self.log: list[float] = []
        """For each replication in turn: start of loading, departure, every arrival, return."""

    def sail(self, env: Environment, places: _Places, replication: int) -> Process[float]:
        work, wait, log = self.work[replication], self.waits[replication], self.log
        stops, installations = self.stops, places.installations

        def call(stop: int) -> float:
            arrives = env.now
            log.append(arrives)
            if work[stop] <= TOLERANCE:
                return arrives
            return installations[stops[stop]].book(arrives + wait[stop], work[stop])[1]

        berth = Place() if self.trip.berth is None else places.berths[self.trip.berth]
        log += berth.book(env.now, self.loading[replication])
        return round_trip(env, log[-1], self.legs[replication], self.sea, call)

    def outcome(self) -> Replayed:
        hours = np.array(self.log).reshape(-1, len(self.stops) + 3)
        return Replayed(
            hours[:, 1], hours[:, 2:-1], hours[:, -1], (hours[:, 0] > self.latest_start).astype(float)
        )


def _vessel(
    env: Environment, sailings: list[_Sailing], back: float, places: _Places, replication: int
) -> Process[None]:
    for sailing in sailings:
        yield until(env, max(back, sailing.trip.opens))
        back = yield from sailing.sail(env, places, replication)
        sailing.log.append(back)


def _etas(problem: Problem, vessel: str, settings: TwinSettings, now: float) -> list[float]:
    """A vessel that is still at sea may be early or late."""
    eta = problem.vessels[vessel].eta
    luck = factors(stream(settings.seed, "vessel", vessel), settings.sailing_spread, settings.replications)
    etas: list[float] = (eta + max(0.0, eta - now) * (luck - 1)).tolist()
    return etas
