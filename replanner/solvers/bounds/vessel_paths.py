"""Each vessel's best path through the modes, when it pays a fee for each trip instead of sharing them.

With a `temperature` above 0 a vessel spreads itself by softmax over the paths that are nearly best, so that
the use of each mode changes smoothly with the fees and gains.
"""

import math
from typing import NamedTuple

import numpy as np

from replanner.solvers.bounds.knapsack import fill
from replanner.solvers.bounds.modes import Mode, Modes
from replanner.solvers.bounds.relaxation import Flags, Floats, Integers, Relaxation
from replanner.solvers.compiling.kernels import entry_point, inlined, kernel

DAMPING = 0.7
"""The share of its full step that a fee takes, since the fees on one path all move together."""
LEAST_USE = 0.1
"""Keeps the fee of an unused trip from falling too far in one step."""

_GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
_NEGLIGIBLE = 12
"""The shortfall, in temperatures, beyond which a choice has no weight."""
_ENTRIES_PER_UNIT = 32
_SHARE = np.exp(-np.arange(_NEGLIGIBLE * _ENTRIES_PER_UNIT + 2) / _ENTRIES_PER_UNIT)
_EXCESS = np.log1p(_SHARE)
"""Lookup tables for softmax and log-sum-exp. They only steer the ascent, so need not be exact."""


class VesselFlow(NamedTuple):
    fee: Floats
    use: Floats
    """By trip: its fee, and how many vessels take it."""
    before: Floats
    after: Floats
    """By position in the schedule and trips sailed: what one vessel gains up to there, and from there."""


def empty_flow(relaxation: Relaxation, fee: Floats) -> VesselFlow:
    shape = (len(fee) + 1, relaxation.trip_limit.max() + 1)
    return VesselFlow(fee, np.zeros(len(fee)), np.zeros(shape), np.zeros(shape))


@entry_point
def route_vessels(
    limits: Integers, modes: Modes, flow: VesselFlow, first: int, last: int, temperature: float, draw: float
) -> float:
    """The total gain of these vessels' paths through the modes.

    With a `temperature`, each mode also adds up its use, and picks its vessel in proportion, by `draw`.
    """
    total = 0.0
    for vessel in range(first, last):
        if vessel == 0 and temperature > 0:
            _reset_use(modes, flow)
        _sweep_back(modes, flow, vessel, limits[vessel], temperature)
        total += flow.after[0, 0]
        if temperature > 0:
            draw = (draw + _GOLDEN_RATIO) % 1
            _sweep_forward(modes, flow, vessel, limits[vessel], temperature, draw)
    return total


@entry_point
def adjust_fees(flow: VesselFlow, must_sail: Flags, temperature: float) -> None:
    """Raise the fee of a trip that has more than one vessel, and lower that of one with less.

    Only a trip that must sail may pay its vessel: for any other, a fee below 0 would not give a bound.
    """
    for trip in range(len(flow.fee)):
        fee = flow.fee[trip] + DAMPING * temperature * math.log(max(flow.use[trip], LEAST_USE))
        flow.fee[trip] = fee if must_sail[trip] else max(fee, 0.0)


@kernel
def _reset_use(modes: Modes, flow: VesselFlow) -> None:
    fill(flow.use, 0.0)
    for number in range(len(modes.rows)):
        modes.rows[number].use = 0.0
        modes.rows[number].shortfall = np.inf


@kernel
def _sweep_back(modes: Modes, flow: VesselFlow, vessel: int, limit: int, temperature: float) -> None:
    """Fill in `after` for one vessel."""
    after, counted = flow.after, min(limit, 1)
    for sailed in range(limit + 1):
        after[len(flow.fee), sailed] = 0.0
    cursor = len(modes.rows) - 1
    for trip in range(len(flow.fee) - 1, -1, -1):
        for sailed in range(limit + 1):
            after[trip, sailed] = after[trip + 1, sailed]
        while cursor >= 0 and modes.rows[cursor].trip == trip:
            gain = modes.gain[cursor, vessel] - flow.fee[trip]
            following = modes.rows[cursor].first_next
            for sailed in range(max(limit, 1)):
                path = gain + after[following, sailed + counted]
                after[trip, sailed] = smooth_max(after[trip, sailed], path, temperature)
            cursor -= 1


@kernel
def _sweep_forward(
    modes: Modes, flow: VesselFlow, vessel: int, limit: int, temperature: float, draw: float
) -> None:
    """Fill in `before` for one vessel, and add its share to the use of each mode and trip."""
    before, counted, layers = flow.before, min(limit, 1), max(limit, 1)
    for trip in range(len(before)):
        for sailed in range(layers):
            before[trip, sailed] = -np.inf
    before[0, 0] = 0.0
    cursor = 0
    for trip in range(len(flow.fee)):
        while cursor < len(modes.rows) and modes.rows[cursor].trip == trip:
            mode = modes.rows[cursor]
            gain = modes.gain[cursor, vessel] - flow.fee[trip]
            for sailed in range(layers):
                so_far, then = before[trip, sailed] + gain, sailed + counted
                shortfall = flow.after[0, 0] - so_far - flow.after[mode.first_next, then]
                flow.use[trip] += _count_use(mode, vessel, shortfall, temperature, draw)
                if then < layers:
                    state = mode.first_next, then
                    before[state] = smooth_max(before[state], so_far, temperature)
            cursor += 1
        for sailed in range(layers):
            before[trip + 1, sailed] = smooth_max(before[trip + 1, sailed], before[trip, sailed], temperature)


@kernel
def _count_use(mode: Mode, vessel: int, shortfall: float, temperature: float, draw: float) -> float:
    use = softmax_weight(shortfall, temperature)
    if use > 0:
        mode.use += use
        if draw * mode.use <= use:
            mode.vessel = vessel
    elif shortfall < mode.shortfall:
        mode.vessel = vessel
    mode.shortfall = min(mode.shortfall, shortfall)
    return use


@inlined
def smooth_max(first: float, second: float, temperature: float) -> float:
    """temperature * log(exp(first / temperature) + exp(second / temperature)); exactly the larger at 0."""
    high, low = max(first, second), min(first, second)
    if high - low < _NEGLIGIBLE * temperature:
        return high + temperature * _read(_EXCESS, (high - low) * (_ENTRIES_PER_UNIT / temperature))
    return high


@inlined
def softmax_weight(shortfall: float, temperature: float) -> float:
    """exp(-shortfall / temperature)."""
    if shortfall < _NEGLIGIBLE * temperature:
        return _read(_SHARE, max(shortfall, 0.0) * (_ENTRIES_PER_UNIT / temperature))
    return 0.0


@inlined
def _read(entries: Floats, position: float) -> float:
    below = int(position)
    return float(entries[below] + (position - below) * (entries[below + 1] - entries[below]))
