"""Replays a plan that gives each vessel its turn at an installation.

The vessel that is planned to be first keeps its turn, and a later one works before it only if it will be done
in time. So no call depends on a later one, and each is worked out once, for all the replications together.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from digital_twin.simulation.random_draws import Floats
from digital_twin.validation.delays import drawn_etas, drawn_hours
from digital_twin.validation.paces import finish
from digital_twin.validation.settings import TwinSettings
from digital_twin.validation.trip_times import TripTimes, missed_window
from replanner.model import OVERLAP_HOURS, STEADY, TOLERANCE, Pace, Problem, Voyage

_Period = tuple[Floats | float, Floats | float]


def replay_in_turn(
    problem: Problem, voyages: Sequence[Voyage], settings: TwinSettings, now: float
) -> dict[str, TripTimes]:
    """`voyages` are in the order in which their windows open."""
    replay, by_vessel = _Replay(problem, settings, now), defaultdict(list)
    for voyage in voyages:
        by_vessel[voyage.vessel.id].append(voyage)
    for _ in heapq.merge(*map(replay.sail, by_vessel.values())):
        pass
    return {voyage.trip.id: replay.times[voyage.trip.id] for voyage in voyages}


class _Replay:
    def __init__(self, problem: Problem, settings: TwinSettings, now: float) -> None:
        self._problem, self._settings, self._now = problem, settings, now
        self._at_berths: defaultdict[str, list[_Period]] = defaultdict(list)
        self._at_sites: defaultdict[str, list[_Period]] = defaultdict(list)
        self._at_sites.update((name, list(site.occupied)) for name, site in problem.installations.items())
        self.times: dict[str, TripTimes] = {}

    def sail(self, voyages: list[Voyage]) -> Iterator[float]:
        """One vessel's voyages. Before it books a berth or a stop, it yields the planned hour for that."""
        problem, vessel = self._problem, voyages[0].vessel
        hour = drawn_etas(problem, vessel.id, self._settings, self._now)
        for voyage in voyages:
            drawn, berth = drawn_hours(voyage, self._settings), voyage.trip.berth
            ready = np.maximum(hour, voyage.starts)
            if vessel.outages:
                ready = np.array(list(map(vessel.in_service_from, ready.tolist())))
            yield voyage.starts
            starts, departs = _book(
                [] if berth is None else self._at_berths[berth], STEADY, ready, drawn.loading
            )
            hour, arrivals, leaves = departs, np.empty_like(drawn.work), np.empty_like(drawn.work)
            for at, (stop, work) in enumerate(voyage.handling_hours.items()):
                hour = arrivals[:, at] = finish(problem.sailing_pace, hour, drawn.legs[:, at])
                if work > TOLERANCE:
                    site, planned_turn = problem.installation(stop), voyage.times().turns[at]
                    ready = hour + site.call_hours + drawn.waits[:, at]
                    if queue_hours := voyage.itinerary.queue_hours:
                        ready = np.maximum(
                            ready, np.minimum(planned_turn, hour + site.call_hours + queue_hours[at])
                        )
                    yield planned_turn
                    hour = _book(self._at_sites[stop], site.handling_pace, ready, drawn.work[:, at])[1]
                leaves[:, at] = hour
            hour = finish(problem.sailing_pace, hour, drawn.legs[:, -1])
            self.times[voyage.trip.id] = TripTimes(
                departs, arrivals, leaves, hour, missed_window(voyage, starts)
            )


def _book(booked: list[_Period], pace: Pace, ready: Floats, work_hours: Floats) -> tuple[Floats, Floats]:
    """Takes the first gap that is long enough, and returns when the work starts and ends."""
    turn, done = ready, finish(pace, ready, work_hours)
    ahead, has_moved = [period for period in booked if (period[1] > ready).any()], True
    while has_moved:
        has_moved = False
        for begins, ends in ahead:
            if (overlaps := (turn + OVERLAP_HOURS < ends) & (begins + OVERLAP_HOURS < done)).any():
                turn, has_moved = np.where(overlaps, ends, turn), True
                done = finish(pace, turn, work_hours)
    booked.append((turn, done))
    return turn, done
