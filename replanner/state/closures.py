"""The periods for which a berth or an installation is closed."""

from collections.abc import Iterable
from datetime import datetime

from replanner.events import Event


def closed_periods(closures: Iterable[Event]) -> list[tuple[datetime, datetime]]:
    """In order, and joined where they overlap. Of `closures`, by rank, with one `from`, the last counts."""
    periods: list[tuple[datetime, datetime]] = []
    for begins, ends in sorted({event.data.from_: event.data.until for event in closures}.items()):
        if periods and begins <= periods[-1][1]:
            periods[-1] = periods[-1][0], max(ends, periods[-1][1])
        elif begins < ends:
            periods.append((begins, ends))
    return periods
