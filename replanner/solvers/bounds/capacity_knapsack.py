"""One trip's best cargo if only capacity counted: a knapsack for each hold."""

from typing import NamedTuple

import numpy as np

from replanner.solvers.bounds.knapsack import KnapsackStack, empty_stack, fill, push, trace
from replanner.solvers.bounds.relaxation import Flags, Floats, Integers, Placing
from replanner.solvers.compiling.kernels import kernel
from replanner.solvers.compiling.records import Records


class CapacityKnapsack(NamedTuple):
    gain: Floats
    """By placing of the trip."""
    taken: Flags
    room: Integers
    """By hold: the largest capacity to solve for."""
    bottom: Integers
    top: Integers
    """By hold: its rows in the stack."""
    stack: KnapsackStack


def empty(placings: int, holds: int, most_room: int) -> CapacityKnapsack:
    gain, taken = np.zeros(placings), np.zeros(placings, np.bool_)
    room, bottom, top = np.zeros((3, holds), np.int32)
    return CapacityKnapsack(gain, taken, room, bottom, top, empty_stack(placings + holds, most_room + 1))


@kernel
def solve(work: CapacityKnapsack, cargo: Records[Placing]) -> None:
    top = -1
    for hold in range(len(work.room)):
        top += 1
        room = work.room[hold]
        work.bottom[hold] = top
        fill(work.stack.best[top, : room + 1], 0.0)
        for index in range(len(cargo)):
            if cargo[index].hold == hold and work.gain[index] > 0:
                top = push(work.stack, top, index, cargo[index].units, work.gain[index], 0, room)
        work.top[hold] = top


@kernel
def gain_within(work: CapacityKnapsack, hold: int, room: int) -> float:
    return float(work.stack.best[work.top[hold], min(room, work.room[hold])])


@kernel
def mark_taken(work: CapacityKnapsack, hold: int, room: int) -> None:
    trace(work.stack, work.bottom[hold], work.top[hold], min(room, work.room[hold]), work.taken)


@kernel
def most_handling(work: CapacityKnapsack, cargo: Records[Placing]) -> int:
    """The most time steps offshore that any cargo which fits can take."""
    steps = 0
    for hold in range(len(work.room)):
        slowest = 0.0
        for index in range(len(cargo)):
            placing = cargo[index]
            if placing.hold == hold and placing.units == 0:
                steps += placing.handling
            elif placing.hold == hold:
                slowest = max(slowest, placing.handling / placing.units)
        steps += int(slowest * work.room[hold] + 1e-6)
    return steps
