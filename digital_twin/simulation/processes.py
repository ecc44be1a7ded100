"""The SimPy processes that plan validation and the full world share. The clock is in hours."""

import math
from collections.abc import Callable, Generator, Sequence
from typing import TypeVar

from simpy import Environment, Event, Timeout

from replanner.model import STEADY, Pace

T = TypeVar("T")
Process = Generator[Event, object, T]


class Place:
    """A berth, channel or installation: it serves one vessel at a time, in order of arrival.

    A vessel books its whole stay as it arrives. That gives the times of a `simpy.Resource` for one
    event a call instead of four, and validation makes some 50,000 calls while a plan waits to go out.
    """

    __slots__ = ("free_at", "pace")

    def __init__(self, pace: Pace = STEADY) -> None:
        self.pace = pace
        self.free_at = -math.inf

    def book(self, ready: float, work_hours: float) -> tuple[float, float]:
        """Queue a vessel that is `ready` at that hour. Returns the hours when its work starts and ends."""
        turn = ready if ready > self.free_at else self.free_at
        self.free_at = self.pace.finish(turn, work_hours)
        return turn, self.free_at


def until(env: Environment, hour: float) -> Timeout:
    """A SimPy event that fires at `hour`, or at once if that has passed."""
    delay = hour - env.now
    return Timeout(env, delay if delay > 0 else 0.0)


def round_trip(
    env: Environment, departs: float, legs: Sequence[float], sailing_pace: Pace, call: Callable[[int], float]
) -> Process[float]:
    """Sail from port past every stop, and return the hour at which the vessel will be back.

    `call` is given each stop's position as the vessel arrives, and answers with the hour it leaves.
    """
    hour = departs
    for stop in range(len(legs) - 1):
        yield until(env, sailing_pace.finish(hour, legs[stop]))
        hour = call(stop)
    return sailing_pace.finish(hour, legs[-1])
