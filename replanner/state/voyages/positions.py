"""Puts a position at sea on one of a voyage's legs, and times the rest of that leg."""

import math
from typing import NamedTuple

from replanner.geography import miles_between
from replanner.state.timetable.named_trips import QUICKEST_SHARE
from replanner.state.voyages.progress import Progress
from replanner.state.voyages.track import Fix

_SAME_DETOUR_MILES = 5.0


class _Fit(NamedTuple):
    leg: int
    detour_miles: float
    hours_off_schedule: float


def move_to(progress: Progress, fix: Fix, hour: float) -> bool:
    """Returns False, having changed nothing, if the positions of the stops are lacking."""
    version = progress.network.version
    if not progress.calls or any(version.position(call.installation) is None for call in progress.calls):
        return False
    leg = progress.reached if fix.is_tracked else _likeliest_leg(progress, fix, hour)
    start, end = version.position(progress.place(leg - 1)), version.position(progress.place(leg))
    if end is None:
        return False
    leg_miles, leg_hours = miles_between(start, end) if start else 0.0, progress.leg_hours(leg)
    usual_knots = leg_miles / leg_hours if leg_miles > 0 and leg_hours > 0 else progress.legs.knots
    # A speed far under the usual one is a manoeuvre, and says nothing of the rest of the leg.
    knots = fix.knots if fix.knots and fix.knots >= QUICKEST_SHARE * usual_knots else None
    miles = miles_between(fix.position, end)
    progress.be_on_leg(leg, hour)
    progress.head_on(hour, miles / usual_knots, hour + miles / knots if knots else None)
    return True


def _likeliest_leg(progress: Progress, fix: Fix, hour: float) -> int:
    """Of the legs that it is about as near to, the one on which the vessel is least off schedule."""
    later = range(progress.reached + 1, len(progress.calls) + 1)
    legs = [progress.reached, *(leg for leg in later if progress.can_reach(leg - 1, hour))]
    fits = [_fit(progress, leg, fix, hour) for leg in legs]
    near = min(fit.detour_miles for fit in fits) + _SAME_DETOUR_MILES
    return min((fit for fit in fits if fit.detour_miles <= near), key=lambda fit: fit.hours_off_schedule).leg


def _fit(progress: Progress, leg: int, fix: Fix, hour: float) -> _Fit:
    position = progress.network.version.position
    start, end = position(progress.place(leg - 1)), position(progress.place(leg))
    detour, share = 0.0, 0.5
    if start and end:
        behind, ahead = miles_between(start, fix.position), miles_between(fix.position, end)
        detour, share = behind + ahead - miles_between(start, end), behind / (behind + ahead or 1.0)
    if (begins := progress.leg_begins(leg)) > hour and leg > progress.reached:
        # A call is not taken to be made before its time, on the strength of one position.
        return _Fit(leg, detour, math.inf)
    return _Fit(leg, detour, abs(begins + share * (progress.arrival(leg) - begins) - hour))
