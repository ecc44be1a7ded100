"""Reduces a vessel's positions to the few that say something about its voyage."""

from collections.abc import Sequence
from datetime import timedelta
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from replanner.events import Event
from replanner.geography import ARRIVED_MILES, LEFT_MILES, WORKING_KNOTS, Position, miles_between
from replanner.state.same_events import SameEvents

ANCHORAGE_MILES = 10.0
"""A vessel that lies still this near the port is at its anchorage."""

_LONGEST_GAP = timedelta(hours=2)
"""Between positions closer in time than this, a vessel has made no call that they do not show."""

Places = tuple[tuple[str | None, Position], ...]
"""Installations, and the port under the name None."""


class Fix(NamedTuple):
    position: Position
    knots: float | None
    in_port: bool
    installation: str | None
    """The one at which the vessel is, if any."""
    is_tracked: bool
    """Whether there was a position shortly before."""


def fixes(positions: Sequence[Event], places: Places) -> tuple[Event, ...]:
    """The first and the last position of each stay and each passage, with a `Fix` as their data."""
    return _fixes(SameEvents(positions), places) if positions and places else ()


# A month of past voyages is read at every round.
@lru_cache(maxsize=1024)
def _fixes(track: SameEvents, places: Places) -> tuple[Event, ...]:
    located: list[Event] = []
    for event in track.events:
        before = located[-1] if located else None
        is_tracked = before is not None and event.time - before.time <= _LONGEST_GAP
        located.append(event._replace(data=_located(event, places, before and before.data, is_tracked)))
    runs = (list(run) for _, run in groupby(located, key=lambda event: event.data[2:]))
    return tuple(
        event
        for run in runs
        for event in (run if len(run) < 3 or not run[0].data.is_tracked else [run[0], run[-1]])
    )


def _located(event: Event, places: Places, before: Fix | None, is_tracked: bool) -> Fix:
    position, knots = (event.data.latitude, event.data.longitude), event.data.knots
    miles, place = min(((miles_between(position, at), name) for name, at in places), key=lambda pair: pair[0])
    is_slow = knots is None or knots <= WORKING_KNOTS
    if place is None:
        in_port = miles <= (ANCHORAGE_MILES if knots is not None and is_slow else ARRIVED_MILES)
        return Fix(position, knots, in_port, None, is_tracked)
    stays = before is not None and before.installation == place and miles <= LEFT_MILES
    return Fix(
        position, knots, False, place if stays or (is_slow and miles <= ARRIVED_MILES) else None, is_tracked
    )
