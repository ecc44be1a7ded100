"""Hours and quantities as whole steps, rounded so that whatever fits in truth still fits."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from replanner.problem import TOLERANCE

ENDLESS = 2**30
"""More steps than any grid has."""

_FINEST_STEP = 1e-4
_NOISE_STEPS = 1e-9


class Grid(NamedTuple):
    step: float

    def taken_by(self, amounts: ArrayLike) -> NDArray[np.int32]:
        """Never more steps than the amounts really take."""
        return _whole(np.asarray(amounts) / self.step + _NOISE_STEPS)

    def allowed_by(self, limits: ArrayLike) -> NDArray[np.int32]:
        """No fewer steps than are taken by any amounts that together keep within the limit."""
        return _whole((np.asarray(limits) + 2 * TOLERANCE) / self.step + 1e5 * _NOISE_STEPS)


def grid_for(amounts: NDArray[np.float64], span: float, most_steps: int) -> Grid:
    """A grid that covers `span` in at most `most_steps`, and is exact for the amounts if it can be."""
    finest = max(span / most_steps, _FINEST_STEP)
    decade = 10.0 ** math.floor(math.log10(finest))
    # People state amounts in decimals, so a round step leaves many of them exact.
    step = next(digit * decade for digit in (1, 2, 5, 10) if digit * decade >= finest)
    thousandths = np.rint(amounts[amounts <= span] / step * 1000).astype(np.int64)
    return Grid(step * max(1.0, int(np.gcd.reduce(thousandths, initial=0)) / 1000))


def _whole(steps: NDArray[np.float64]) -> NDArray[np.int32]:
    return np.floor(np.clip(steps, -1, ENDLESS)).astype(np.int32)
