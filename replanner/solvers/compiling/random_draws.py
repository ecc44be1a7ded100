"""Random draws from SplitMix64, whose whole state is one array element, so that threads share none."""

import math

import numpy as np
from numpy.typing import NDArray

from replanner.solvers.compiling.kernels import inlined

RandomState = NDArray[np.uint64]

_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)


@inlined
def scramble(bits: np.uint64) -> np.uint64:
    """SplitMix64's mixing function, which also serves as a hash."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(rng: RandomState) -> float:
    """A number from 0 up to but not including 1."""
    rng[0] += _GOLDEN_GAMMA
    return float(np.int64(scramble(rng[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def between(rng: RandomState, first: int, end: int) -> int:
    """An integer from `first` up to but not including `end`."""
    return first + int(uniform(rng) * (end - first))


@inlined
def tolerated_rise(rng: RandomState, temperature: float) -> float:
    """The rise in cost that the Metropolis rule accepts. It is drawn first, so a trial can end early."""
    return -temperature * math.log(1.0 - uniform(rng))
