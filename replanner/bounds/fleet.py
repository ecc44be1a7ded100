"""Each vessel's best chain of modes, when it pays a fee for each trip instead of having to share them.

With a `softness` above 0 a vessel spreads itself over the chains that are nearly best, so that
the use of each mode changes smoothly with the fees and gains.
"""

import math
from typing import NamedTuple

import numpy as np

from replanner.bounds.knapsack import fill
from replanner.bounds.modes import Mode, Modes
from replanner.bounds.relaxation import Flags, Floats, Integers, Relaxation
from replanner.bounds.softness import soft_max, soft_share
from replanner.compiled import entry_point, kernel

DAMPING = 0.7
"""Fees on one chain pull together, so each takes less than its full step."""
LEAST_USE = 0.1
"""Keeps the fee of an unused trip from falling too far in one step."""

_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2


class Fleet(NamedTuple):
    fee: Floats
    use: Floats
    """By trip."""
    before: Floats
    after: Floats
    """By position in the schedule and trips sailed: what one vessel gains up to there, and from there."""


def empty_fleet(relaxation: Relaxation, fee: Floats) -> Fleet:
    shape = (len(fee) + 1, relaxation.trip_limit.max() + 1)
    return Fleet(fee, np.zeros(len(fee)), np.zeros(shape), np.zeros(shape))


@entry_point
def route_vessels(
    limits: Integers, modes: Modes, fleet: Fleet, first: int, last: int, softness: float, draw: float
) -> float:
    """The total gain of these vessels' chains through the modes.

    With `softness`, each mode also adds up its use, and draws its vessel in proportion, by `draw`.
    """
    total = 0.0
    for vessel in range(first, last):
        if vessel == 0 and softness > 0:
            _forget_use(modes, fleet)
        _sweep_back(modes, fleet, vessel, limits[vessel], softness)
        total += fleet.after[0, 0]
        if softness > 0:
            draw = (draw + _GOLDEN_RATIO) % 1
            _sweep_forward(modes, fleet, vessel, limits[vessel], softness, draw)
    return total


@entry_point
def settle_fees(fleet: Fleet, must_sail: Flags, softness: float) -> None:
    """Raise the fee of a trip that has more than one vessel, and lower that of one with less.

    Only a trip that must sail may pay its vessel: for any other, a fee below 0 would not give a bound.
    """
    for trip in range(len(fleet.fee)):
        fee = fleet.fee[trip] + DAMPING * softness * math.log(max(fleet.use[trip], LEAST_USE))
        fleet.fee[trip] = fee if must_sail[trip] else max(fee, 0.0)


@kernel
def _forget_use(modes: Modes, fleet: Fleet) -> None:
    fill(fleet.use, 0.0)
    for number in range(len(modes.table)):
        modes.table[number].use = 0.0
        modes.table[number].shortfall = np.inf


@kernel
def _sweep_back(modes: Modes, fleet: Fleet, vessel: int, limit: int, softness: float) -> None:
    after, counted = fleet.after, min(limit, 1)
    for sailed in range(limit + 1):
        after[len(fleet.fee), sailed] = 0.0
    cursor = len(modes.table) - 1
    for trip in range(len(fleet.fee) - 1, -1, -1):
        for sailed in range(limit + 1):
            after[trip, sailed] = after[trip + 1, sailed]
        while cursor >= 0 and modes.table[cursor].trip == trip:
            gain = modes.gain[cursor, vessel] - fleet.fee[trip]
            following = modes.table[cursor].first_next
            for sailed in range(max(limit, 1)):
                chain = gain + after[following, sailed + counted]
                after[trip, sailed] = soft_max(after[trip, sailed], chain, softness)
            cursor -= 1


@kernel
def _sweep_forward(modes: Modes, fleet: Fleet, vessel: int, limit: int, softness: float, draw: float) -> None:
    before, counted, layers = fleet.before, min(limit, 1), max(limit, 1)
    for trip in range(len(before)):
        for sailed in range(layers):
            before[trip, sailed] = -np.inf
    before[0, 0] = 0.0
    cursor = 0
    for trip in range(len(fleet.fee)):
        while cursor < len(modes.table) and modes.table[cursor].trip == trip:
            mode = modes.table[cursor]
            gain = modes.gain[cursor, vessel] - fleet.fee[trip]
            for sailed in range(layers):
                so_far, then = before[trip, sailed] + gain, sailed + counted
                shortfall = fleet.after[0, 0] - so_far - fleet.after[mode.first_next, then]
                fleet.use[trip] += _count_use(mode, vessel, shortfall, softness, draw)
                if then < layers:
                    before[mode.first_next, then] = soft_max(before[mode.first_next, then], so_far, softness)
            cursor += 1
        for sailed in range(layers):
            before[trip + 1, sailed] = soft_max(before[trip + 1, sailed], before[trip, sailed], softness)


@kernel
def _count_use(mode: Mode, vessel: int, shortfall: float, softness: float, draw: float) -> float:
    use = soft_share(shortfall, softness)
    if use > 0:
        mode.use += use
        if draw * mode.use <= use:
            mode.vessel = vessel
    elif shortfall < mode.shortfall:
        mode.vessel = vessel
    mode.shortfall = min(mode.shortfall, shortfall)
    return use
