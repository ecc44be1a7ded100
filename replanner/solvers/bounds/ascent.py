"""Raises the dual's value by subgradient steps that shrink from round to round.

A step size is the share of an order's worth by which its price moves in one step. The constants decide only
how soon the bound rises, never whether it is true.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from replanner.solvers.bounds.dual import Dual
from replanner.solvers.bounds.modes import divided

SPLIT_STEP_RATIO = 1.5
"""How much faster splits move than prices, which would otherwise follow estimates that are out of date."""
TEMPERATURE_PER_STEP_SIZE = 14.0
"""The softmax temperature, in mean worths, for a step size of 1.

A step moves the prices of a whole cargo at once. With less smoothing, vessels would swing between modes.
"""
FEE_UPDATES_PER_STEP = 3
LEAST_PRICING_PROBABILITY = 0.02
"""The probability that a mode which no vessel uses is priced in a step."""


class StepSchedule(NamedTuple):
    first_step_size: float
    last_step_size: float
    rounds: int
    steps: int
    """The steps in each round."""


def ascend(dual: Dual, schedule: StepSchedule) -> Iterator[float]:
    """The bound after each round. It tends to rise, but need not."""
    _warm_up(dual, schedule.first_step_size)
    for step_size in np.geomspace(schedule.first_step_size, schedule.last_step_size, schedule.rounds):
        yield _run_round(dual, step_size, schedule.steps)


def _warm_up(dual: Dual, step_size: float) -> None:
    """Bring the fees to about their level, in steps that start large."""
    dual.price_all(step_size=0.0)
    temperature = _temperature(dual, step_size)
    for cooled in np.geomspace(max(temperature, dual.modes.gain.max(initial=0.0) / 5), temperature, 60):
        dual.update_fees(cooled)


def _run_round(dual: Dual, step_size: float, steps: int) -> float:
    """One round: move the prices, divide the modes in use, and return the bound that results."""
    use = np.zeros(len(dual.modes.rows))
    for _ in range(steps):
        for _ in range(FEE_UPDATES_PER_STEP):
            dual.update_fees(_temperature(dual, step_size))
        _move_prices(dual, step_size)
        use += dual.modes.column("use") / steps
    dual.modes = divided(dual.modes, use, dual.relaxation.opens)
    return _bound_at_prices(dual, step_size)


def _move_prices(dual: Dual, step_size: float) -> None:
    """Price a sample of the modes, and raise the price of each order that they take more than once."""
    use = dual.modes.column("use")
    probability = np.minimum(2 * use + LEAST_PRICING_PROBABILITY, 1.0)
    dual.modes.column("sample_weight")[:] = use / probability
    price, demand = dual.pricing.price, dual.pricing.demand
    demand[:] = 0
    dual.price(np.flatnonzero(dual.rng.random(len(use)) < probability), SPLIT_STEP_RATIO * step_size)
    price += step_size * dual.worth * np.minimum(demand - 1, 1)
    np.maximum(price, dual.least_price, out=price)


def _bound_at_prices(dual: Dual, step_size: float) -> float:
    """The bound at the current prices: price every mode, then improve the splits and fees."""
    temperature = _temperature(dual, step_size)
    dual.price_all(SPLIT_STEP_RATIO * step_size)
    for shrinking in (1.0, 0.7, 0.5, 0.35):
        dual.update_fees(temperature)
        contenders = np.flatnonzero(dual.modes.column("shortfall") < 4 * temperature)
        dual.price(contenders, SPLIT_STEP_RATIO * step_size * shrinking, same_prices=True)
    smoothed_fees, bound = dual.flow.fee.copy(), dual.value()
    for cooled in np.geomspace(temperature, temperature / 10, 16):
        dual.update_fees(cooled)
    bound = max(bound, dual.value())
    dual.flow.fee[:] = smoothed_fees
    dual.update_fees(temperature)
    return bound


def _temperature(dual: Dual, step_size: float) -> float:
    return TEMPERATURE_PER_STEP_SIZE * step_size * float(dual.worth.mean())
