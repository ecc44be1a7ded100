"""Raises the dual's value by subgradient steps that shrink from round to round.

A stride is the share of an order's worth by which its price moves in one step. The constants
decide only how soon the bound rises, never whether it is true.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from replanner.bounds.dual import Dual
from replanner.bounds.modes import divided

SPLIT_STRIDES = 1.5
"""Splits move faster than prices, which would otherwise chase estimates that are out of date."""
SOFTNESS_STRIDES = 14.0
"""A step moves the prices of a whole cargo at once. A stiffer fleet would swing from mode to mode."""
SHARINGS_PER_STEP = 3
LEAST_CHANCE = 0.02
"""That a mode out of use is priced in a step."""


class Schedule(NamedTuple):
    first_stride: float
    last_stride: float
    rounds: int
    steps: int
    """In each round."""


def ascend(dual: Dual, schedule: Schedule) -> Iterator[float]:
    """The bound after each round. It tends to rise, but need not."""
    _warm_up(dual, schedule.first_stride)
    for stride in np.geomspace(schedule.first_stride, schedule.last_stride, schedule.rounds):
        yield _climb(dual, stride, schedule.steps)


def _warm_up(dual: Dual, stride: float) -> None:
    """Bring the fees to about their level, in steps that start large."""
    dual.price_all(stride=0.0)
    softness = _softness(dual, stride)
    for soft in np.geomspace(max(softness, dual.modes.gain.max(initial=0.0) / 5), softness, 60):
        dual.share_trips(soft)


def _climb(dual: Dual, stride: float, steps: int) -> float:
    """One round: move the prices, divide the modes in use, and return the bound that results."""
    use = np.zeros(len(dual.modes.table))
    for _ in range(steps):
        for _ in range(SHARINGS_PER_STEP):
            dual.share_trips(_softness(dual, stride))
        _move_prices(dual, stride)
        use += dual.modes.column("use") / steps
    dual.modes = divided(dual.modes, use, dual.relaxation.opens)
    return _certify(dual, stride)


def _move_prices(dual: Dual, stride: float) -> None:
    """Price a sample of the modes, and make each order dearer if they take it more than once."""
    use = dual.modes.column("use")
    chance = np.minimum(2 * use + LEAST_CHANCE, 1.0)
    dual.modes.column("stands_for")[:] = use / chance
    price, demand = dual.pricing.price, dual.pricing.demand
    demand[:] = 0
    dual.price(np.flatnonzero(dual.rng.random(len(use)) < chance), SPLIT_STRIDES * stride)
    price += stride * dual.worth * np.minimum(demand - 1, 1)
    np.maximum(price, dual.least_price, out=price)


def _certify(dual: Dual, stride: float) -> float:
    """Price every mode at the prices as they stand, then tighten what can be with those held still."""
    softness = _softness(dual, stride)
    dual.price_all(SPLIT_STRIDES * stride)
    for shrinking in (1.0, 0.7, 0.5, 0.35):
        dual.share_trips(softness)
        contenders = np.flatnonzero(dual.modes.column("shortfall") < 4 * softness)
        dual.price(contenders, SPLIT_STRIDES * stride * shrinking, same_prices=True)
    soft_fees, bound = dual.fleet.fee.copy(), dual.value()
    for soft in np.geomspace(softness, softness / 10, 16):
        dual.share_trips(soft)
    bound = max(bound, dual.value())
    dual.fleet.fee[:] = soft_fees
    dual.share_trips(softness)
    return bound


def _softness(dual: Dual, stride: float) -> float:
    return SOFTNESS_STRIDES * stride * dual.usual_worth
