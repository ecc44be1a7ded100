"""One trip's best cargo if only capacity counted: a knapsack for each hold."""

from typing import NamedTuple

import numpy as np

from replanner.bounds.knapsack import Stack, empty_stack, fill, push, trace
from replanner.bounds.relaxation import Flags, Floats, Integers, Placing
from replanner.compiled import kernel
from replanner.record_tables import Table


class Stowage(NamedTuple):
    gain: Floats
    """By placing of the trip."""
    taken: Flags
    room: Integers
    """By hold: the most that is asked about."""
    bottom: Integers
    top: Integers
    """By hold: its rows in the stack."""
    stack: Stack


def empty_stowage(placings: int, holds: int, room: int) -> Stowage:
    return Stowage(
        gain=np.zeros(placings),
        taken=np.zeros(placings, np.bool_),
        room=np.zeros(holds, np.int32),
        bottom=np.zeros(holds, np.int32),
        top=np.zeros(holds, np.int32),
        stack=empty_stack(placings + holds, room + 1),
    )


@kernel
def solve_stowage(work: Stowage, cargo: Table[Placing]) -> None:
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
def gain_within(work: Stowage, hold: int, room: int) -> float:
    gain: float = work.stack.best[work.top[hold], min(room, work.room[hold])]
    return gain


@kernel
def trace_stowage(work: Stowage, hold: int, room: int) -> None:
    trace(work.stack, work.bottom[hold], work.top[hold], min(room, work.room[hold]), work.taken)


@kernel
def most_handling(work: Stowage, cargo: Table[Placing]) -> int:
    """No cargo that fits takes more time steps offshore."""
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
