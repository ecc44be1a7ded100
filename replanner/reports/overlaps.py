"""Finds berth windows that overlap on one berth."""

from collections.abc import Iterable, Iterator

from replanner.model import Trip
from replanner.text.numbers import duration

_ROUNDING_HOURS = 1 / 3600


def overlap_warnings(windows: Iterable[Trip]) -> Iterator[str]:
    """One for each window that opens before an earlier one on its berth has closed."""
    closes_last: dict[str, Trip] = {}
    for window in sorted(windows, key=lambda trip: (trip.opens, trip.id)):
        if window.berth is None:
            continue
        earlier = closes_last.setdefault(window.berth, window)
        hours = min(_closes(earlier), _closes(window)) - window.opens
        if earlier is not window and hours > _ROUNDING_HOURS:
            trips = f"trips {earlier.id} and {window.id}"
            yield f"the windows of {trips} overlap on berth {window.berth} by {duration(hours)}"
        closes_last[window.berth] = max(earlier, window, key=_closes)


def _closes(window: Trip) -> float:
    return window.opens + window.berth_hours
