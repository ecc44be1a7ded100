"""The logit choice between near-equal gains, read from tables: it only steers, so it need not be exact."""

import numpy as np

from replanner.bounds.relaxation import Floats
from replanner.compiled import inlined

_NEGLIGIBLE = 12
"""A shortfall, in units of softness, beyond which a choice does not count."""
_ENTRIES_PER_UNIT = 32
_SHARE = np.exp(-np.arange(_NEGLIGIBLE * _ENTRIES_PER_UNIT + 2) / _ENTRIES_PER_UNIT)
_EXCESS = np.log1p(_SHARE)


@inlined
def soft_max(first: float, second: float, softness: float) -> float:
    """softness * log(exp(first / softness) + exp(second / softness)), and exactly the larger at 0."""
    high, low = max(first, second), min(first, second)
    if high - low < _NEGLIGIBLE * softness:
        return high + softness * _read(_EXCESS, (high - low) * (_ENTRIES_PER_UNIT / softness))
    return high


@inlined
def soft_share(shortfall: float, softness: float) -> float:
    """exp(-shortfall / softness)."""
    if shortfall < _NEGLIGIBLE * softness:
        return _read(_SHARE, max(shortfall, 0.0) * (_ENTRIES_PER_UNIT / softness))
    return 0.0


@inlined
def _read(entries: Floats, position: float) -> float:
    below = int(position)
    between: float = entries[below] + (position - below) * (entries[below + 1] - entries[below])
    return between
