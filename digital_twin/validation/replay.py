"""Simulates one plan many times, with different random delays each time."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from simpy import Environment

from digital_twin.simulation.processes import Place, Process, until
from digital_twin.simulation.random_draws import Floats, factors, stream, waits
from digital_twin.validation.settings import TwinSettings
from replanner.model import TOLERANCE, Installation, Plan, Problem, Vessel, Voyage
from replanner.model.voyage import overlap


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
    replays = [_TripReplay(Voyage.of(problem, trip, own), settings) for trip, own in plan.allocation.items()]
    by_vessel: dict[str, list[_TripReplay]] = defaultdict(list)
    for replayed in replays:
        by_vessel[plan.trips[replayed.trip.id].vessel].append(replayed)
    etas = {vessel: _etas(problem, vessel, settings, now) for vessel in by_vessel}
    paces = {stop: problem.installation(stop).handling_pace for each in replays for stop in each.stops}
    first_window = min((replayed.starts for replayed in replays), default=now)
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


class _Call(NamedTuple):
    stop: str
    site: Installation
    queue_hours: float
    planned_turn: float


class _TripReplay:
    """A planned trip, with its hours in every replication drawn at once. It keeps its planned speeds."""

    def __init__(self, voyage: Voyage, settings: TwinSettings) -> None:
        problem, trip, stops = voyage.problem, voyage.trip, voyage.route.stops
        self.trip, self.stops, self.starts, self.sailing_pace = (
            trip,
            stops,
            voyage.starts,
            problem.sailing_pace,
        )
        self.latest_start = trip.last_start + trip.berth_hours - voyage.loading_hours() + TOLERANCE
        queue_hours = voyage.itinerary.queue_hours or (0.0,) * len(stops)
        self.calls = list(
            map(_Call, stops, map(problem.installation, stops), queue_hours, voyage.times().turns)
        )
        speed, handling, wait_hours = _draws(voyage, settings)
        self.legs: list[list[float]] = (voyage.route.sail_hours * speed).tolist()
        self.loading: list[float] = (voyage.loading_hours() * handling[:, 0]).tolist()
        self.work: list[list[float]] = (list(voyage.handling_hours.values()) * handling[:, 1:]).tolist()
        self.waits: list[list[float]] = wait_hours.tolist()
        self.log: list[float] = []
        """For each replication in turn: start of loading, departure, each stop's two hours, return."""

    def sail(self, env: Environment, places: _Places, replication: int) -> Process[float]:
        """Returns the hour at which the vessel will be back."""
        legs, finish, log = self.legs[replication], self.sailing_pace.finish, self.log
        berth = Place() if self.trip.berth is None else places.berths[self.trip.berth]
        log += berth.book(env.now, self.loading[replication])
        hour = log[-1]
        for call, leg, work, wait in zip(
            self.calls, legs, self.work[replication], self.waits[replication], strict=False
        ):
            hour = arrives = finish(hour, leg)
            stop, site, queue_hours, planned_turn = call
            # A vessel that was planned to queue lets the other go first, as long as it was to wait for it.
            joins = (
                min(max(arrives, planned_turn - site.call_hours), arrives + queue_hours)
                if queue_hours
                else arrives
            )
            yield until(env, joins)
            if work > TOLERANCE:
                place, ready = places.installations[stop], max(joins, arrives + wait) + site.call_hours
                hour = place.book(
                    _clear_of_begun(place, site, ready, work) if site.occupied else ready, work
                )[1]
            log += arrives, hour
        return finish(hour, legs[-1])

    def times(self) -> TripTimes:
        hours = np.array(self.log).reshape(-1, 2 * len(self.stops) + 3)
        missed_window = (hours[:, 0] > self.latest_start).astype(float)
        return TripTimes(hours[:, 1], hours[:, 2:-1:2], hours[:, 3:-1:2], hours[:, -1], missed_window)


def _draws(voyage: Voyage, settings: TwinSettings) -> tuple[Floats, Floats, Floats]:
    """By replication: each leg's factor, that of the loading and each stop's work, and each stop's wait."""
    trip, stops, runs = voyage.trip, voyage.route.stops, settings.replications

    def drawn(count: int, *source: str) -> tuple[Floats, Floats, Floats]:
        rng = stream(settings.seed, *source)
        speed = factors(rng, settings.sailing_spread, (runs, count))
        handling = factors(rng, settings.handling_spread, (runs, count))
        return (
            speed,
            handling,
            waits(rng, settings.wait_chance, settings.wait_hours, (runs, max(1, count - 1))),
        )

    if voyage.problem.itineraries_of(trip) == "fixed" or not stops:
        return drawn(len(stops) + 1, "trip", trip.id)
    # Each call has its own draws, so that two plans meet the same delays at the stops that they share.
    home, loading, _ = drawn(1, "trip", trip.id)
    speed, handling, wait = zip(*(drawn(1, "call", trip.id, stop) for stop in stops), strict=True)
    return np.hstack([*speed, home]), np.hstack([loading, *handling]), np.hstack(wait)


def _clear_of_begun(place: Place, site: Installation, ready: float, work_hours: float) -> float:
    """The first turn that leaves time for the work between those of the voyages that have begun."""
    turn = max(ready, place.free_at)
    for period in site.occupied:
        if overlap((turn, place.pace.finish(turn, work_hours)), period):
            turn = period[1]
    return turn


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
        yield until(env, vessel.in_service_from(max(back, replayed.starts)))
        back = yield from replayed.sail(env, places, replication)
        replayed.log.append(back)


def _etas(problem: Problem, vessel: str, settings: TwinSettings, now: float) -> list[float]:
    """A vessel's ETA in each replication. One that is still at sea may be early or late."""
    eta = problem.vessels[vessel].eta
    rng = stream(settings.seed, "vessel", vessel)
    speed_factors = factors(rng, settings.sailing_spread, settings.replications)
    etas: list[float] = (eta + max(0.0, eta - now) * (speed_factors - 1)).tolist()
    return etas
