"""The Lagrangian dual: a price on each order and a fee on each trip, and the bound that they prove."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from replanner.solvers.bounds.candidates import Candidates
from replanner.solvers.bounds.modes import Modes, one_mode_per_trip
from replanner.solvers.bounds.pricing import Pricing, empty_pricing, price_modes
from replanner.solvers.bounds.relaxation import Flags, Floats, Relaxation
from replanner.solvers.bounds.vessel_paths import VesselFlow, adjust_fees, empty_flow, route_vessels
from replanner.solvers.budget import Budget

# Each kernel call takes some milliseconds, so that a spent budget is noticed soon.
PLACINGS_PER_CALL = 12_000
ARCS_PER_CALL = 300_000


class BudgetSpentError(Exception):
    """Ends the bound's work when its budget is spent. The bounds given so far stay true."""


@dataclass
class Dual:
    relaxation: Relaxation
    modes: Modes
    pricing: Pricing
    flow: VesselFlow
    must_sail: Flags
    """By trip: whether the problem or a branching requires it to sail."""
    worth: Floats
    """By order: what it costs if it is on no trip."""
    least_price: Floats
    """By order: 0, unless it must be carried."""
    budget: Budget
    rng: np.random.Generator = field(default_factory=lambda: np.random.default_rng(0))

    def price(self, chosen: NDArray[np.intp], step_size: float, *, same_prices: bool = False) -> None:
        """Estimate the gains of the chosen modes at the current prices, and improve their splits."""
        numbers = chosen.astype(np.int32)
        per_call = PLACINGS_PER_CALL // self.modes.capacity_share.shape[1]
        for first, end in self._batches(len(numbers), per_call):
            price_modes(self.relaxation, self.modes, self.pricing, numbers[first:end], step_size, same_prices)

    def price_all(self, step_size: float) -> None:
        self.price(np.arange(len(self.modes.rows)), step_size)

    def update_fees(self, temperature: float) -> None:
        """Work out the use of each mode, and move the fees towards one vessel a trip."""
        self._route(temperature)
        adjust_fees(self.flow, self.must_sail, temperature)

    def value(self) -> float:
        """A lower bound, provided that every mode has been priced since the prices last moved."""
        return float(self.worth.sum() - self.pricing.price.sum() - self.flow.fee.sum()) - self._route(0.0)

    def copy(self, kept_modes: NDArray[np.intp]) -> "Dual":
        """A dual with only these modes. It shares only constants and scratch arrays with this one."""
        return replace(
            self,
            modes=self.modes.copy_of(kept_modes),
            pricing=self.pricing._replace(price=self.pricing.price.copy()),
            flow=self.flow._replace(fee=self.flow.fee.copy()),
            must_sail=self.must_sail.copy(),
        )

    def _route(self, temperature: float) -> float:
        limits = self.relaxation.trip_limit
        arcs = (1 + len(self.modes.rows)) * self.flow.after.shape[1]
        return sum(
            route_vessels(limits, self.modes, self.flow, first, last, temperature, self.rng.random())
            for first, last in self._batches(len(limits), ARCS_PER_CALL // arcs)
        )

    def _batches(self, count: int, per_call: int) -> Iterator[tuple[int, int]]:
        for first in range(0, count, per_call + 1):
            if self.budget.spent:
                raise BudgetSpentError
            yield first, min(first + per_call + 1, count)


def first_dual(candidates: Candidates, relaxation: Relaxation, budget: Budget) -> Dual:
    problem = candidates.problem
    worth = candidates.refuse_cost + candidates.delay_cost
    # Every plan carries a required order, so paying a trip to take it keeps the bound true.
    least_price = np.where(candidates.required, -10 * worth.max(), 0.0)
    return Dual(
        relaxation=relaxation,
        modes=one_mode_per_trip(relaxation),
        pricing=empty_pricing(relaxation, least_price.copy()),
        flow=empty_flow(relaxation, np.zeros(len(problem.trips))),
        must_sail=np.array([trip.id in problem.required for trip in problem.schedule]),
        worth=worth,
        least_price=least_price,
        budget=budget,
    )
