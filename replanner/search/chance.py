"""Random draws from SplitMix64, whose whole state is one array element, so that threads share none."""

import math

import numpy as np
from numpy.typing import NDArray

from replanner.compiled import inlined

Chance = NDArray[np.uint64]

_GOLDEN_GAMMA = np.uint64(0x9E3779B97F4A7C15)


@inlined
def scramble(bits: np.uint64) -> np.uint64:
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@inlined
def uniform(chance: Chance) -> float:
    """From 0 up to but not including 1."""
    chance[0] += _GOLDEN_GAMMA
    return float(np.int64(scramble(chance[0]) >> np.uint64(11))) * 2.0**-53


@inlined
def between(chance: Chance, first: int, end: int) -> int:
    return first + int(uniform(chance) * (end - first))


@inlined
def tolerated_rise(chance: Chance, temperature: float) -> float:
    """The Metropolis rule, drawn before a move so that a hopeless one can be dropped early."""
    return -temperature * math.log(1.0 - uniform(chance))
