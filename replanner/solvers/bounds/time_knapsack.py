"""One trip's best cargo if only time counted: deadlines and the vessel's return, but no capacity.

Time is counted in steps left, of the `allowed` steps for loading and handling together.
"""

from typing import NamedTuple

import numpy as np

from replanner.solvers.bounds.knapsack import KnapsackStack, copy, empty_stack, fill, push, trace
from replanner.solvers.bounds.relaxation import Flags, Floats, Integers, Placing
from replanner.solvers.compiling.kernels import kernel
from replanner.solvers.compiling.records import Records


class TimeKnapsack(NamedTuple):
    gain: Floats
    """By placing of the trip, if it is on time."""
    taken: Flags
    onward: Floats
    """By call and steps left on arrival: the most to gain there and at all later calls."""
    call_starts: Integers
    """By call, its first placing. A call is a stop that has placings."""
    stack: KnapsackStack


def empty(placings: int, stops: int, steps: int) -> TimeKnapsack:
    gain, taken = np.zeros(placings), np.zeros(placings, np.bool_)
    onward, call_starts = np.zeros((stops + 1, steps + 1)), np.zeros(stops + 1, np.int32)
    return TimeKnapsack(gain, taken, onward, call_starts, empty_stack(placings + 1, steps + 1))


@kernel
def solve(work: TimeKnapsack, cargo: Records[Placing], allowed: int, least: int, most: int) -> int:
    """Fill in `onward` for departures with `least` to `most` steps left, and return the number of calls."""
    calls = 0
    for index in range(len(cargo)):
        if index == 0 or cargo[index].stop != cargo[index - 1].stop:
            work.call_starts[calls] = index
            calls += 1
        if work.gain[index] > 0:
            least -= cargo[index].handling
    work.call_starts[calls] = len(cargo)
    fill(work.onward[calls, : most + 1], 0.0)
    for call in range(calls - 1, -1, -1):
        least += _handling(work, cargo, call)
        _solve_call(work, cargo, call, allowed, max(least, 0), most)
    return calls


@kernel
def mark_taken(work: TimeKnapsack, cargo: Records[Placing], calls: int, allowed: int, left: int) -> None:
    """Mark the best cargo for a departure with `left` steps left."""
    for call in range(calls):
        top = _solve_call(work, cargo, call, allowed, left, left)
        left = trace(work.stack, 0, top, left, work.taken)


@kernel
def _solve_call(
    work: TimeKnapsack, cargo: Records[Placing], call: int, allowed: int, least: int, most: int
) -> int:
    """Fill in `onward` for arrivals with `least` to `most` steps left, and return the stack's top row."""
    first, last = work.call_starts[call], work.call_starts[call + 1]
    pending = _handling(work, cargo, call)
    lowest = max(least - pending, 0)
    copy(work.onward[call + 1, lowest : most + 1], work.stack.best[0, lowest:])
    # Orders that are on time, or late, for all of these arrivals go on the stack once.
    shared = 0
    for index in range(first, last):
        placing = cargo[index]
        if work.gain[index] > 0 and not least < allowed - placing.due <= most:
            pending -= placing.handling
            gain = _gain(work, cargo, index, allowed - least)
            if gain > 0:
                shared = push(work.stack, shared, index, placing.handling, gain, least - pending, most)
    # The others go on top once for each span of arrivals between two of their deadlines.
    start = least
    top = shared
    while start <= most:
        top, end, reach = shared, most, pending
        for index in range(first, last):
            if work.gain[index] > 0 and start < allowed - cargo[index].due <= end:
                end = allowed - cargo[index].due - 1
        for index in range(first, last):
            placing = cargo[index]
            if work.gain[index] > 0 and least < allowed - placing.due <= most:
                reach -= placing.handling
                gain = _gain(work, cargo, index, allowed - start)
                if gain > 0:
                    top = push(work.stack, top, index, placing.handling, gain, start - reach, end)
        copy(work.stack.best[top, start : end + 1], work.onward[call, start:])
        start = end + 1
    return top


@kernel
def _gain(work: TimeKnapsack, cargo: Records[Placing], index: int, steps_used: int) -> float:
    gain: float = work.gain[index]
    return gain if steps_used <= cargo[index].due else gain - cargo[index].late_loss


@kernel
def _handling(work: TimeKnapsack, cargo: Records[Placing], call: int) -> int:
    steps = 0
    for index in range(work.call_starts[call], work.call_starts[call + 1]):
        if work.gain[index] > 0:
            steps += cargo[index].handling
    return steps
