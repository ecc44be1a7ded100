"""Finds the windows of some events that overlap on a berth, without planning."""

import re
from collections.abc import Sequence
from datetime import datetime

from replanner.events import Event
from replanner.reports import overlap_warnings
from replanner.settings import YEAR_HOURS, Settings
from replanner.state import NetworkHistory, State, Timetable
from replanner.times import TimeAxis, after

_DATE_IN_A_NAME = re.compile(r"@\d{4}-\d\d-\d\d")


def overlaps_in(events: Sequence[Event], settings: Settings, start: datetime) -> list[str]:
    """Over a year of any timetable. Two that repeat are reported for their first week alone."""
    state, axis = State(events), TimeAxis(start)
    timetable = Timetable(state, NetworkHistory.of(state, settings))
    windows = [
        each for each in timetable.windows(start, after(start, YEAR_HOURS)).values() if not each.is_off
    ]
    warnings: dict[str, str] = {}
    for warning in overlap_warnings(window.as_trip(axis) for window in windows):
        warnings.setdefault(_DATE_IN_A_NAME.sub("", warning), warning)
    return list(warnings.values())
