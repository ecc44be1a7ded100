"""The ways to sail each trip, in groups that are divided where that tightens the bound."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from replanner.bounds.relaxation import Floats, Relaxation
from replanner.record_tables import Table, blank_table

LEAST_USE_TO_DIVIDE = 0.04
LEAST_SPREAD_TO_DIVIDE = 0.03
"""How much a mode's loading time varies, as a share of the longest, times its use."""
MOST_MODES_PER_TRIP = 40
MOST_NUMBERS = 8_000_000
"""In the modes' tables of splits and gains together."""


class Mode:
    """Some of the ways to sail a trip: a span of loading times, and a span of returns."""

    trip: int
    shortest_loading: int
    longest_loading: int
    first_next: int
    """The vessel counts as free from this position of the schedule on..."""
    last_next: int
    """...but has only to be back for this one."""
    vessel: int
    """The one for which the mode's split of worth is being tuned."""
    use: float
    """How much of the fleet's flow takes this mode."""
    shortfall: float
    """How much more it would have to gain to be a vessel's first choice."""
    stands_for: float
    """Its use, over its chance of being priced."""
    pricings: float
    loading_sum: float
    loading_squares: float


class Modes(NamedTuple):
    """Sorted by trip. Every way to sail a trip lies in one of its modes."""

    table: Table[Mode]
    stowage_share: Floats
    """By mode and placing of its trip."""
    gain: Floats
    """By mode and vessel: at least what any cargo is worth above its prices."""

    def column(self, name: str) -> NDArray[Any]:
        return np.asarray(self.table)[name]

    def copy_of(self, numbers: NDArray[np.intp]) -> "Modes":
        table: Any = self.table[numbers]
        return Modes(table, self.stowage_share[numbers], self.gain[numbers])


def one_mode_per_trip(relaxation: Relaxation) -> Modes:
    trips = np.asarray(relaxation.trips)
    shares = np.full((len(trips), trips["placings"].max()), 0.5)
    modes = Modes(blank_table(Mode, len(trips)), shares, np.zeros(relaxation.available.shape))
    modes.column("trip")[:] = np.arange(len(trips))
    for name in ("longest_loading", "first_next", "last_next"):
        modes.column(name)[:] = trips[name]
    return modes


def divided(modes: Modes, use: Floats, opens: Floats) -> Modes:
    """Halve the modes in use: by return while that is in doubt, then by loading time if that varies."""
    first, last = modes.column("first_next"), modes.column("last_next")
    pricings = np.maximum(modes.column("pricings"), 1)
    loading = modes.column("loading_sum") / pricings
    spread = np.sqrt(np.maximum(modes.column("loading_squares") / pricings - loading**2, 0))
    spread /= modes.column("longest_loading").max(initial=1)
    return_in_doubt = opens[first] < opens[last]
    wanted = (use >= LEAST_USE_TO_DIVIDE) & (return_in_doubt | (use * spread > LEAST_SPREAD_TO_DIVIDE))
    parents = np.flatnonzero(wanted)
    parents = np.sort(parents[np.argsort(-use[parents])][: _room_for_more(modes, trips=len(opens))])

    halves = modes.copy_of(np.sort(np.concatenate([np.arange(len(use)), parents])))
    lower = parents + np.arange(len(parents))
    by_return = return_in_doubt[parents]
    midway = (opens[first[parents]] + np.minimum(opens[last[parents]], opens[-2])) / 2
    cut = np.searchsorted(opens, midway[by_return], "right") - 1
    cut = np.clip(cut, first[parents][by_return], last[parents][by_return] - 1)
    _cut(halves, lower[by_return], cut, "first_next", "last_next")
    _cut(
        halves,
        lower[~by_return],
        loading[parents][~by_return].astype(int),
        "shortest_loading",
        "longest_loading",
    )
    for name in ("pricings", "loading_sum", "loading_squares"):
        halves.column(name)[:] = 0
    return halves


def _cut(modes: Modes, lower: NDArray[np.intp], cut: NDArray[np.intp], start: str, end: str) -> None:
    modes.column(end)[lower] = cut
    modes.column(start)[lower + 1] = cut + 1


def _room_for_more(modes: Modes, trips: int) -> int:
    numbers_per_mode: int = modes.stowage_share.shape[1] + modes.gain.shape[1]
    return max(0, min(MOST_MODES_PER_TRIP * trips, MOST_NUMBERS // numbers_per_mode) - len(modes.table))
