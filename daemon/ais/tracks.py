"""Follows one vessel: drops the reports that cannot be true, and makes events of a few of the rest."""

import json
from datetime import datetime, timedelta
from hashlib import sha256
from typing import Any, NamedTuple

from daemon.ais.calls import Call, CallDetector
from daemon.ais.fleet import Place
from daemon.ais.sentences import Report
from daemon.ais.tally import Fault, Tally
from replanner.geography import WORKING_KNOTS, miles_between
from replanner.times import HOUR, format_time

SOURCE = "psvplan/ais"

_FASTEST_KNOTS = 50.0
_ERROR_MILES = 0.5
"""What a coarse position, or a time that is some seconds off, can add to a distance."""
_REPORTS_TO_OVERRULE = 3
"""So many that agree with each other show that it was the report before them that was wrong."""
_LONGEST_DELAY = timedelta(hours=6)
"""Reports that are up to this much older than the last are taken to be delayed, and overrule nothing."""
_USUAL_KNOTS = 10.0
_MOST_UNSEEN_HOURS = 3.0
"""A call in a gap that is this much longer than its distance takes is at no known time."""
_SPEED_SPAN = timedelta(minutes=2)
"""Over less, the noise in two positions would pass for speed."""

AisEvent = dict[str, Any]


class Thinning(NamedTuple):
    """The minutes from one position that is sent to the next."""

    under_way: float
    at_rest: float


class _Fix(NamedTuple):
    time: datetime
    report: Report

    def miles_to(self, later: "_Fix") -> float:
        return miles_between(self.report.position, later.report.position)

    def can_reach(self, later: "_Fix") -> bool:
        hours = (later.time - self.time) / HOUR
        return hours >= 0 and self.miles_to(later) <= _ERROR_MILES + _FASTEST_KNOTS * hours


class Track:
    def __init__(self, vessel: str, thinning: Thinning, tally: Tally) -> None:
        self._vessel, self._thinning, self._tally = vessel, thinning, tally
        self._calls = CallDetector()
        self._last: _Fix | None = None
        self._sent: _Fix | None = None
        self._doubted: list[_Fix] = []
        self._speed_from: _Fix | None = None
        self._knots_made_good: float | None = None

    def follow(self, report: Report, time: datetime, places: frozenset[Place]) -> list[AisEvent]:
        fix, last = _Fix(time, report), self._last
        if last and not last.can_reach(fix):
            if not self._overrules(last, fix):
                return []
            self._begin_again()
        elif last and last.time == time:
            return []
        elif last and (time - last.time) / HOUR - last.miles_to(fix) / _USUAL_KNOTS > _MOST_UNSEEN_HOURS:
            self._begin_again()
        self._last, self._doubted = fix, []
        knots = self._knots(fix)
        calls = self._calls.follow(time, report.position, knots, places)
        events = [self._call_event(call, report) for call in calls if call.arrives or not call.place.is_port]
        if calls or self._is_due(time, knots):
            events += self.last_position()
        return events

    def last_position(self) -> list[AisEvent]:
        """Its event, unless that has been given already."""
        if self._last is None or self._last is self._sent:
            return []
        self._sent = self._last
        return [position_event(self._vessel, self._last.report, self._last.time)]

    def _overrules(self, last: _Fix, fix: _Fix) -> bool:
        if not timedelta(0) < last.time - fix.time <= _LONGEST_DELAY:
            if not self._doubted or not self._doubted[-1].can_reach(fix):
                self._doubted = [fix]
            elif fix.time > self._doubted[-1].time:
                self._doubted.append(fix)
            if len(self._doubted) >= _REPORTS_TO_OVERRULE:
                return True
        self._tally.count(Fault.OUT_OF_ORDER if fix.time < last.time else Fault.JUMP, fix.report.line)
        return False

    def _begin_again(self) -> None:
        self._calls = CallDetector()
        self._sent = self._speed_from = self._knots_made_good = None

    def _knots(self, fix: _Fix) -> float | None:
        """As reported, or else from the distance covered."""
        start = self._speed_from = self._speed_from or fix
        if fix.time - start.time >= _SPEED_SPAN:
            self._speed_from, self._knots_made_good = (
                fix,
                start.miles_to(fix) / ((fix.time - start.time) / HOUR),
            )
        return self._knots_made_good if fix.report.knots is None else fix.report.knots

    def _is_due(self, time: datetime, knots: float | None) -> bool:
        """The first in each period of the clock is, so that recordings that overlap give the same events."""
        at_rest = knots is not None and knots <= WORKING_KNOTS
        seconds = 60 * (self._thinning.at_rest if at_rest else self._thinning.under_way)
        return self._sent is None or time.timestamp() // seconds != self._sent.time.timestamp() // seconds

    def _call_event(self, call: Call, report: Report) -> AisEvent:
        if call.place.is_port:
            kind, data = "vessel.eta", {"eta": format_time(call.time)}
        else:
            kind, data = (
                f"vessel.{'arrived' if call.arrives else 'departed'}",
                {"installation": call.place.name},
            )
        return _event(
            kind, call.time, {"vessel": self._vessel, **data}, f"{report.mmsi}-{call.time:%Y%m%dT%H%M%S}"
        )


def position_event(vessel: str, report: Report, time: datetime, *, time_in_id: bool = True) -> AisEvent:
    latitude, longitude = report.position
    speed = {} if report.knots is None else {"knots": report.knots}
    data = {"vessel": vessel, "latitude": latitude, "longitude": longitude, **speed}
    prefix = f"{report.mmsi}-{time:%Y%m%dT%H%M%S}" if time_in_id else f"{report.mmsi}-undated"
    return _event("vessel.position", time, data, prefix)


def _event(kind: str, time: datetime, data: dict[str, Any], id_prefix: str) -> AisEvent:
    # With the data in the id, a file read again after a vessel's mmsi is corrected is no duplicate.
    digest = sha256(json.dumps(data).encode()).hexdigest()[:8]
    name = f"{id_prefix}-{kind.removeprefix('vessel.')}-{digest}"
    return {"id": name, "source": SOURCE, "type": kind, "time": format_time(time), "data": data}
