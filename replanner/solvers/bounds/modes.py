"""The ways to sail each trip, in groups that are divided where that tightens the bound."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from replanner.solvers.bounds.relaxation import Floats, Relaxation
from replanner.solvers.compiling.records import Records, blank_records

LEAST_USE_TO_DIVIDE = 0.04
LEAST_SPREAD_TO_DIVIDE = 0.03
"""How much a mode's loading time varies, as a share of the longest, times its use."""
MOST_MODES_PER_TRIP = 40
MOST_NUMBERS = 8_000_000
"""The most entries in the modes' arrays of splits and gains together."""


class Mode:
    """Some of the ways to sail a trip: a span of loading times, and a span of returns."""

    trip: int
    shortest_loading: int
    longest_loading: int
    first_next: int
    """The position in the schedule from which the vessel counts as free."""
    last_next: int
    """The position for which it has to be back. If later than `first_next`, the mode is a relaxation."""
    vessel: int
    """The vessel for which the mode's split of worth is being tuned."""
    use: float
    """How many vessels take this mode, as a fraction."""
    shortfall: float
    """How much more it would have to gain to be a vessel's first choice."""
    sample_weight: float
    """Its use, divided by its probability of being priced."""
    pricings: float
    loading_sum: float
    loading_squares: float


class Modes(NamedTuple):
    """All the modes, sorted by trip. Every way to sail a trip lies in one of them."""

    rows: Records[Mode]
    capacity_share: Floats
    """The *split*, by mode and placing: the share of net worth that goes to the capacity knapsack."""
    gain: Floats
    """By mode and vessel: at least what any cargo is worth above its prices."""

    def column(self, name: str) -> NDArray[Any]:
        return np.asarray(self.rows)[name]

    def copy_of(self, numbers: NDArray[np.intp]) -> "Modes":
        rows: Any = self.rows[numbers]
        return Modes(rows, self.capacity_share[numbers], self.gain[numbers])


def one_mode_per_trip(relaxation: Relaxation) -> Modes:
    trips = np.asarray(relaxation.trips)
    shares = np.full((len(trips), trips["placings"].max()), 0.5)
    modes = Modes(blank_records(Mode, len(trips)), shares, np.zeros(relaxation.available.shape))
    modes.column("trip")[:] = np.arange(len(trips))
    for name in ("longest_loading", "first_next", "last_next"):
        modes.column(name)[:] = trips[name]
    return modes


def divided(modes: Modes, use: Floats, opens: Floats) -> Modes:
    """Halve the modes in use: by return while they span several, then by loading time if that varies."""
    first, last = modes.column("first_next"), modes.column("last_next")
    pricings = np.maximum(modes.column("pricings"), 1)
    loading = modes.column("loading_sum") / pricings
    spread = np.sqrt(np.maximum(modes.column("loading_squares") / pricings - loading**2, 0))
    spread /= modes.column("longest_loading").max(initial=1)
    return_varies = opens[first] < opens[last]
    wanted = (use >= LEAST_USE_TO_DIVIDE) & (return_varies | (use * spread > LEAST_SPREAD_TO_DIVIDE))
    parents = np.flatnonzero(wanted)
    parents = np.sort(parents[np.argsort(-use[parents])][: _room_for_more(modes, trips=len(opens))])

    halves = modes.copy_of(np.sort(np.concatenate([np.arange(len(use)), parents])))
    lower = parents + np.arange(len(parents))
    by_return = return_varies[parents]
    midway = (opens[first[parents]] + np.minimum(opens[last[parents]], opens[-2])) / 2
    cut = np.searchsorted(opens, midway[by_return], "right") - 1
    cut = np.clip(cut, first[parents][by_return], last[parents][by_return] - 1)
    _cut(halves, lower[by_return], cut, "first_next", "last_next")
    mean_loading = loading[parents][~by_return].astype(int)
    _cut(halves, lower[~by_return], mean_loading, "shortest_loading", "longest_loading")
    for name in ("pricings", "loading_sum", "loading_squares"):
        halves.column(name)[:] = 0
    return halves


def _cut(modes: Modes, lower: NDArray[np.intp], cut: NDArray[np.intp], start: str, end: str) -> None:
    modes.column(end)[lower] = cut
    modes.column(start)[lower + 1] = cut + 1


def _room_for_more(modes: Modes, trips: int) -> int:
    numbers_per_mode: int = modes.capacity_share.shape[1] + modes.gain.shape[1]
    return max(0, min(MOST_MODES_PER_TRIP * trips, MOST_NUMBERS // numbers_per_mode) - len(modes.rows))
