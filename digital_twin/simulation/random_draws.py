"""Seeded random streams, and the distributions drawn from them."""

import hashlib
import math

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


def stream(seed: int, *source: str) -> np.random.Generator:
    """The generator for one named source of randomness, independent of what the others have drawn."""
    digest = hashlib.blake2b(repr((seed, *source)).encode(), digest_size=16).digest()
    return np.random.default_rng(int.from_bytes(digest))


def factors(rng: np.random.Generator, spread: float, size: int | tuple[int, ...]) -> Floats:
    """Log-normal multipliers with mean 1 and standard deviation `spread`."""
    variance = math.log1p(spread**2)
    return np.exp(math.sqrt(variance) * rng.standard_normal(size) - variance / 2)


def waits(rng: np.random.Generator, chance: float, mean_hours: float, size: int | tuple[int, ...]) -> Floats:
    """Random waits in hours: exponential with `mean_hours` with the given chance, and otherwise 0."""
    return (rng.random(size) < chance) * mean_hours * rng.standard_exponential(size)
