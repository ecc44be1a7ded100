"""Simulates one plan many times, with different random delays each time."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from simpy import Environment

from digital_twin.simulation.processes import Place, Process, round_trip, until
from digital_twin.validation.delays import drawn_etas, drawn_hours
from digital_twin.validation.planned_turns import replay_in_turn
from digital_twin.validation.settings import TwinSettings
from digital_twin.validation.trip_times import TripTimes, missed_window
from replanner.model import TOLERANCE, Plan, Problem, Vessel, Voyage


def replay(problem: Problem, plan: Plan, settings: TwinSettings, now: float = 0.0) -> dict[str, TripTimes]:
    """The times of each trip. It makes its planned stops at its planned speeds, and never starts early."""
    voyages = [Voyage.of(problem, trip, own) for trip, own in plan.allocation.items()]
    return (replay_in_turn if problem.has_queues else _first_come_first_served)(
        problem, voyages, settings, now
    )


def _first_come_first_served(
    problem: Problem, voyages: Sequence[Voyage], settings: TwinSettings, now: float
) -> dict[str, TripTimes]:
    """With fixed itineraries the plan gives no turns, so vessels are served as they arrive."""
    replays = [_TripReplay(voyage, settings) for voyage in voyages]
    by_vessel: dict[str, list[_TripReplay]] = defaultdict(list)
    for replayed in replays:
        by_vessel[replayed.voyage.vessel.id].append(replayed)
    etas = {vessel: drawn_etas(problem, vessel, settings, now).tolist() for vessel in by_vessel}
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


class _TripReplay:
    """A planned trip, with its hours in every replication drawn at once."""

    def __init__(self, voyage: Voyage, settings: TwinSettings) -> None:
        problem, drawn = voyage.problem, drawn_hours(voyage, settings)
        self.voyage, self.trip, self.stops = voyage, voyage.trip, voyage.route.stops
        self.starts, self.sailing_pace = voyage.starts, problem.sailing_pace
        self.legs: list[list[float]] = drawn.legs.tolist()
        self.loading: list[float] = drawn.loading.tolist()
        self.work: list[list[float]] = drawn.work.tolist()
        self.waits = (drawn.waits + [problem.installation(stop).call_hours for stop in self.stops]).tolist()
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
        missed = missed_window(self.voyage, hours[:, 0])
        return TripTimes(hours[:, 1], hours[:, 2:-1:2], hours[:, 3:-1:2], hours[:, -1], missed)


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
